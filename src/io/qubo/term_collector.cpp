#include "io/qubo/term_collector.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {

int TermCollector::variable(const std::string& name) {
  const auto [place, is_new] = numbers_.try_emplace(name, length(names_));
  if (is_new) names_.push_back(name);
  return place->second;
}

void TermCollector::add(std::span<const std::string> names, double value, std::string_view place) {
  if (names.size() > 2) {
    source_.fail_at(place,
                    fmt::format("the term {} is cubic or higher, but copic takes products of two variables at most; "
                                "reduce it first, as dimod.make_quadratic does",
                                in_quotes(fmt::format("{}", fmt::join(names, " * ")))));
  }
  if (names.empty()) return offset_.add(value);
  (names.size() == 1 ? linear_ : products_).push_back({variable(names.front()), variable(names.back()), value});
}

QuboList TermCollector::finish(std::optional<bool> are_spins) && {
  const int size = length(names_);
  if (size == 0) source_.fail("holds no variables");
  std::vector<int> order = indices(size);
  if (std::ranges::all_of(names_, [](const std::string& name) { return parse_number(name).has_value(); }))
    std::ranges::stable_sort(order, {}, [&](int v) { return *parse_number(names_[v]); });
  std::vector<int> place(size);
  std::vector<std::string> labels;
  bool counts_from_zero = true;
  for (const int v : order) {
    place[v] = length(labels);
    counts_from_zero = counts_from_zero && names_[v] == std::to_string(place[v]);
    labels.push_back(std::move(names_[v]));
  }
  if (counts_from_zero) labels.clear();
  Sparse q;
  for (const auto [i, j, value] : linear_) q.entries.push_back({place[i], place[j], value});
  for (const auto [i, j, value] : products_) {
    if (i == j && are_spins == true) {
      offset_.add(value);
    } else {
      q.entries.push_back({place[i], place[j], value});
    }
  }
  return {.q = {size, size, std::move(q), labels, labels}, .offset = offset_, .are_spins = are_spins};
}

}  // namespace copic
