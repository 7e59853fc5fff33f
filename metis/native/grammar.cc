// Builds a Grammar from the named tuples of metis/rules/compiled.py.
#include "grammar.hh"

#include <stdexcept>

namespace metis {
namespace {

constexpr std::size_t kFewFacts = 8;

template <class Value>
Value field(py::handle record, const char* name) {
  return record.attr(name).cast<Value>();
}

template <class Read>
auto read_all(py::handle records, Read read) {
  std::vector<decltype(read(records))> values;
  for (py::handle record : records) values.push_back(read(record));
  return values;
}

Facts read_facts(py::handle numbers) {
  Facts facts;
  for (py::handle number : numbers) facts.set(number.cast<int>());
  return facts;
}

Test read_test(py::handle conditions) {
  return {read_all(conditions, [](py::handle condition) {
    const auto [wanted, facts] = condition.cast<std::pair<bool, py::object>>();
    Test::Condition own{wanted, {}, read_facts(facts)};
    if (py::len(facts) <= kFewFacts) own.few = facts.cast<decltype(own.few)>();
    return own;
  })};
}

Pattern read_pattern(py::handle pattern) {
  const auto read_instruction = [](py::handle instruction) {
    const auto [operation, a, b] = instruction.cast<std::tuple<int, int, int>>();
    return Instruction{static_cast<Operation>(operation), a, b};
  };
  const auto read_agreement = [](py::handle agreement) {
    const auto [first, second, values] = agreement.cast<std::tuple<int, int, py::object>>();
    return Agreement{first, second, read_facts(values)};
  };
  return {read_all(pattern.attr("code"), read_instruction),
          read_all(pattern.attr("agreements"), read_agreement),
          field<std::vector<int>>(pattern, "first_tests"),
          field<std::vector<int>>(pattern, "needed_tests")};
}

Edit read_edit(py::handle edit) {
  const auto read_copy = [](py::handle copy) {
    const auto [capture, values] = copy.cast<std::pair<int, py::object>>();
    return std::pair(capture, read_facts(values));
  };
  Facts cleared;
  for (py::handle facts : edit.attr("cleared")) cleared |= read_facts(facts);
  return {cleared, read_facts(edit.attr("added")), read_all(edit.attr("copies"), read_copy)};
}

Piece read_piece(py::handle piece) {
  return {field<int>(piece, "capture"),
          field<int>(piece, "table"),
          field<bool>(piece, "covers"),
          read_edit(piece.attr("edit")),
          static_cast<Split>(field<int>(piece, "split")),
          read_all(piece.attr("inside"), &read_piece)};
}

Rule read_rule(py::handle rule) {
  const auto read_output = [](py::handle output) {
    return Output{read_all(output.attr("pieces"), read_piece), field<Features>(output, "features")};
  };
  return {read_pattern(rule.attr("pattern")), read_all(rule.attr("outputs"), read_output),
          rule.attr("binds").cast<bool>()};
}

MarkRule read_mark(py::handle mark) {
  const auto read_target = [](py::handle target) {
    const auto [capture, edit] = target.cast<std::pair<int, py::object>>();
    return std::pair(capture, read_edit(edit));
  };
  return {read_pattern(mark.attr("pattern")), read_all(mark.attr("edits"), read_target)};
}

std::vector<Row> read_table(py::handle rows) {
  return read_all(rows, [](py::handle row) {
    const auto [test, id, uses_senses] = row.cast<std::tuple<int, int, bool>>();
    return Row{test, id, uses_senses};
  });
}

Grammar read_grammar(py::handle grammar) {
  if (py::len(grammar.attr("inflecting_facts")) > 64) {
    throw std::invalid_argument("a generator may read 64 facts at most");
  }
  Grammar made{Tests(read_all(grammar.attr("tests"), read_test)),
               read_all(grammar.attr("chunks"), read_pattern),
               read_all(grammar.attr("marks"), read_mark),
               read_all(grammar.attr("rules"), read_rule),
               read_all(grammar.attr("tables"), read_table),
               field<std::vector<int>>(grammar, "inflecting_facts"),
               field<int>(grammar, "function_word_fact"),
               field<int>(grammar, "reading_feature"),
               field<int>(grammar, "assumed_reading_feature"),
               {}};
  for (Pattern& pattern : made.chunks) made.tests.add(pattern);
  for (MarkRule& mark : made.marks) made.tests.add(mark.pattern);
  for (Rule& rule : made.rules) made.tests.add(rule.pattern);
  return made;
}

}  // namespace

void bind_grammar(py::module_& module) {
  module.attr("MAX_FACTS") = kMaxFacts;
  module.attr("MAX_CAPTURES") = kMaxCaptures;
  py::class_<Grammar>(module, "Grammar").def(py::init(&read_grammar), py::arg("compiled"));
  py::class_<Item, std::shared_ptr<Item>>(module, "Item")
      .def(py::init([](py::handle facts, py::object meaning) {
             Item item{std::move(meaning), {}};
             for (py::handle fact : facts) item.facts.push_back(fact.cast<std::uint16_t>());
             return item;
           }),
           py::arg("facts"), py::arg("meaning"))
      .def_readonly("meaning", &Item::meaning);
}

}  // namespace metis
