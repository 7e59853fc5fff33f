// The weights of a linear-chain CRF, from the file that CRFsuite trains.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace metis {

// CRFsuite's layout, from its crf1d_model.c and cqdb.c. Numbers are little-endian.
class ModelFile {
 public:
  struct Feature {
    bool is_transition;
    std::size_t from, label;  // `from` is an attribute, or a transition's first label
    double weight;
  };

  explicit ModelFile(std::string_view bytes) : bytes_(bytes) {
    if (read(0, 4) != "lCRF" || read(8, 4) != "FOMC") fail();
  }

  std::size_t label_count() const { return number(20); }
  std::size_t attribute_count() const { return number(24); }
  std::size_t feature_count() const { return number(number(28) + 8); }
  std::string_view label(std::size_t id) const { return name(number(32), id); }
  std::string_view attribute(std::size_t id) const { return name(number(36), id); }

  Feature feature(std::size_t id) const {
    const std::size_t at = number(28) + 12 + 20 * id;
    const std::uint64_t bits = number(at + 12) | std::uint64_t{number(at + 16)} << 32;
    Feature found{number(at) == 1, number(at + 4), number(at + 8), 0};
    std::memcpy(&found.weight, &bits, sizeof bits);
    const std::size_t sources = found.is_transition ? label_count() : attribute_count();
    if (found.from >= sources || found.label >= label_count()) fail();
    return found;
  }

 private:
  [[noreturn]] static void fail() { throw std::invalid_argument("it is not a model of CRFsuite's"); }

  std::string_view read(std::size_t at, std::size_t size) const {
    if (at > bytes_.size() || size > bytes_.size() - at) fail();
    return bytes_.substr(at, size);
  }
  std::size_t number(std::size_t at) const {
    const auto* own = reinterpret_cast<const unsigned char*>(read(at, 4).data());
    return own[0] | own[1] << 8 | own[2] << 16 | std::size_t{own[3]} << 24;
  }
  std::string_view name(std::size_t table, std::size_t id) const {
    const std::size_t record = table + number(table + number(table + 20) + 4 * id);
    return read(record + 8, number(record + 4) - 1);
  }

  std::string_view bytes_;
};

class CrfModel {
 public:
  explicit CrfModel(std::string_view data) {
    const ModelFile file{data};
    for (std::size_t id = 0; id < file.label_count(); ++id) labels.emplace_back(file.label(id));
    transitions.assign(labels.size() * labels.size(), 0);
    std::vector<ModelFile::Feature> features;
    for (std::size_t id = 0; id < file.feature_count(); ++id) {
      const ModelFile::Feature own = file.feature(id);
      if (own.is_transition) {
        transitions[own.from * labels.size() + own.label] = own.weight;
      } else {
        features.push_back(own);
      }
    }
    std::stable_sort(features.begin(), features.end(),
                     [](const auto& a, const auto& b) { return a.from < b.from; });
    std::size_t size = 2;
    while (size < 3 * std::min(file.attribute_count(), features.size()) / 2 + 1) size *= 2;
    attributes_.resize(size);
    for (const ModelFile::Feature& own : features) {
      const std::uint64_t key = key_of(file.attribute(own.from));
      Attribute& attribute = attributes_[place_of(key)];
      if (!attribute.key) attribute = {key, static_cast<std::uint32_t>(weights_.size()), 0};
      ++attribute.count;
      weights_.emplace_back(own.label, own.weight);
    }
  }

  // Also starts to fetch what `add_weights` will read.
  std::uint64_t key_of(std::string_view attribute) const {
    const std::uint64_t key = std::hash<std::string_view>()(attribute) | std::uint64_t{1} << 63;
    __builtin_prefetch(&attributes_[key & (attributes_.size() - 1)]);
    return key;
  }

  // `scores` has one for each label.
  void add_weights(std::uint64_t key, double* scores) const {
    const Attribute& attribute = attributes_[place_of(key)];
    for (std::size_t own = attribute.first; own < attribute.first + attribute.count; ++own) {
      scores[weights_[own].first] += weights_[own].second;
    }
  }

  std::vector<std::string> labels;
  std::vector<double> transitions;  // by the first label and the second

 private:
  struct Attribute {
    std::uint64_t key;           // 0 in an empty place
    std::uint32_t first, count;  // of its weights
  };

  std::size_t place_of(std::uint64_t key) const {
    const std::size_t mask = attributes_.size() - 1;
    std::size_t place = key & mask;
    while (attributes_[place].key && attributes_[place].key != key) place = (place + 1) & mask;
    return place;
  }

  std::vector<Attribute> attributes_;                    // a hash table
  std::vector<std::pair<std::size_t, double>> weights_;  // with their labels
};

}  // namespace metis
