#include "core/rows.hpp"

#include <fmt/format.h>

#include <cmath>

#include "copic/error.hpp"
#include "copic/solve.hpp"
#include "core/numbers.hpp"

namespace copic {
namespace {

constexpr double row_tolerance = 1e-9;
/// Weights with no more decimals than this are scaled to whole numbers, so that an equation leaves no room.
constexpr int most_decimals = 6;

std::vector<Term> merged(std::vector<Term> terms) {
  const auto before = [](const Term& a, const Term& b) { return a.element < b.element; };
  if (!std::is_sorted(terms.begin(), terms.end(), before)) std::stable_sort(terms.begin(), terms.end(), before);
  std::vector<Term> result;
  for (std::size_t k = 0; k < terms.size();) {
    const int element = terms[k].element;
    Sum total;
    for (; k < terms.size() && terms[k].element == element; ++k) total.add(terms[k].weight);
    if (total.value() != 0) result.push_back({element, total.value()});
  }
  return result;
}

template <class AnyRow, class Visit>
void for_each_weight(AnyRow& row, Visit visit) {
  for (auto& terms : row.terms) {
    for (auto& term : terms) visit(term.weight);
  }
}

/// The power of ten that makes all weights whole, or 0.
double whole_scale(const Row& row) {
  double scale = 1;
  for (int decimals = 0; decimals <= most_decimals && row.size() * scale <= largest_exact_sum; ++decimals) {
    bool whole = true;
    for_each_weight(row, [&](double weight) { whole = whole && std::nearbyint(weight * scale) / scale == weight; });
    if (whole) return scale;
    scale *= 10;
  }
  return 0;
}

void set_limit(Row& row, double limit, double scale) {
  if (scale == 0) {
    row.allowed = limit + row_tolerance * std::max(row.largest(), std::abs(limit));
    row.limit = row.allowed + 2 * rounding_error(row.term_count() + 8, row.size() + std::abs(row.allowed));
    return;
  }
  std::int64_t divisor = 0;
  for_each_weight(row, [&](double& weight) {
    weight = std::nearbyint(weight * scale);
    divisor = std::gcd(divisor, static_cast<std::int64_t>(weight));
  });
  const double room = std::min(0.25, row_tolerance * std::max(row.largest(), std::abs(limit * scale)));
  const double whole = std::clamp(std::floor(limit * scale + room), -row.size() - 1, row.size());
  const auto unit = static_cast<double>(std::max<std::int64_t>(divisor, 1));
  for_each_weight(row, [&](double& weight) { weight /= unit; });
  row.limit = row.allowed = std::floor(whole / unit);
}

}  // namespace

double Row::size() const {
  double total = 0;
  for_each_weight(*this, [&](double weight) { total += std::abs(weight); });
  return total;
}

double Row::largest() const {
  double most = 0;
  for_each_weight(*this, [&](double weight) { most = std::max(most, std::abs(weight)); });
  return most;
}

std::string constraint_place(const Constraint& constraint, int number) {
  constexpr std::size_t longest = 80;
  const bool shown = !constraint.name.empty() && constraint.name.size() <= longest;
  return fmt::format("constraints[{}]", number) + (shown ? fmt::format(" ({})", constraint.name) : "");
}

std::string constraint_name(const Problem& problem, int number) {
  const Constraint& constraint = problem.constraints[number];
  return constraint.name.empty() ? constraint_place(constraint, number) : constraint.name;
}

std::vector<Term> terms_of(const Weights& weights) {
  std::vector<Term> terms;
  for (int k = 0; k < length(weights.values); ++k) {
    if (weights.values[k] != 0)
      terms.push_back({weights.elements.empty() ? k : weights.elements[k], weights.values[k]});
  }
  return terms;
}

Rows rows_of(const Problem& problem) {
  Rows rows;
  for (int r = 0; r < length(problem.constraints); ++r) {
    const Constraint& given = problem.constraints[r];
    const Row row{.terms = {merged(terms_of(given.x)), merged(terms_of(given.y)), merged(terms_of(given.shared))},
                  .constraint = r};
    bool whole = true;
    for_each_weight(row, [&](double weight) { whole = whole && weight == std::floor(weight); });
    if (!(row.size() <= (whole ? largest_exact_sum : largest_float_sum))) {
      throw InputError(
          fmt::format("{}: the weights add up to {:.3g}, and sums are exact only up to 2^50. Divide the "
                      "row by a common factor",
                      constraint_place(given, r), row.size()));
    }
    const double scale = whole_scale(row);
    if (given.max < infinity) set_limit(rows.emplace_back(row), given.max, scale);
    if (given.min == -infinity) continue;
    for_each_weight(rows.emplace_back(row), [](double& weight) { weight = -weight; });
    set_limit(rows.back(), -given.min, scale);
  }
  return rows;
}

std::vector<double> constraint_sums(const Problem& problem, const Solution& solution) {
  if (problem.constraints.empty()) return {};
  const auto x = indicator(static_cast<int>(element_count(problem.x.family)), solution.x);
  const auto y = problem.y ? indicator(static_cast<int>(element_count(problem.y->family)), solution.y) : x;
  std::vector<double> sums;
  for (const Constraint& row : problem.constraints)
    sums.push_back(row_sum({{terms_of(row.x), terms_of(row.y), terms_of(row.shared)}}, x, y));
  return sums;
}

double row_sum(const Row& row, Flags x, Flags y) {
  Sum sum;
  for (int list = 0; list < 3; ++list) {
    for (const auto [e, weight] : row.terms[list]) {
      if ((list == 1 || x[e]) && (list == 0 || y[e])) sum.add(weight);
    }
  }
  return sum.value();
}

const Row* broken_row(const Rows& rows, Flags x, Flags y) {
  for (const Row& row : rows) {
    if (row_sum(row, x, y) > row.allowed) return &row;
  }
  return nullptr;
}

Rows own_rows(const Rows& rows, int side) {
  Rows own;
  for (const Row& row : rows) {
    if (row.is_only_on(side)) own.push_back({{row.terms[side]}, row.allowed, row.limit, row.constraint, row.in_oracle});
  }
  return own;
}

RowsOnResponse::RowsOnResponse(const Rows& all) : all_(all) {
  for (const Row& row : all) {
    if (!row.is_only_on(0)) rows_.push_back({.terms = {row.terms[1]}, .constraint = row.constraint});
  }
}

bool RowsOnResponse::choose(Flags x, Meter& meter) {
  auto own = rows_.begin();
  bool holds = true;
  for (const Row& row : all_) {
    meter.tick(10 + 2 * length(row.terms[0]) + 8 * length(row.terms[Row::shared]));
    double room = row.limit;
    for (const auto [e, weight] : row.terms[0]) room -= x[e] ? weight : 0;
    if (row.is_only_on(0)) {
      holds = holds && room >= 0;
      continue;
    }
    own->limit = own->allowed = room;
    if (!row.terms[Row::shared].empty()) {
      std::vector<Term> terms = row.terms[1];
      for (const Term& term : row.terms[Row::shared]) {
        if (x[term.element]) terms.push_back(term);
      }
      own->terms[0] = merged(std::move(terms));
    }
    ++own;
  }
  return holds;
}

}  // namespace copic
