#include "presolve/complements.hpp"

#include <cmath>

#include "copic/error.hpp"
#include "core/exact_costs.hpp"
#include "presolve/prepare.hpp"

namespace copic {
namespace {

constexpr std::int64_t most_complemented_entries = 20'000'000;

/// Puts 1 − z for x in each part of a problem.
class Complementer {
 public:
  Complementer(const Complements& flags, const Problem& problem, const Instance& instance)
      : flags_(flags), problem_(problem), instance_(instance) {}

  std::optional<Problem> without_rows(std::span<const char> absorbed) && {
    result_ = {problem_.x, problem_.y, {}, 0, problem_.sense, problem_.name};
    costs_.offset.add(problem_.offset);
    costs_.offset.add(problem_.remainders.offset);
    move_side(0, result_.x, problem_.remainders.x);
    if (result_.y) move_side(1, *result_.y, problem_.remainders.y);
    if (!move_products() || !move_rows(absorbed)) return std::nullopt;
    costs_.store_in(result_);
    return std::move(result_);
  }

 private:
  bool flips(int side, int e) const { return !flags_[side].empty() && flags_[side][e] != 0; }
  void add_cost(int side, int e, double cost) {
    if (flips(side, e)) costs_.offset.add(cost);
    costs_.of_side[side][e].add(flips(side, e) ? -cost : cost);
  }

  void move_side(int side, Side& own, Costs remainders) {
    const Part& part = side == 0 ? instance_.x() : instance_.y();
    costs_.of_side[side].resize(part.size());
    own.include.clear();
    own.exclude.clear();
    for (int e = 0; e < part.size(); ++e) {
      if (part.fix[e] != Fix::open)
        ((part.fix[e] == Fix::in) != flips(side, e) ? own.include : own.exclude).push_back(e);
      if (part.fix[e] == Fix::out) continue;
      if (e < length(own.cost)) add_cost(side, e, own.cost[e]);
      if (e < length(remainders)) add_cost(side, e, remainders[e]);
    }
  }

  bool move_products() {
    const bool is_computed = std::holds_alternative<Factors>(problem_.interaction) ||
                             std::holds_alternative<Kronecker>(problem_.interaction);
    if (is_computed && !instance_.q_mass().integral) return false;
    Meter unlimited;
    auto entries = instance_.q().entries(most_complemented_entries, unlimited);
    if (!entries) return false;
    entries->insert(entries->end(), instance_.q().remainders().begin(), instance_.q().remainders().end());
    const int y = instance_.tied() ? 0 : 1;
    for (auto& [i, j, value] : *entries) {
      if (std::isinf(value) && (flips(0, i) || flips(y, j))) return false;
      if (instance_.maximizing()) value = -value;
      // (1 − z)·y = y − z·y, and then likewise for y.
      if (flips(0, i)) add_cost(y, j, std::exchange(value, -value));
      if (flips(y, j)) costs_.of_side[0][i].add(std::exchange(value, -value));
    }
    result_.interaction = Sparse{std::move(*entries)};
    return true;
  }

  /// A row that changes is taken in whole numbers, since the tolerance of any other would change with its limit.
  bool move_rows(std::span<const char> absorbed) {
    int last = -1;
    for (const Row& row : instance_.rows()) {
      if (!absorbed.empty() && absorbed[row.constraint]) continue;
      if (!row.terms[Row::shared].empty()) return false;
      const Constraint& old = problem_.constraints[row.constraint];
      Constraint moved{.name = old.name, .max = row.allowed};
      bool changes = false;
      for (const int side : {0, 1}) {
        Weights& weights = side == 0 ? moved.x : moved.y;
        for (const auto [e, weight] : row.terms[side]) {
          weights.elements.push_back(e);
          weights.values.push_back(flips(side, e) ? -weight : weight);
          moved.max -= flips(side, e) ? weight : 0;
          changes = changes || flips(side, e);
        }
      }
      if (changes && row.limit != row.allowed) return false;
      if (std::exchange(last, row.constraint) != row.constraint) {
        result_.constraints.push_back(changes ? moved : old);
      } else if (changes) {
        result_.constraints.back().min = -moved.max;
        if (-moved.max > result_.constraints.back().max) return false;
      }
    }
    return true;
  }

  const Complements& flags_;
  const Problem& problem_;
  const Instance& instance_;
  Problem result_;
  ExactCosts costs_;
};

Member complemented(const Member& member, const std::vector<char>& flags) {
  if (flags.empty()) return member;
  std::vector<char> chosen = flags;
  for (const int e : member) chosen[e] ^= 1;
  return support(chosen);
}

}  // namespace

std::optional<Rewrite> renumber_with(const Complements& complements, const Problem& problem, const Instance& instance,
                                     Renumbering plan) {
  if (support(complements[0]).empty() && support(complements[1]).empty())
    return renumber(problem, instance, std::move(plan));
  const auto between = Complementer(complements, problem, instance).without_rows(std::exchange(plan.absorbed, {}));
  std::optional<Rewrite> rewrite;
  try {
    if (between) rewrite = renumber(*between, prepare(*between).instance, std::move(plan));
  } catch (const InputError&) {
    // The new costs are beyond a limit that the old ones are within.
    return std::nullopt;
  }
  if (!rewrite) return std::nullopt;
  const auto flip = [complements, y = instance.tied() ? 0 : 1](const Solution& solution) {
    return Solution{complemented(solution.x, complements[0]), complemented(solution.y, complements[y])};
  };
  rewrite->apply = [flip, apply = std::move(rewrite->apply)](const Solution& old) { return apply(flip(old)); };
  rewrite->undo = [flip, undo = std::move(rewrite->undo)](const Solution& found) { return flip(undo(found)); };
  return rewrite;
}

}  // namespace copic
