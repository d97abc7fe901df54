#include "presolve/prepare.hpp"

#include <fmt/format.h>

#include "copic/error.hpp"
#include "core/products.hpp"
#include "families/families.hpp"

namespace copic {
namespace {

/// Moves into the number as much of its remainder as fits, and returns the rest.
double absorb(double& number, double remainder) {
  if (!std::isfinite(remainder)) throw InputError("remainders: each must be finite");
  const double before = number;
  number += remainder;
  return std::isfinite(number) ? lost_in_sum(before, remainder, number) : 0;
}

Part make_part(const Side& side, Costs remainders, double sign, bool& contradictory, Meter& meter) {
  Part part{make_set_system(side.family, meter), side.cost, {}};
  part.cost.resize(part.system->size());
  part.fix.resize(part.cost.size());
  const Filters filters = filters_of(side);
  for (const int e : filters.exclude) part.fix[e] = Fix::out;
  for (int e = 0; e < part.size(); ++e) {
    part.cost[e] *= sign;
    if (part.cost[e] == infinity) part.fix[e] = Fix::out;
    if (part.fix[e] == Fix::out) part.cost[e] = 0;
    if (part.fix[e] == Fix::out || e >= length(remainders) || remainders[e] == 0) continue;
    part.remainder.resize(part.size());
    part.remainder[e] = absorb(part.cost[e], sign * remainders[e]);
  }
  for (const int e : filters.include) {
    contradictory = contradictory || part.fix[e] == Fix::out;
    part.fix[e] = Fix::in;
  }
  return part;
}

/// With tied sides an element is paired with itself.
bool includes_forbidden_element(const Instance& instance) {
  if (!instance.tied() || !instance.q_mass().forbids) return false;
  for (int e = 0; e < instance.x().size(); ++e) {
    if (instance.x().fix[e] == Fix::in && instance.q().at(e, e) == infinity) return true;
  }
  return false;
}

/// Lets a side's oracle keep the rows that it has a method for.
void hand_over_caps(Part& part, int side, Rows& rows) {
  std::vector<Row*> offered;
  std::vector<Cap> caps;
  for (Row& row : rows) {
    const std::vector<Term>& terms = row.terms[side];
    const auto is_positive = [](const Term& term) { return term.weight > 0; };
    if (terms.empty() || !row.is_only_on(side) || !std::all_of(terms.begin(), terms.end(), is_positive)) continue;
    offered.push_back(&row);
    caps.push_back({terms, row.limit});
  }
  if (caps.empty() || mass_of(part.cost).negative > 0) return;
  if (auto capped = part.system->with_caps(caps)) part.system = std::move(capped);
  for (std::size_t k = 0; k < caps.size(); ++k) offered[k]->in_oracle = caps[k].taken;
}

void require_workable(const Numbers& numbers) {
  const double size = numbers.magnitude();
  if (numbers.integral && !(size <= largest_exact_sum)) {
    throw InputError(fmt::format(
        "the costs are too large: the terms of a solution may add up to {:.3g}, and integers are exact only up to 2^50 "
        R"(({:.3g}). Divide the costs by a common factor, and use "inf" to forbid an element or a pair)",
        size, largest_exact_sum));
  }
  if (!(size <= largest_float_sum)) {
    throw InputError(
        fmt::format("the costs are too large: the terms of a solution may add up to more than {:g}. Scale them down, "
                    "and use \"inf\" to forbid an element or a pair",
                    largest_float_sum));
  }
  // Near the end of the range of doubles, squares and rounding allowances would be lost to underflow.
  constexpr double smallest_scale = 1e-100;
  if (numbers.largest > 0 && numbers.largest < smallest_scale) {
    throw InputError(
        fmt::format("the costs are too small: the largest is {:.3g}, below the limit of {:g}. Scale them up",
                    numbers.largest, smallest_scale));
  }
}

}  // namespace

Prepared prepare(const Problem& problem, Meter&& meter, int solutions) {
  validate(problem);
  meter.tick(element_count(problem.x.family));
  const double sign = sign_of(problem);
  bool contradictory = false;
  Part x = make_part(problem.x, problem.remainders.x, sign, contradictory, meter);
  meter.tick(x.size());
  std::optional<Part> y;
  if (problem.y) y = make_part(*problem.y, problem.remainders.y, sign, contradictory, meter);
  meter.tick(y ? y->size() : 0);
  auto q = make_coupling(problem.interaction, x.size(), y ? y->size() : x.size(), sign, &meter);
  Rows rows = rows_of(problem);
  if (!rows.empty() && q->mass().negative == 0) {
    hand_over_caps(x, 0, rows);
    if (y) hand_over_caps(*y, 1, rows);
  }
  double offset = sign * problem.offset;
  const double offset_remainder = absorb(offset, sign * problem.remainders.offset);
  Instance instance(std::move(x), std::move(y), std::move(q), offset, problem.sense, std::move(rows), solutions,
                    offset_remainder);
  require_workable(instance.numbers());
  contradictory = contradictory || includes_forbidden_element(instance);
  return {std::move(instance), contradictory};
}

}  // namespace copic
