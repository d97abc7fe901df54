#include "copic/analyze.hpp"

#include <cmath>

#include "analysis/complexity.hpp"
#include "analysis/measures.hpp"
#include "copic/error.hpp"
#include "core/exact_oracle.hpp"
#include "core/products.hpp"
#include "methods/method_table.hpp"
#include "presolve/prepare.hpp"
#include "solver/metered.hpp"
#include "solver/solver.hpp"
#include "trees/boxes/regions.hpp"

namespace copic {
namespace {

std::string sign_name(const Mass& mass, double sign) {
  const bool costs = mass.positive > 0 || mass.forbids;
  const bool gains = mass.negative > 0;
  if (costs == gains) return costs ? "mixed" : "zero";
  return costs == (sign > 0) ? "nonnegative" : "nonpositive";
}

void add_linearization(Structure& structure, double sign, Analysis& analysis) {
  const Linearization& found = structure.linearization();
  if (found.witness) analysis.witness = {found.witness->x, found.witness->y};
  if (found.part || found.witness) analysis.linearizable = found.part.has_value();
  if (!found.part) return;
  LinearPart part = found.part->constant == 0 ? *found.part : without_constant(*found.part, *structure.reduction());
  analysis.linearization = {std::move(part.x), std::move(part.y)};
  for (auto& costs : *analysis.linearization) {
    for (double& value : costs) value = sign * value + 0.0;
  }
}

}  // namespace

Analysis analyze(const Problem& problem) {
  Meter unlimited;
  return analyze(problem, unlimited);
}

Analysis analyze(const Problem& problem, Meter& meter) {
  const Presolved presolved(problem, Presolved::Rules::all, Meter([&] { meter.report(); }));
  Structure structure(presolved.original().instance, meter, true);
  Analysis analysis{rank_of(structure), effective_rank_of(structure), structure.diagonal() != nullptr,
                    bandwidth_of(structure), sign_name(structure.sign(), sign_of(problem))};
  add_linearization(structure, sign_of(problem), analysis);
  Structure as_in_solving(presolved.instance(), meter);
  const Choice choice = choose_method("auto", as_in_solving);
  analysis.method = choice.name;
  analysis.reason = choice.plan.reason;
  if (split_instead_of(choice.plan, as_in_solving)) {
    analysis.reason = split_reason;
  } else if (!choice.plan.detail.empty()) {
    analysis.reason += ". " + choice.plan.detail;
  }
  for (const std::string& rule : presolved.rules()) analysis.reason += ". Presolve applies its rule for " + rule;
  analysis.recovered = presolved.findings();
  const Complexity complexity = complexity_of(has_rows_or_products(problem) ? as_in_solving : structure);
  analysis.complexity_class = complexity.verdict;
  analysis.complexity = analysis.complexity_class + ": " + complexity.why;
  return analysis;
}

std::vector<Region> parametric_regions(const Side& side, const Matrix& directions, const std::vector<double>& lower,
                                       const std::vector<double>& upper) {
  Meter unlimited;
  return parametric_regions(side, directions, lower, upper, unlimited);
}

std::vector<Region> parametric_regions(const Side& side, const Matrix& directions, const std::vector<double>& lower,
                                       const std::vector<double>& upper, Meter& meter) {
  const int rank = directions.rows();
  if (rank > 2 * highest_low_rank)
    throw InputError("directions: there may be at most " + std::to_string(2 * highest_low_rank));
  if (length(lower) != rank || length(upper) != rank)
    throw InputError("lower and upper need one value for each direction");
  if (rank > 0 && directions.columns() != element_count(side.family))
    throw InputError("directions: each needs one value for each element");
  const Problem problem{side};
  const Prepared prepared = prepare(problem, Meter([&] { meter.report(); }));
  const Part& part = prepared.instance.x();
  double terms = prepared.instance.numbers().magnitude();
  for (int p = 0; p < rank; ++p) {
    if (!(lower[p] <= upper[p])) throw InputError("lower must not be above upper");
    double size = 0;
    for (const double value : directions.row(p)) size += std::abs(value);
    terms += size * std::max(std::abs(lower[p]), std::abs(upper[p]));
  }
  if (!std::isfinite(terms)) throw InputError("directions, lower and upper must be finite");
  ExactOracle oracle(*part.system, meter);
  std::vector<double> cost;
  if (prepared.contradictory || !oracle.minimize(part.cost, part.fix).found) return {};
  const auto best_piece = [&](Costs mu) {
    combine(part.cost, directions, mu, cost, meter);
    return piece_of(part.cost, directions, oracle.minimize(cost, part.fix).member);
  };
  std::vector<Region> regions;
  for (PieceRegion& region :
       find_regions({lower, upper}, best_piece, rounding_error(2 * rank + 2 * Sum::roundings + 24, terms), meter)) {
    regions.push_back({sorted(std::move(region.piece.member)), std::move(region.vertices)});
  }
  return regions;
}

}  // namespace copic
