#include "support/draw.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/brute_force.hpp"
#include "support/trees.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

/// An oracle that is exact, or has only a weak bound, or ignores the fixings.
Custom custom_family(const Explicit& list, int style) {
  const auto minimize = [list, style](std::span<const double> cost, std::span<const Fix> fix) {
    OracleAnswer answer;
    Side side{list};
    for (int e = 0; e < list.size && style != 2; ++e) {
      if (fix[e] != Fix::open) (fix[e] == Fix::in ? side.include : side.exclude).push_back(e);
    }
    for (const Member& member : members(side)) {
      if (!answer.member || sum_over(cost, member) < sum_over(cost, *answer.member)) answer.member = member;
    }
    if (style == 1 && answer.member) answer = {members(side)[0], sum_over(cost, *answer.member) - 2};
    return answer;
  };
  return {list.size, minimize, [list](std::span<const int> x) { return is_member(list, {x.begin(), x.end()}); }};
}

/// A laminar matroid: at most two of the even elements, and at most `rank` in all.
Matroid laminar_matroid(int size, int rank) {
  return {size, [rank](std::span<const int> x) {
            return length(x) <= rank && std::count_if(x.begin(), x.end(), [](int e) { return e % 2 == 0; }) <= 2;
          }};
}

Partition draw_partition(Draw& draw, int size, bool ranged) {
  const int blocks = draw.between(1, std::max(3, size / 4));
  Partition f;
  for (int e = 0; e < size; ++e) f.block.push_back(draw.below(blocks));
  for (int b = 0; b < blocks; ++b) {
    const auto held = static_cast<int>(std::count(f.block.begin(), f.block.end(), b));
    f.lower.push_back(draw.between(0, ranged ? held / 2 : held));
    if (ranged) f.upper.push_back(draw.between(f.lower.back(), held));
  }
  if (ranged)
    f.k = draw.between(std::accumulate(f.lower.begin(), f.lower.end(), 0),
                       std::accumulate(f.upper.begin(), f.upper.end(), 0));
  return f;
}

int draw_divisor(Draw& draw, int number) {
  int divisor = 0;
  do divisor = draw.between(1, std::max(number, 1));
  while (number % divisor != 0);
  return divisor;
}

}  // namespace

Draw::Draw(int seed)
    : Random(seed),
      top(pick<int>({1, 3, 20, 1000})),
      step(pick<double>({1, 1, 1, 0.1})),
      n(pick<int>({0, 1, 2, 4, 5, 6, 6, 7, 8, 8})) {}

std::vector<double> Draw::vector(int size, int sign) {
  std::vector<double> values(size);
  for (double& value : values) value = step * between(sign > 0 ? 0 : -top, sign < 0 ? 0 : top);
  return values;
}

Matrix Draw::matrix(int rows, int columns, int sign) {
  return Matrix::from_values(rows, columns, vector(rows * columns, sign));
}

Member Draw::subset(int size, double density) {
  Member chosen = indices(size);
  std::erase_if(chosen, [&](int) { return !chance(density); });
  shuffle(chosen);
  return chosen;
}

Graph Draw::graph(int nodes, int edges) {
  Graph result{nodes};
  for (int e = 0; e < edges; ++e) {
    const int from = below(nodes);
    result.edges.push_back({from, chance(0.05) ? from : (from + between(1, nodes - 1)) % nodes});
  }
  return result;
}

Graph Draw::connected_graph(int nodes, int edges) {
  Graph result = graph(nodes, edges - nodes + 1);
  for (int v = 1; v < nodes; ++v) result.edges.push_back({below(v), v});
  shuffle(result.edges);
  return result;
}

Family Draw::family(Kind kind, int size) {
  const int nodes = between(2, std::max(5, size / 2));
  const int source = below(nodes);
  const int target = (source + between(1, nodes - 1)) % nodes;
  Explicit list{size};
  for (int k = between(1, 6); k > 0; --k) list.sets.push_back(subset(size, unit()));
  switch (kind) {
    case Kind::free:
      return Free{size};
    case Kind::uniform:
      return Uniform{size, between(0, size)};
    case Kind::partition:
    case Kind::ranged:
      return draw_partition(*this, size, kind == Kind::ranged);
    case Kind::tree:
      return SpanningTree{graph(nodes, size)};
    case Kind::own_matroid:
      return laminar_matroid(size, between(0, 4));
    case Kind::matching:
      return Matching{graph(nodes + 1, size)};
    case Kind::listed:
      return list;
    case Kind::custom:
      return custom_family(list, below(3));
    case Kind::path:
      return Path{graph(nodes, size), source, chance(0.03) ? source : target, chance(0.4)};
    case Kind::cut:
      return chance(0.5) ? Cut{graph(nodes, size)} : Cut{graph(nodes, size), source, target, chance(0.4)};
    case Kind::tour:
      return Tour{graph(between(3, 4), size), chance(0.3)};
    case Kind::assignment: {
      const int rows = draw_divisor(*this, size);
      return Assignment{rows, size / rows};
    }
    case Kind::cover: {
      SetCover cover{between(0, 5)};
      for (int e = 0; e < size; ++e) cover.sets.push_back(subset(cover.items, 0.4));
      return cover;
    }
    case Kind::independent:
      return IndependentSet{graph(size, size < 2 ? 0 : between(0, 2 * size))};
    case Kind::ordering: {
      int items = 1;
      while (items * (items + 1) / 2 <= size) ++items;
      const int rest = size - items * (items - 1) / 2;
      return rest == 0 ? Family(Ordering{items}) : Product{{{Ordering{items}}, {Free{rest}}}};
    }
    case Kind::linear:
      break;
  }
  LinearMatroid matroid{{}, pick<std::optional<std::int64_t>>({std::nullopt, 2, 3})};
  for (int rows = between(1, 4); rows > 0; --rows) {
    for (auto& value : matroid.matrix.emplace_back(size)) value = between(-1, 2);
  }
  return matroid;
}

Side Draw::side(const Kinds& kinds, int size, int sign) { return {family(pick(kinds), size), vector(size, sign)}; }

void Draw::restrict(Side& side) {
  const auto size = static_cast<int>(element_count(side.family));
  const double density = 0.5 / std::max(size, 4);
  side.include = subset(size, density);
  side.exclude = subset(size, density);
  for (const int e : subset(length(side.cost), density)) side.cost[e] = infinity;
}

Side Draw::product(const Kinds& kinds, int size) {
  Product whole;
  for (int left = size, parts = between(1, 3); parts > 0; --parts) {
    const int own = parts == 1 ? left : between(0, left);
    left -= own;
    whole.parts.push_back(
        {chance(0.1) ? product(kinds, own).family : family(pick(kinds), own), subset(own, 0.03), subset(own, 0.05)});
  }
  return {whole, vector(size)};
}

void Draw::constrain(Problem& problem, int count) {
  const auto some_member = [&](const Side& side) {
    const Result found =
        solve({{side.family, vector(static_cast<int>(element_count(side.family)), 1)}}, {.threads = 1});
    return std::holds_alternative<Free>(side.family) ? subset(static_cast<int>(element_count(side.family)), 0.5)
                                                     : found.x;
  };
  const Solution centre{some_member(problem.x), problem.y ? some_member(*problem.y) : Member()};
  const auto m = static_cast<int>(element_count(problem.x.family));
  const int n = problem.y ? static_cast<int>(element_count(problem.y->family)) : 0;
  const double unit = pick<double>({1, 1, 1, 1.0 / 3});
  const auto weights = [&](int size) {
    Weights list;
    if (chance(0.4)) list.elements = subset(size, 0.6);
    const int listed = list.elements.empty() ? size : length(list.elements);
    list.values = chance(0.4) ? std::vector<double>(listed, 1) : vector(listed, between(0, 1));
    for (double& value : list.values) value *= unit;
    return list;
  };
  for (; count > 0; --count) {
    Constraint& row = problem.constraints.emplace_back();
    const int shape = !problem.y ? 1 : m == n ? pick<int>({1, 2, 3, 4, 4, 7}) : between(1, 3);
    if ((shape & 1) != 0) row.x = weights(m);
    if ((shape & 2) != 0) row.y = weights(n);
    if ((shape & 4) != 0) row.shared = weights(m);
    const double limit =
        constraint_sums(problem, centre).back() + (chance(0.85) ? 0 : pick<double>({-1, 1}) * unit * step);
    const int kind = below(3);
    if (kind != 0) row.min = limit;
    if (kind != 1) row.max = limit;
  }
}

Factors Draw::factors(int m, int n, int rank, int sign) { return {matrix(rank, m, sign), matrix(rank, n, sign)}; }

Interaction Draw::any_form(int m, int n) {
  const int form = m * n == 0 ? 0 : below(5);
  if (form == 1) {
    Sparse sparse;
    for (const double value : vector(m + n)) sparse.entries.push_back({below(m), below(n), value});
    return sparse;
  }
  if (form == 2) {
    const int rows = draw_divisor(*this, m);
    const int columns = draw_divisor(*this, n);
    return Kronecker{matrix(rows, columns), matrix(m / rows, n / columns)};
  }
  if (form == 3) return factors(m, n, between(1, 3));
  if (form == 4 && m == n) return Diagonal{vector(n)};
  return matrix(m, n);
}

Problem Draw::two_sided(const Kinds& first, const Kinds& second) {
  const int other = chance(0.3) ? n : between(0, 7);
  return {side(first, n), side(second, other), any_form(n, other), vector(1)[0],
          pick<Sense>({Sense::minimize, Sense::maximize})};
}

Problem Draw::labelling(int sites, int labels, double density) {
  Partition blocks;
  for (int e = 0; e < sites * labels; ++e) blocks.block.push_back(e / labels);
  for (int site = 0; site < sites; ++site) blocks.lower.push_back(chance(0.8) ? 1 : 0), blocks.upper.push_back(1);
  blocks.k = between(std::reduce(blocks.lower.begin(), blocks.lower.end()), sites);
  Sparse q;
  for (const int pair : subset(sites * sites, density / 2)) {
    for (int cell = 0; cell < labels * labels; ++cell)
      q.entries.push_back({pair / sites * labels + cell / labels, pair % sites * labels + cell % labels, vector(1)[0]});
  }
  Problem problem{{blocks, vector(sites * labels)}, std::nullopt, q};
  if (chance(0.3)) problem.y = Side{blocks, vector(sites * labels)};
  return problem;
}

Problem Draw::tied(const Kinds& kinds) {
  return {side(kinds, n), std::nullopt, any_form(n, n), vector(1)[0], pick<Sense>({Sense::minimize, Sense::maximize})};
}

void for_seeds(int count, const std::function<void(Draw&)>& test) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || defined(COPIC_FEWER_SEEDS)
  count = (count + 7) / 8;  // Sanitized or emulated code is that much slower.
#endif

  for (int seed = 0; seed < count && !::testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Draw draw(seed);
    test(draw);
  }
}

void for_most_seeds(int count, double least_share, const std::function<bool(Draw&)>& test) {
  int drawn = 0;
  int taken = 0;
  for_seeds(count, [&](Draw& draw) {
    ++drawn;
    taken += test(draw) ? 1 : 0;
  });
  EXPECT_GE(taken, least_share * drawn) << "too many draws were skipped";
}

void expect_solves(const Problem& problem, const std::string& method) {
  const Result result = solve(problem, {.method = method, .threads = 1});
  expect_proven(problem, result);
  EXPECT_TRUE(method == "auto" || result.method == method) << result.method;
  if (!result.objective || ::testing::Test::HasFailure()) return;
  expect_same_optimum(solve_with_witness(problem, {.method = method, .threads = 1}, {result.x, result.y}), result);
}

Graph complete_graph(int nodes) {
  Graph graph{nodes};
  for (int u = 0; u < nodes; ++u) {
    for (int v = u + 1; v < nodes; ++v) graph.edges.push_back({u, v});
  }
  return graph;
}

Graph grid_graph(int side) {
  Graph graph{side * side};
  for (int v = 0; v < graph.nodes; ++v) {
    if ((v + 1) % side != 0) graph.edges.push_back({v, v + 1});
    if (v + side < graph.nodes) graph.edges.push_back({v, v + side});
  }
  return graph;
}

Matrix grid_distances(int rows, int columns) {
  Matrix distances = Matrix::zeros(rows * columns, rows * columns);
  for (int u = 0; u < rows * columns; ++u) {
    for (int v = 0; v < rows * columns; ++v)
      distances(u, v) = std::abs(u / columns - v / columns) + std::abs(u % columns - v % columns);
  }
  return distances;
}

Problem assignment_problem(Draw& draw, int n) {
  Problem problem{{Assignment{n, n}}, std::nullopt, draw.matrix(n * n, n * n, draw.between(-1, 1))};
  if (draw.chance(0.6)) {
    Kronecker q{draw.matrix(n, n, draw.below(2)), draw.chance(0.5) ? draw.matrix(n, n)
                                                  : n % 2 == 0     ? grid_distances(2, n / 2)
                                                                   : grid_distances(1, n)};
    for (int k = 0; k < 2 * n && draw.n < 5; ++k) q.left(k / n, k % n) = q.left(k % n, k / n) = 0;
    if (draw.chance(0.5)) std::swap(q.left, q.right);
    problem.interaction = q;
    if (draw.chance(0.6)) return problem;
  } else {
    for (const int cell : draw.subset(n * n * n * n, draw.pick<double>({0, 0.02})))
      std::get<Matrix>(problem.interaction)(cell / n / n, cell % (n * n)) = infinity;
  }
  problem.x.cost = draw.vector(n * n);
  if (draw.chance(0.5)) draw.restrict(problem.x);
  return problem;
}

Matrix written_out(const Problem& problem) {
  Matrix q = Matrix::zeros(static_cast<int>(element_count(problem.x.family)),
                           static_cast<int>(element_count(problem.y.value_or(problem.x).family)));
  for (int i = 0; i < q.rows(); ++i) {
    for (int j = 0; j < q.columns(); ++j) q(i, j) = q_entry(problem.interaction, i, j);
  }
  return q;
}

Problem with_sides_swapped(Problem problem) {
  problem.interaction = written_out(problem).transposed();
  std::swap(problem.x, *problem.y);
  return problem;
}

}  // namespace copic::testing
