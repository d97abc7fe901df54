#include "lp/separator.hpp"

#include <cmath>
#include <numeric>

namespace copic {

Separator separate_pair_facets(const Formulation&);
Separator separate_transports(const Formulation&);
Separator separate_partition_cycles(const Formulation&);
Separator separate_labels(const Formulation&);
Separator separate_subtours(const Formulation&);
Separator separate_odd_cycles(const Formulation&);
Separator separate_row_products(const Formulation&);
Separator separate_cliques(const Formulation&);
Separator separate_covers(const Formulation&);
Separator separate_zero_half(const Formulation&);

std::span<const SeparatorEntry> separator_table() {
  using enum SeparatorEntry::Role;
  static constexpr SeparatorEntry table[]{
      {"McCormick", separate_pair_facets, defines},
      {"transports", separate_transports, defines},
      {"partition cycles", separate_partition_cycles, defines},
      {"labels", separate_labels, defines},
      {"subtours", separate_subtours, defines},
      {"rows times variables", separate_row_products, tightens},
      {"odd cycles", separate_odd_cycles, tightens},
      {"cliques", separate_cliques, tightens},
      {"covers", separate_covers, tightens},
      {"zero-half", separate_zero_half, rounds},
  };
  return table;
}

void Separation::add(std::vector<Term> terms, double limit) {
  meter.tick(150 + 30 * length(terms));
  merge_terms(terms);
  // The sum is a multiple of the weights' common divisor.
  std::int64_t divisor = 0;
  for (const Term& term : terms) divisor = divisor == 1 ? 1 : std::gcd(divisor, static_cast<std::int64_t>(term.weight));
  if (divisor > 1) {
    for (Term& term : terms) term.weight /= static_cast<double>(divisor);
    limit = std::floor(limit / static_cast<double>(divisor));
  }
  add(std::make_shared<const LpRow>(LpRow{std::move(terms), -infinity, limit, source}));
}

void Separation::add(const SharedRow& row) {
  constexpr double least_efficacy = 1e-5;
  const double violation = row->violation(point);
  if (violation <= 0) return;
  double squares = 0;
  double largest = 0;
  for (const auto [column, weight] : row->terms) {
    squares += fix[column] == Fix::open ? weight * weight : 0;
    largest = std::max(largest, weight * weight);
  }
  const double efficacy = violation / std::sqrt(std::max({squares, largest, 1e-300}));
  if (efficacy > least_efficacy) found.push_back({row, efficacy});
}

}  // namespace copic
