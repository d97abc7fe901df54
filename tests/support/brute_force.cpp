#include "support/brute_force.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace copic::testing {
namespace {

int count_of(const auto& list) { return static_cast<int>(list.size()); }

std::vector<Member> subsets(int size) {
  std::vector<Member> all(1);
  for (int e = 0; e < size; ++e) {
    for (int k = 0, known = count_of(all); k < known; ++k) all.emplace_back(Member(all[k])).push_back(e);
  }
  return all;
}

Member everything(int size) {
  Member all;
  for (int e = 0; e < size; ++e) all.push_back(e);
  return all;
}

int forest_size(const Graph& graph, const Member& edges) {
  Member label = everything(graph.nodes);
  int joined = 0;
  for (const int e : edges) {
    const int from = label[graph.edges[e].from];
    const int to = label[graph.edges[e].to];
    joined += from != to;
    std::replace(label.begin(), label.end(), from, to);
  }
  return joined;
}

int column_rank(const LinearMatroid& matroid, const Member& columns) {
  __extension__ using Big = __int128;
  const auto reduce = [&](Big v) { return matroid.modulus ? v % *matroid.modulus : v; };
  std::vector<std::vector<Big>> rows;
  for (const auto& given : matroid.matrix) {
    auto& row = rows.emplace_back();
    for (const int e : columns) row.push_back(reduce(given[e]));
  }
  int rank = 0;
  while (!rows.empty()) {
    const auto lead = rows.back();
    rows.pop_back();
    const auto at = std::find_if(lead.begin(), lead.end(), [](Big v) { return v != 0; }) - lead.begin();
    if (at == std::ssize(lead)) continue;
    ++rank;
    for (auto& row : rows) {
      const Big factor = row[at];
      for (std::size_t j = 0; j < row.size(); ++j) row[j] = reduce(row[j] * lead[at] - lead[j] * factor);
    }
  }
  return rank;
}

bool is_matching(const Graph& graph, const Member& edges) {
  std::set<int> ends;
  for (const int e : edges) ends.insert({graph.edges[e].from, graph.edges[e].to});
  return ends.size() == 2 * edges.size();
}

/// The nodes met when all the edges are followed from the start; empty if they form no single trail.
Member trail(const Graph& graph, Member edges, int start, bool directed) {
  Member met{start};
  while (!edges.empty()) {
    const auto next = std::find_if(edges.begin(), edges.end(), [&](int e) {
      return graph.edges[e].from == met.back() || (!directed && graph.edges[e].to == met.back());
    });
    if (next == edges.end()) return {};
    met.push_back(graph.edges[*next].from + graph.edges[*next].to - met.back());
    edges.erase(next);
  }
  return met;
}

int distinct(const Member& values) { return count_of(std::set(values.begin(), values.end())); }

struct Definition {
  const Member& chosen;
  int count = count_of(chosen);

  bool operator()(const Free& /*free*/) const { return true; }
  bool operator()(const Uniform& f) const { return count == f.k; }
  bool operator()(const Partition& f) const {
    for (int b = 0; b < count_of(f.lower); ++b) {
      const auto taken = std::count_if(chosen.begin(), chosen.end(), [&](int e) { return f.block[e] == b; });
      if (taken < f.lower[b] || taken > (f.upper.empty() ? f.lower : f.upper)[b]) return false;
    }
    return count == f.k.value_or(count);
  }
  bool operator()(const SpanningTree& f) const {
    return count == forest_size(f.graph, chosen) && count == forest_size(f.graph, everything(count_of(f.graph.edges)));
  }
  bool operator()(const LinearMatroid& f) const {
    return count == column_rank(f, chosen) && count == column_rank(f, everything(static_cast<int>(element_count(f))));
  }
  bool operator()(const Assignment& f) const {
    Member rows;
    Member columns;
    for (const int e : chosen) rows.push_back(e / f.columns), columns.push_back(e % f.columns);
    return count == std::min(f.rows, f.columns) && distinct(rows) == count && distinct(columns) == count;
  }
  bool operator()(const Matching& f) const {
    if (!is_matching(f.graph, chosen)) return false;
    const auto all = subsets(count_of(f.graph.edges));
    return std::none_of(all.begin(), all.end(),
                        [&](const Member& m) { return count_of(m) > count && is_matching(f.graph, m); });
  }
  bool operator()(const Path& f) const {
    const Member met = trail(f.graph, chosen, f.source, f.directed);
    return !met.empty() && met.back() == f.target && distinct(met) == count + 1;
  }
  bool operator()(const Tour& f) const {
    const Member met = trail(f.graph, chosen, 0, f.directed);
    return !met.empty() && met.back() == 0 && count == f.graph.nodes && distinct(met) == count;
  }
  bool operator()(const Cut& f) const {
    for (int shore = 1; shore < (1 << f.graph.nodes) - 1; ++shore) {
      const auto holds = [&](int v) { return (shore >> v & 1) != 0; };
      if (f.source && (!holds(*f.source) || holds(*f.target))) continue;
      Member leaving;
      for (int e = 0; e < count_of(f.graph.edges); ++e) {
        const auto [from, to] = f.graph.edges[e];
        if (holds(from) != holds(to) && (holds(from) || !f.directed)) leaving.push_back(e);
      }
      if (leaving == chosen) return true;
    }
    return false;
  }
  bool operator()(const SetCover& f) const {
    Member items;
    for (const int e : chosen) items.insert(items.end(), f.sets[e].begin(), f.sets[e].end());
    return distinct(items) == f.items;
  }
  bool operator()(const IndependentSet& f) const {
    const std::set nodes(chosen.begin(), chosen.end());
    return std::ranges::none_of(f.graph.edges, [&](Edge e) { return nodes.contains(e.from) && nodes.contains(e.to); });
  }
  bool operator()(const Ordering& f) const {
    std::set<std::pair<int, int>> before;
    for (int i = 0, e = 0; i < f.items; ++i) {
      for (int j = i + 1; j < f.items; ++j)
        before.insert(std::ranges::count(chosen, e++) > 0 ? std::pair(i, j) : std::pair(j, i));
    }
    for (const auto& [a, b] : before) {
      for (int c = 0; c < f.items; ++c) {
        if (before.contains({b, c}) && before.contains({c, a})) return false;
      }
    }
    return true;
  }
  bool operator()(const Explicit& f) const {
    const std::set wanted(chosen.begin(), chosen.end());
    return std::any_of(f.sets.begin(), f.sets.end(),
                       [&](const Member& s) { return std::set(s.begin(), s.end()) == wanted; });
  }
  bool operator()(const Product& f) const {
    int first = 0;
    for (const ProductPart& part : f.parts) {
      const auto size = static_cast<int>(element_count(part.family));
      Member own;
      for (const int e : chosen) {
        if (e >= first && e < first + size) own.push_back(e - first);
      }
      const auto holds = [&](int e) { return std::count(own.begin(), own.end(), e) > 0; };
      if (!is_member(part.family, own) || !std::ranges::all_of(part.include, holds) ||
          std::ranges::any_of(part.exclude, holds))
        return false;
      first += size;
    }
    return true;
  }
  bool operator()(const Custom& f) const { return f.contains(chosen); }
  bool operator()(const Matroid& f) const {
    for (int e = 0; e < f.size; ++e) {
      Member larger = chosen;
      larger.push_back(e);
      if (distinct(larger) > count && f.independent(larger)) return false;
    }
    return f.independent(chosen);
  }
};

double tolerance(double value) { return 1e-9 * std::max(1.0, std::abs(value)); }

}  // namespace

bool is_member(const Family& family, const Member& chosen) { return std::visit(Definition{chosen}, family); }

std::vector<Member> members(const Side& side) {
  auto all = subsets(static_cast<int>(element_count(side.family)));
  std::erase_if(all, [&](const Member& m) {
    const auto holds = [&](int e) { return std::binary_search(m.begin(), m.end(), e); };
    return !std::all_of(side.include.begin(), side.include.end(), holds) ||
           std::any_of(side.exclude.begin(), side.exclude.end(), holds) || !is_member(side.family, m);
  });
  return all;
}

double q_entry(const Interaction& interaction, int i, int j) {
  if (const auto* q = std::get_if<Matrix>(&interaction)) return (*q)(i, j);
  if (const auto* q = std::get_if<Diagonal>(&interaction)) return i == j ? q->values[i] : 0;
  if (const auto* q = std::get_if<Kronecker>(&interaction)) {
    return q->left(i / q->right.rows(), j / q->right.columns()) * q->right(i % q->right.rows(), j % q->right.columns());
  }
  double total = 0;
  if (const auto* q = std::get_if<Factors>(&interaction)) {
    for (int p = 0; p < q->left.rows(); ++p) total += q->left(p, i) * q->right(p, j);
    return total;
  }
  for (const Entry& entry : std::get<Sparse>(interaction).entries)
    total += entry.row == i && entry.column == j ? entry.value : 0;
  return total;
}

double interaction_of(const Interaction& interaction, const Member& x, const Member& y) {
  double total = 0;
  for (const int i : x) {
    for (const int j : y) total += q_entry(interaction, i, j);
  }
  return total;
}

double objective_of(const Problem& problem, const Member& x, const Member& y) {
  double total = problem.offset + interaction_of(problem.interaction, x, y);
  for (const int i : x) total += problem.x.cost.empty() ? 0 : problem.x.cost[i];
  for (const int j : y) total += !problem.y || problem.y->cost.empty() ? 0 : problem.y->cost[j];
  return total;
}

bool keeps_constraints(const Problem& problem, const Member& x, const Member& y) {
  const auto sum = [](const Weights& weights, const Member& first, const Member& second) {
    double total = 0;
    for (std::size_t k = 0; k < weights.values.size(); ++k) {
      const int e = weights.elements.empty() ? static_cast<int>(k) : weights.elements[k];
      if (std::count(first.begin(), first.end(), e) > 0 && std::count(second.begin(), second.end(), e) > 0)
        total += weights.values[k];
    }
    return total;
  };
  return std::ranges::all_of(problem.constraints, [&](const Constraint& row) {
    const double total = sum(row.x, x, x) + sum(row.y, y, y) + sum(row.shared, x, y);
    return total >= row.min - 1e-10 && total <= row.max + 1e-10;
  });
}

static void for_each_solution(const Problem& problem,
                              const std::function<void(double, const Member&, const Member&)>& visit) {
  const auto ys = problem.y ? members(*problem.y) : std::vector<Member>(1);
  for (const Member& x : members(problem.x)) {
    for (const Member& listed : ys) {
      const Member& y = problem.y ? listed : x;
      if (!keeps_constraints(problem, x, y)) continue;
      if (const double value = objective_of(problem, x, y); std::isfinite(value)) visit(value, x, y);
    }
  }
}

std::vector<Ranked> all_solutions(const Problem& problem) {
  std::vector<Ranked> all;
  for_each_solution(problem, [&](double value, const Member& x, const Member& y) { all.push_back({value, x, y}); });
  const double sign = problem.sense == Sense::maximize ? -1 : 1;
  std::ranges::sort(all, {}, [sign](const Ranked& solution) { return sign * solution.objective; });
  return all;
}

std::vector<double> all_values(const Problem& problem) {
  std::vector<double> values;
  for_each_solution(problem, [&](double value, const Member& /*x*/, const Member& /*y*/) { values.push_back(value); });
  std::sort(values.begin(), values.end());
  if (problem.sense == Sense::maximize) std::reverse(values.begin(), values.end());
  return values;
}

std::optional<double> optimum(const Problem& problem) {
  const std::vector<double> values = all_values(problem);
  return values.empty() ? std::nullopt : std::optional(values[0]);
}

void expect_proven(const Problem& problem, const Result& result) {
  const auto best = optimum(problem);
  ASSERT_EQ(to_string(result.status), best ? "optimal" : "infeasible") << result.method;
  if (!best) return;
  EXPECT_NEAR(*result.objective, *best, tolerance(*best)) << result.method;
  EXPECT_EQ(result.bound, result.objective);
  EXPECT_LE(result.tolerance.value_or(0), 1e-9 * std::max(1.0, std::abs(*result.objective)));
  EXPECT_NEAR(objective_of(problem, result.x, result.y), *best, tolerance(*best));
  EXPECT_TRUE(is_member(problem.x.family, result.x));
  EXPECT_TRUE(keeps_constraints(problem, result.x, result.y));
  EXPECT_TRUE(problem.y ? is_member(problem.y->family, result.y) : result.x == result.y);
}

void expect_best_listed(const Problem& problem, const Result& result, int count) {
  std::vector<double> best = all_values(problem);
  best.resize(std::min<std::size_t>(best.size(), count));
  ASSERT_EQ(to_string(result.status), best.empty() ? "infeasible" : "optimal") << result.method;
  ASSERT_EQ(result.solutions.size(), best.size()) << result.method;
  std::set<std::pair<Member, Member>> seen;
  for (std::size_t k = 0; k < best.size(); ++k) {
    const auto& [objective, x, y] = result.solutions[k];
    EXPECT_NEAR(objective, best[k], tolerance(best[k])) << result.method << ", place " << k;
    EXPECT_NEAR(objective_of(problem, x, y), best[k], tolerance(best[k]));
    EXPECT_TRUE(seen.emplace(x, y).second);
  }
}

void expect_same_optimum(const Result& a, const Result& b) {
  ASSERT_TRUE(a.status == Status::optimal || a.status == Status::infeasible) << a.method;
  ASSERT_EQ(to_string(a.status), to_string(b.status)) << a.method << " against " << b.method;
  EXPECT_NEAR(a.objective.value_or(0), b.objective.value_or(0), tolerance(a.objective.value_or(0)))
      << a.method << " against " << b.method;
}

}  // namespace copic::testing
