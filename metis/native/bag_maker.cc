#include "bag_maker.hh"

#include <limits>

namespace metis {
namespace {

constexpr double kAnyRoom = std::numeric_limits<double>::infinity();
constexpr std::size_t kSmallCache = 2000;

// The value under these words, which is added if there is none.
template <class Pairs>
auto& under(Pairs& pairs, const py::object& head) {
  for (auto& [own, value] : pairs) {
    if (own.is(head) || own.equal(head)) return value;
  }
  pairs.push_back({head, {}});
  return pairs.back().second;
}

Features with_counts(Features features, const Phrase& phrase) {
  for (int feature : phrase.counted) features.emplace_back(feature, 1.0f);
  return features;
}

}  // namespace

// Sorts phrases into bags by their heads.
class BagMaker::Sorter {
 public:
  Sorter(BagMaker& maker, Split split, py::handle facts, std::size_t expected)
      : maker_(maker), split_(split), facts_(facts), expected_(expected) {}

  // `choose(words, features)` makes the choice of what is left after the split.
  template <class Choose>
  void add(const Phrase& whole, py::handle pos, const Features& evidence, SenseKey sense,
           Choose choose) {
    py::object head = maker_.no_words_;
    std::optional<Phrase> rest;
    if (split_ != Split::kWhole) {
      const py::object parts = call(maker_.words_.source.attr("split"), whole.words, pos,
                                    py::int_(static_cast<int>(split_)), facts_);
      head = held(field_of(parts, 0));
      rest = maker_.words_.compiled(held(field_of(parts, 1)));
    }
    const Phrase& tail = rest ? *rest : whole;
    Option option{tail.compiled, sense, 0, 0, 0, with_counts(evidence, tail), {}};
    option.choices.push_back(choose(tail.words, option.features));
    Bag& bag = under(bags_, head);
    bag.options.reserve(expected_);
    maker_.words_.ranker.add_option(bag, std::move(option), tail.guess);
  }

  ByHead finish() {
    ByHead finished;
    for (auto& [head, bag] : bags_) finished.emplace_back(head, best_first(std::move(bag)));
    return finished;
  }

 private:
  BagMaker& maker_;
  const Split split_;
  const py::handle facts_;
  const std::size_t expected_;
  SmallVector<std::pair<py::object, Bag>, 1> bags_;
};

BagMaker::BagMaker(const Ranker& ranker, py::object source, std::vector<double> weights,
                   double margin, std::size_t capacity)
    : words_(ranker, source, capacity),
      evidence_(words_, weights, margin),
      margin_(margin),
      function_word_fact_(source.attr("function_word_fact").cast<int>()),
      wording_(words_.feature("wording")),
      function_share_(words_.feature("function_share")),
      inserted_(words_.feature("inserted")),
      dropped_(words_.feature("dropped")),
      lowered_(words_.feature("lowered")),
      choice_type_(source.attr("choice_type")),
      no_facts_(owned(PyFrozenSet_New(nullptr))),
      relevant_facts_(kSmallCache),
      function_words_(kSmallCache),
      fixed_bags_(kSmallCache) {
  wording_weight_ = weights.at(wording_);
  const py::object sense_mark = source.attr("sense_mark");
  for (py::handle row : source.attr("rows")) {
    WordingRow& own = rows_.emplace_back(WordingRow{row.attr("place"), {}, -kAnyRoom});
    for (py::handle wording : row.attr("wordings")) {
      std::vector<Part> parts;
      for (py::handle part : wording.attr("parts")) {
        parts.push_back({held(part), part.attr("form"), sense_mark.equal(part.attr("word"))});
      }
      const double log_share = wording.attr("log_share").cast<double>();
      own.wordings.push_back({std::move(parts), log_share, is_true(wording.attr("has_sense"))});
      own.best_share = std::max(own.best_share, log_share);
    }
  }
}

Variants BagMaker::realize(Item* item, const Request& request) {
  const WordingRow& row = rows_.at(request.row);
  const bool is_function_word = !item || item->has(function_word_fact_);
  std::shared_ptr<const Weighed> weighed = item ? item->weighed : nullptr;
  if (item && !weighed) {
    item->weighed = weighed =
        std::make_shared<Weighed>(evidence_.weigh(item->meaning, is_function_word));
  }
  SmallVector<std::pair<py::object, std::vector<Series>>, 1> by_head;
  for (const Wording& wording : row.wordings) {
    Features features;
    if (wording.has_sense) {
      if (wording.log_share) features.emplace_back(wording_, wording.log_share);
    } else if (is_function_word) {
      features.emplace_back(function_share_, wording.log_share);
      features.emplace_back(wording.parts.empty() ? dropped_ : inserted_, 1.0f);
    } else {
      continue;
    }
    const double behind = wording_weight_ * (row.best_share - wording.log_share);
    const double room = is_function_word ? kAnyRoom : margin_ - behind;
    SmallVector<ByHead, 3> series;
    for (const Part& part : wording.parts) {
      const py::object facts = relevant_facts(request.facts, part.form);
      const Split split = series.empty() ? request.split : Split::kWhole;
      const bool is_extra = wording.has_sense || !series.empty();
      series.push_back(item && part.is_sense
                           ? senses(item->meaning, *weighed, room, part.form, facts, split)
                           : function_word(part, facts, split, row.place, is_extra));
    }
    if (series.empty()) series.push_back({{no_words_, fixed_bag(no_words_, row.place)}});
    if (std::any_of(series.begin(), series.end(), [](const ByHead& own) { return own.empty(); })) {
      continue;
    }
    for (const auto& [head, bag] : series[0]) {
      Series alternative{{bag}, features};
      for (std::size_t at = 1; at < series.size(); ++at) {
        alternative.first.push_back(series[at][0].second);
      }
      under(by_head, head).push_back(std::move(alternative));
    }
  }
  Variants variants;
  if (item && by_head.empty() && request.split == Split::kWhole) {
    // No sense has such a form, as "must" has no past.
    for (auto& plain : senses(item->meaning, *weighed, kAnyRoom, no_form_, no_facts_, Split::kWhole)) {
      variants.emplace_back(nullptr, plain.second);
    }
  }
  for (const auto& [head, alternatives] : by_head) {
    const auto& [bags, features] = alternatives[0];
    const bool is_plain = alternatives.size() == 1 && bags.size() == 1 && features.empty();
    variants.emplace_back(is_true(head) ? fixed_bag(head, row.place) : nullptr,
                          is_plain ? bags[0] : words_.ranker.join(alternatives));
  }
  return variants;
}

BagPtr BagMaker::senses_in_form(py::handle meaning, bool is_function_word, py::handle form,
                                py::handle facts) {
  const Weighed weighed = evidence_.weigh(meaning, is_function_word);
  const ByHead found = senses(meaning, weighed, kAnyRoom, form, facts, Split::kWhole);
  return found.empty() ? nullptr : found[0].second;
}

// Those that are at most `room` behind the best.
BagMaker::ByHead BagMaker::senses(py::handle meaning, const Weighed& weighed, double room,
                                  py::handle form, py::handle facts, Split split) {
  const py::handle entry = field_of(meaning, MeaningField::source);
  const py::handle casing = field_of(field_of(meaning, MeaningField::reading), ReadingField::casing);
  const auto last = std::find_if(weighed.senses.begin(), weighed.senses.end(), [&](const auto& own) {
    return std::max(weighed.best - own.score, 0.0) > room;
  });
  Sorter sorter(*this, split, facts, last - weighed.senses.begin());
  for (auto sense = weighed.senses.begin(); sense != last; ++sense) {
    const py::handle pos = field_of(sense->option, OptionField::pos);
    const auto add = [&](const Phrase& phrase, const Features& evidence) {
      sorter.add(phrase, pos, evidence, sense->key, [&](py::object words, const Features& all) {
        return Choice(choice_type_, std::move(words), held(entry), held(sense->option),
                      static_cast<int>(all.size()));
      });
    };
    const auto add_cased = [&](const Phrase& phrase) {
      if (!is_true(casing)) return add(phrase, sense->features);
      const py::object cased = call(words_.source.attr("cased"), phrase.words, casing);
      add(words_.compiled(cased), sense->features);
      if (text_of(casing) != "title" || cased.equal(phrase.words)) return;
      Features lowered = sense->features;
      lowered.emplace_back(lowered_, 1.0f);
      add(phrase, lowered);
    };
    if (!sense->target) {
      add_cased(words_.literal(field_of(sense->option, OptionField::target), pos));
      continue;
    }
    const bool inflects = is_true(form) && is_true(field_of(sense->option, OptionField::inflects));
    const py::handle own_form = field_of(sense->option, OptionField::form);
    const py::handle wanted = !inflects ? no_form_ : is_true(own_form) ? own_form : form;
    for (const Phrase& phrase : words_.phrases(*sense->target, pos, wanted, facts)) add_cased(phrase);
  }
  return sorter.finish();
}

BagMaker::ByHead BagMaker::function_word(const Part& part, py::handle facts, Split split,
                                         py::handle place, bool is_extra) {
  const std::uint64_t key = mix(mix(mix(2 * static_cast<int>(split) + is_extra + 1, 0),
                                    reinterpret_cast<std::uintptr_t>(&part)),
                                py::hash(facts));
  return function_words_.get(key, [&] {
    Sorter sorter(*this, split, facts, 1);
    for (py::handle words : call(words_.source.attr("function_word"), part.record, facts)) {
      sorter.add(words_.compiled(held(words)), py::str("AUX"), {}, 0,
                 [&](py::object tail, const Features& features) {
                   return choice_type_(tail, "", py::none(), place, features, is_extra);
                 });
    }
    return sorter.finish();
  });
}

BagPtr BagMaker::fixed_bag(py::object words, py::handle place) {
  return fixed_bags_.get(mix(mix(1, py::hash(words)), py::hash(place)), [&] {
    Sorter sorter(*this, Split::kWhole, no_facts_, 1);
    sorter.add(words_.compiled(words), no_form_, {}, 0,
               [&](py::object tail, const Features& features) {
                 return choice_type_(tail, "", py::none(), place, features);
               });
    return sorter.finish()[0].second;
  });
}

py::object BagMaker::relevant_facts(std::uint64_t facts, py::handle form) {
  return relevant_facts_.get(mix(mix(1, py::hash(form)), facts), [&] {
    return call(words_.source.attr("relevant_facts"), py::int_(facts), form);
  });
}

void bind_bag_maker(py::module_& module) {
  py::class_<BagMaker>(module, "BagMaker")
      .def(py::init<const Ranker&, py::object, std::vector<double>, double, std::size_t>(),
           py::keep_alive<1, 2>(), py::arg("ranker"), py::arg("source"), py::arg("weights"),
           py::arg("margin"), py::arg("capacity"))
      .def("senses_in_form", &BagMaker::senses_in_form, py::arg("meaning"),
           py::arg("is_function_word"), py::arg("form"), py::arg("facts"))
      .def("fixed_bag", &BagMaker::fixed_bag, py::arg("phrase"), py::arg("place"))
      .def(
          "compiled",
          [](BagMaker& maker, py::object words) {
            const Phrase phrase = maker.compiled(std::move(words));
            return std::pair(phrase.compiled, with_counts({}, phrase));
          },
          py::arg("phrase"));
}

}  // namespace metis
