// Bags: all the ways to put one unit into target words, each with its features.
#pragma once

#include "evidence.hh"
#include "grammar.hh"

namespace metis {

class BagMaker {
 public:
  // `source` is a metis.graph.target_words.WordSource.
  BagMaker(const Ranker& ranker, py::object source, std::vector<double> weights, double margin,
           std::size_t capacity);
  BagMaker(const BagMaker&) = delete;

  // The bag, or with a split a pair of bags for each auxiliary that may come first.
  Variants realize(Item* item, const Request& request);
  // Null if no sense has the form.
  BagPtr senses_in_form(py::handle meaning, bool is_function_word, py::handle form,
                        py::handle facts);
  BagPtr fixed_bag(py::object words, py::handle place);
  Phrase compiled(py::object words) { return words_.compiled(std::move(words)); }

 private:
  struct Part {
    py::object record, form;
    bool is_sense;
  };
  struct Wording {
    std::vector<Part> parts;
    double log_share;
    bool has_sense;
  };
  struct WordingRow {
    py::object place;
    std::vector<Wording> wordings;
    double best_share;
  };
  // Options by the words that stand before a split; without a split, all are under no words.
  using ByHead = SmallVector<std::pair<py::object, BagPtr>, 1>;
  class Sorter;

  ByHead senses(py::handle meaning, const Weighed& weighed, double room, py::handle form,
                py::handle facts, Split split);
  ByHead function_word(const Part& part, py::handle facts, Split split, py::handle place,
                       bool is_extra);
  py::object relevant_facts(std::uint64_t facts, py::handle form);

  TargetWords words_;
  Evidence evidence_;
  std::vector<WordingRow> rows_;
  double margin_, wording_weight_;
  int function_word_fact_;
  int wording_, function_share_, inserted_, dropped_, lowered_;  // features
  py::object choice_type_, no_facts_;
  py::tuple no_words_;
  py::str no_form_;
  RecentCache<py::object> relevant_facts_;
  RecentCache<ByHead> function_words_;
  RecentCache<BagPtr> fixed_bags_;
};

}  // namespace metis
