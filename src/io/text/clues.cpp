#include "io/text/clues.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// A pattern that this share of the peers has too is a habit of the data.
constexpr double common_share = 0.3;
constexpr double natural_start_bits = 6;
constexpr double year_bits = 12;
constexpr double apart_bits = 9;
constexpr double far_apart = 10;  // Times the size of nearly all other numbers.
constexpr double large_label = 100;
constexpr int many_labels = 20;

int kind_of(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return std::isdigit(byte) ? 1 : std::isupper(byte) ? 2 : std::islower(byte) || byte >= 0x80 ? 3 : 0;
}

bool is_whole(double value) { return value == std::floor(value) && std::isfinite(value); }
bool is_year(double value) { return is_whole(value) && value >= 1800 && value <= 2100; }

bool rises(std::span<const double> values) {
  return std::adjacent_find(values.begin(), values.end(), std::greater_equal<>()) == values.end();
}

bool has_even_steps(std::span<const double> values) {
  for (std::size_t k = 2; k < values.size(); ++k) {
    const double step = values[1] - values[0];
    if (!(std::abs(values[k] - values[k - 1] - step) <= 1e-9 * std::abs(step))) return false;
  }
  return rises(values);
}

double distinct_share(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return static_cast<double>(std::unique(values.begin(), values.end()) - values.begin()) / std::max(1, length(values));
}

template <class Range, class Test>
double share_of(const Range& range, Test test) {
  return static_cast<double>(std::count_if(range.begin(), range.end(), test)) / std::max(1, length(range));
}

double quantile_of_sizes(std::vector<double> values, double part) {
  if (values.empty()) return 0;
  for (double& value : values) value = std::abs(value);
  const auto place = values.begin() + static_cast<std::ptrdiff_t>(part * (length(values) - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

/// The chance that this many values rise.
double rising_bits(int count) {
  double bits = 0;
  for (int k = 2; k <= std::min(count, many_labels); ++k) bits += std::log2(k);
  return bits;
}

}  // namespace

std::vector<std::string> words_of(std::string_view heading) {
  std::vector<std::string> words;
  for (std::size_t at = 0; at < heading.size(); ++at) {
    const int kind = kind_of(heading[at]);
    const int before = at == 0 ? 0 : kind_of(heading[at - 1]);
    const bool ends_capitals = kind == 2 && before == 2 && at + 1 < heading.size() && kind_of(heading[at + 1]) == 3;
    if (kind == 0) continue;
    if ((kind != before && !(kind == 3 && before == 2)) || ends_capitals) words.emplace_back();
    words.back() += lowercase(heading.substr(at, 1));
  }
  return words;
}

bool has_word(const std::vector<std::string>& words, std::initializer_list<std::string_view> wanted) {
  return std::find_first_of(words.begin(), words.end(), wanted.begin(), wanted.end()) != words.end();
}

bool is_identifier_heading(std::string_view heading) {
  const auto words = words_of(heading);
  if (words.empty() || trim(heading).ends_with('#')) return !trim(heading).empty() && trim(heading).ends_with('#');
  if (words.size() == 1 && has_word(words, {"index", "idx", "row", "name", "label", "fid", "objectid", "rowid"}))
    return true;
  return has_word(words, {"id", "ids", "identifier", "uid", "sku", "accession"}) || words[0] == "unnamed" ||
         has_word({words.back()}, {"no", "nr", "code", "key"});
}

bool is_category_heading(std::string_view heading) {
  const auto words = words_of(heading);
  return !words.empty() &&
         (words.back().ends_with("id") ||
          has_word({words.back()}, {"number",   "num",   "index",  "name",    "names",   "symbol", "gene",
                                    "genes",    "probe", "sample", "subject", "patient", "item",   "product",
                                    "customer", "store", "region", "country", "city",    "site",   "zone",
                                    "zip",      "year",  "month",  "week",    "day",     "date",   "time"}));
}

bool is_total_heading(std::string_view heading) {
  const auto words = words_of(heading);
  return has_word(words, {"total", "totals", "sum", "sums", "summe", "gesamt", "totaal", "totale", "all", "mean",
                          "average"}) &&
         words.size() <= 3;
}

bool heads_entries(std::span<const std::string_view> header) {
  if (header.size() != 3) return false;
  const std::array words{words_of(header[0]), words_of(header[1]), words_of(header[2])};
  const auto are = [&](std::string_view first, std::initializer_list<std::string_view> second) {
    return has_word(words[0], {first}) && has_word(words[1], second);
  };
  const bool has_places = are("i", {"j"}) || are("u", {"v"}) || are("row", {"col", "column"}) || are("from", {"to"}) ||
                          are("source", {"target"}) || are("1", {"2"}) || are("a", {"b"});
  return has_places && has_word(words[2], {"value", "val", "bias", "weight", "coefficient", "coeff", "coef", "q", "qij",
                                           "j", "jij", "coupling", "entry", "cost", "data"});
}

std::string series_of(std::string_view name) {
  std::string series;
  for (const char c : name) {
    if (kind_of(c) != 1 || !series.ends_with('0')) series += kind_of(c) == 1 ? '0' : c;
  }
  const bool ends_in_letter =
      !name.empty() && kind_of(name.back()) > 1 && (name.size() == 1 || kind_of(name[name.size() - 2]) == 0);
  if (ends_in_letter) series.back() = kind_of(name.back()) == 2 ? 'A' : 'a';
  return series;
}

int style_of(std::string_view name) {
  const bool has_digit = std::any_of(name.begin(), name.end(), [](char c) { return kind_of(c) == 1; });
  return (name.empty() ? 0 : kind_of(name[0])) * 4 + (name.size() == 1 ? 2 : 0) + (has_digit ? 1 : 0);
}

LabelClues label_clues(const Lineup& lineup) {
  const std::vector<double>& values = lineup.values;
  const int count = length(values);
  LabelClues clues;
  const bool whole = std::all_of(values.begin(), values.end(), is_whole);
  const bool signless = std::none_of(values.begin(), values.end(), [](double value) { return value < 0; });
  const double distinct = distinct_share(values);
  clues.could_identify = whole && signless && distinct >= (count < many_labels ? 1 : 0.8);
  if (count < 2 || !(clues.could_identify || rises(values))) return clues;

  std::vector<double> others;
  for (const auto& peer : lineup.peers) others.insert(others.end(), peer.begin(), peer.end());
  const double size = quantile_of_sizes(others, 0.95);
  const bool counts = values[1] == values[0] + 1 && has_even_steps(values);
  clues.counts = counts;
  clues.counts_from_zero = counts && values[0] == 0;
  if (has_even_steps(values) && (count == 2 || share_of(lineup.peers, has_even_steps) < common_share)) {
    const double step_bits = std::clamp(std::log2(2 * size + 2), 1.0, 4.0);
    const bool natural = counts && (values[0] == 0 || values[0] == 1);
    const double bits =
        (count - 2) * step_bits + rising_bits(count) + (natural ? natural_start_bits / (count == 2 ? 2 : 1) : 0);
    // A measurement may be taken in even steps, and a table sorted by it.
    ((counts && signless) || lineup.is_row ? clues.pattern : clues.oddness)
        .support(count > 2 || natural ? bits : 0, counts ? "it counts up" : "it rises in even steps");
  } else if (rises(values) && share_of(lineup.peers, rises) < common_share) {
    clues.oddness.support(std::min(rising_bits(count), lineup.is_row ? doubting_bits : 2), "it rises throughout");
  }
  if (distinct == 1 && std::all_of(values.begin(), values.end(), is_year) && share_of(others, is_year) < common_share)
    (rises(values) ? clues.pattern : clues.oddness).support(year_bits, "its numbers are years");
  if (!clues.could_identify) return clues;

  const double median = quantile_of_sizes(values, 0.5);
  const double whole_share = share_of(others, is_whole) + 0.02;
  if (whole_share < 0.5 && !others.empty()) {
    const double most = lineup.is_row || median >= large_label ? apart_bits : apart_bits / 2;
    clues.oddness.support(std::min(-(count - 1) * std::log2(whole_share) / 2, most), "it alone has whole numbers");
  }
  if (median >= large_label && quantile_of_sizes(values, 0.25) > far_apart * size && !others.empty())
    clues.oddness.support(std::min(3.0 * count - 1, apart_bits),
                          "its numbers are all different, and far larger than the rest");
  const auto has_ties = [](const std::vector<double>& peer) { return distinct_share(peer) < 0.7; };
  if (count >= many_labels && median >= large_label && share_of(lineup.peers, has_ties) > 1 - common_share)
    clues.oddness.support(apart_bits, "it alone has hardly any repeats");
  if (lineup.is_row && rises(values) && share_of(others, [](double value) { return value < 0; }) > 0.25)
    clues.oddness.support(std::min(count - 2, 4), "it alone has no negative number");
  return clues;
}

}  // namespace copic
