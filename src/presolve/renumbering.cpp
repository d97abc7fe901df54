#include "presolve/renumbering.hpp"

#include <string_view>
#include <unordered_map>

#include "core/exact_costs.hpp"
#include "core/products.hpp"

namespace copic {
namespace {

constexpr std::int64_t most_moved_entries = 20'000'000;

using Places = std::vector<Renumbering::Place>;

int size_of(const Side& side) { return static_cast<int>(element_count(side.family)); }

bool keeps_places(const Renumbering& plan) {
  for (int side = 0; side < length(plan.places); ++side) {
    if (length(plan.places[side]) != size_of(plan.sides[side])) return false;
    for (int e = 0; e < length(plan.places[side]); ++e) {
      if (plan.places[side][e].side != side || plan.places[side][e].element != e) return false;
    }
  }
  return true;
}

void move_costs(Costs old, const Places& places, ExactCosts& costs) {
  for (int e = 0; e < std::min(length(old), length(places)); ++e)
    costs.of_side[places[e].side][places[e].element].add(old[e]);
}

void move_side(const Side& old, const Places& places, std::vector<Side>& sides) {
  for (int e = 0; e < length(old.labels); ++e) {
    Side& side = sides[places[e].side];
    side.labels.resize(size_of(side));
    side.labels[places[e].element] = old.labels[e];
  }
  const Filters filters = filters_of(old);
  for (const int e : filters.include) sides[places[e].side].include.push_back(places[e].element);
  for (const int e : filters.exclude) sides[places[e].side].exclude.push_back(places[e].element);
}

Constraint moved(const Constraint& old, const Renumbering& plan) {
  Constraint row{.name = old.name, .min = old.min, .max = old.max};
  for (int side = 0; side < length(plan.places); ++side) {
    for (const auto [e, weight] : terms_of(side == 0 ? old.x : old.y)) {
      Weights& weights = plan.places[side][e].side == 0 ? row.x : row.y;
      weights.values.push_back(weight);
      weights.elements.push_back(plan.places[side][e].element);
    }
  }
  return row;
}

Matrix with_moved_columns(const Matrix& old, const Places& places, const Side& side) {
  Matrix result = Matrix::zeros(old.rows(), size_of(side));
  for (int p = 0; p < old.rows(); ++p) {
    for (int e = 0; e < old.columns(); ++e) result(p, places[e].element) = old(p, e);
  }
  return result;
}

/// Empty if that would round a sum of repeated cells.
std::optional<Matrix> written_out(const Sparse& q, int rows, int columns) {
  Matrix dense = Matrix::zeros(rows, columns);
  for (const auto [i, j, value] : q.entries) {
    const double sum = dense(i, j) + value;
    if (std::isfinite(sum) && lost_in_sum(dense(i, j), value, sum) != 0) return std::nullopt;
    dense(i, j) = sum;
  }
  return dense;
}

/// Where the sides are untied, the diagonal goes into the costs.
std::optional<Interaction> moved(const Problem& problem, const Instance& instance, const Renumbering& plan,
                                 ExactCosts& costs) {
  const bool unties = plan.sides.size() > plan.places.size();
  if (const auto* q = std::get_if<Factors>(&problem.interaction); q && !unties) {
    return Factors{with_moved_columns(q->left, plan.places.front(), plan.sides.front()),
                   with_moved_columns(q->right, plan.places.back(), plan.sides.back())};
  }
  const bool would_round = !instance.q_mass().integral && (std::holds_alternative<Factors>(problem.interaction) ||
                                                           std::holds_alternative<Kronecker>(problem.interaction));
  Meter unlimited;
  auto entries = would_round ? std::nullopt : instance.q().entries(most_moved_entries, unlimited);
  if (!entries) return std::nullopt;
  entries->insert(entries->end(), instance.q().remainders().begin(), instance.q().remainders().end());
  Sparse q;
  for (const auto [i, j, seen] : *entries) {
    const double value = instance.maximizing() ? -seen : seen;
    auto first = plan.places.front()[i];
    auto second = plan.places.back()[j];
    if (first.side > second.side) std::swap(first, second);
    if (unties && i == j) {
      costs.of_side[first.side][first.element].add(value);
    } else {
      q.entries.push_back({first.element, second.element, value});
    }
  }
  const int m = size_of(plan.sides.front());
  const int n = size_of(plan.sides.back());
  if (2.0 * length(q.entries) < 1.0 * m * n) return q;
  if (auto dense = written_out(q, m, n)) return std::move(*dense);
  return q;
}

Solution as_solution(std::vector<Member> members) { return {sorted(members.front()), sorted(members.back())}; }

}  // namespace

Renumbering Renumbering::identity(const Problem& problem) {
  Renumbering plan;
  for (int side = 0; side < (problem.y ? 2 : 1); ++side) {
    const Side& old = side == 0 ? problem.x : *problem.y;
    plan.sides.push_back({old.family});
    Places& places = plan.places.emplace_back(size_of(old));
    for (int e = 0; e < length(places); ++e) places[e] = {side, e};
  }
  return plan;
}

std::optional<Rewrite> renumber(const Problem& problem, const Instance& instance, Renumbering plan) {
  const bool stays = plan.sides.size() == plan.places.size() && keeps_places(plan);
  ExactCosts costs;
  costs.offset.add(problem.offset);
  costs.offset.add(problem.remainders.offset);
  for (int side = 0; side < length(plan.sides); ++side) costs.of_side[side].resize(size_of(plan.sides[side]));
  for (int side = 0; side < length(plan.places); ++side) {
    const Side& old = side == 0 ? problem.x : *problem.y;
    move_side(old, plan.places[side], plan.sides);
    move_costs(old.cost, plan.places[side], costs);
    move_costs(side == 0 ? problem.remainders.x : problem.remainders.y, plan.places[side], costs);
  }
  Problem result{.sense = problem.sense, .name = problem.name};
  for (int r = 0; r < length(problem.constraints); ++r) {
    const Constraint& row = problem.constraints[r];
    if (!stays && !row.shared.values.empty()) return std::nullopt;
    if (plan.absorbed.empty() || !plan.absorbed[r]) result.constraints.push_back(stays ? row : moved(row, plan));
  }
  auto q = stays ? problem.interaction : moved(problem, instance, plan, costs);
  if (!q) return std::nullopt;
  result.interaction = std::move(*q);

  std::vector<Places> origins;
  for (const Side& side : plan.sides) origins.emplace_back(size_of(side), Renumbering::Place{-1, -1});
  for (int side = 0; side < length(plan.places); ++side) {
    for (int e = 0; e < length(plan.places[side]); ++e)
      origins[plan.places[side][e].side][plan.places[side][e].element] = {side, e};
  }
  const auto translate = [](const std::vector<Places>& places, std::size_t count, const Solution& solution) {
    std::vector<Member> members(count);
    for (std::size_t side = 0; side < places.size(); ++side) {
      for (const int e : side == 0 ? solution.x : solution.y) {
        if (places[side][e].side >= 0) members[places[side][e].side].push_back(places[side][e].element);
      }
    }
    return members;
  };
  const auto apply = [=, places = plan.places, slacks = plan.slacks](const Solution& old) {
    std::vector<Member> members = translate(places, origins.size(), old);
    std::vector<std::vector<char>> chosen;
    for (std::size_t side = 0; side < members.size(); ++side)
      chosen.push_back(indicator(length(origins[side]), members[side]));
    for (const Renumbering::Slack& slack : slacks) {
      const auto is_chosen = [&](int e) { return chosen[slack.place.side][e] != 0; };
      if (std::none_of(slack.others.begin(), slack.others.end(), is_chosen))
        members[slack.place.side].push_back(slack.place.element);
    }
    return as_solution(std::move(members));
  };
  const auto undo = [=, count = plan.places.size()](const Solution& found) {
    return as_solution(translate(origins, count, found));
  };
  result.x = std::move(plan.sides[0]);
  if (plan.sides.size() == 2) result.y = std::move(plan.sides[1]);
  costs.store_in(result);
  return Rewrite{std::move(result), apply, undo};
}

Family product_of(std::vector<Family> parts) {
  std::erase_if(parts,
                [](const Family& part) { return std::holds_alternative<Free>(part) && element_count(part) == 0; });
  if (parts.size() == 1) return std::move(parts[0]);
  Product product;
  Partition blocks;
  Free free;
  int with_blocks = 0;
  for (Family& part : parts) {
    const int first = length(blocks.lower);
    if (const auto* uniform = std::get_if<Uniform>(&part)) {
      blocks.block.insert(blocks.block.end(), uniform->size, first);
      blocks.lower.push_back(uniform->k);
      ++with_blocks;
    } else if (const auto* given = std::get_if<Partition>(&part);
               given && (given->upper.empty() || given->upper == given->lower)) {
      for (const int b : given->block) blocks.block.push_back(first + b);
      blocks.lower.insert(blocks.lower.end(), given->lower.begin(), given->lower.end());
      ++with_blocks;
    } else if (const auto* subsets = std::get_if<Free>(&part)) {
      free.size += subsets->size;
    }
    product.parts.push_back({std::move(part)});
  }
  const auto is_free = [](const ProductPart& part) { return std::holds_alternative<Free>(part.family); };
  if (std::all_of(product.parts.begin(), product.parts.end(), is_free)) return free;
  return with_blocks == length(parts) ? Family(std::move(blocks)) : std::move(product);
}

std::vector<CountRow> count_rows(const Instance& instance, int side) {
  std::vector<CountRow> counts;
  // The keys are the bytes of the counts' elements, which stay in place when `counts` grows.
  std::unordered_map<std::string_view, int> number_of;
  number_of.reserve(instance.rows().size());
  for (const Row& row : instance.rows()) {
    const std::vector<Term>& terms = row.terms[side];
    const auto counts_one = [&](const Term& term) {
      return term.weight == terms[0].weight && std::abs(term.weight) == 1;
    };
    if (terms.empty() || !row.is_only_on(side) || !std::all_of(terms.begin(), terms.end(), counts_one)) continue;
    Member elements;
    for (const Term& term : terms) elements.push_back(term.element);
    const auto [place, is_new] = number_of.try_emplace(
        {reinterpret_cast<const char*>(elements.data()), sizeof(int) * elements.size()}, length(counts));
    if (is_new) counts.push_back({std::move(elements), 0, length(terms), {}});
    CountRow& count = counts[place->second];
    const int limit = static_cast<int>(row.allowed);
    terms[0].weight > 0 ? count.upper = std::min(count.upper, limit) : count.lower = std::max(count.lower, -limit);
    count.constraints.push_back(row.constraint);
  }
  std::erase_if(counts, [](const CountRow& count) { return count.lower > count.upper; });
  return counts;
}

}  // namespace copic
