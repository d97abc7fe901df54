#include "bounds/sparse_model.hpp"

#include <cmath>

#include "tools/adjacency.hpp"

namespace copic {
namespace {

/// Covers the forbidden pairs that lie in triangles by maximal cliques. Of a clique at most one is chosen, which its
/// pairs alone do not show a linear bound.
void add_cliques(SparseModel& model, Meter& meter) {
  Graph conflicts{model.size()};
  std::vector<SparseModel::Product*> pairs;
  for (SparseModel::Product& product : model.products) {
    if (product.cost != infinity) continue;
    conflicts.edges.push_back({product.first, product.second});
    pairs.push_back(&product);
  }
  const Adjacency adjacency(conflicts, false);
  std::vector<int> met(model.size());
  std::vector<char> inside(model.size());
  for (const SparseModel::Product* seed : pairs) {
    if (seed->in_clique) continue;
    Member clique;
    const auto add = [&](int v) {
      meter.tick(10 + 6 * length(adjacency.leaving(v)));
      clique.push_back(v);
      inside[v] = 1;
      for (const auto arc : adjacency.leaving(v)) ++met[arc.head];
    };
    add(seed->first);
    add(seed->second);
    for (const auto arc : adjacency.leaving(seed->first)) {
      if (met[arc.head] == length(clique)) add(arc.head);
    }
    SparseModel::Inequality row{{}, 1};
    for (const int v : clique) {
      row.terms.push_back({v, 1});
      for (const auto arc : adjacency.leaving(v)) {
        met[arc.head] = 0;
        if (clique.size() > 2 && inside[arc.head]) pairs[arc.edge]->in_clique = true;
      }
    }
    for (const int v : clique) inside[v] = 0;
    if (clique.size() > 2) model.rows.push_back(std::move(row));
  }
}

void add_rows(SparseModel& model) {
  const Instance& instance = model.instance;
  // Bit 0 says that a shared variable would rather be 0, and bit 1 that it would rather be 1.
  std::vector<int> leaning(instance.x().size());
  for (const Row& given : instance.rows()) {
    if (given.in_oracle) continue;
    SparseModel::Inequality& row = model.rows.emplace_back(SparseModel::Inequality{{}, given.limit});
    const double largest = given.largest();
    double squares = 0;
    for (int list = 0; list < 3; ++list) {
      for (const auto [e, weight] : given.terms[list]) {
        row.terms.push_back({model.starts[list] + e, weight});
        squares += std::pow(weight / largest, 2);
        if (list == Row::shared) leaning[e] |= weight > 0 ? 1 : 2;
      }
    }
    const double count = std::max(1, length(row.terms));
    const double changing = std::clamp(std::min<double>(count, instance.x().system->largest_member()) / 2, 1.0, count);
    if (squares > 0) row.unit = largest * std::sqrt(squares / count * changing);
  }
  for (int e = 0; e < length(leaning); ++e) {
    if (leaning[e] != 0) model.cost.resize(model.starts[2] + leaning.size());
    const int both = model.starts[2] + e;
    if ((leaning[e] & 1) != 0) model.rows.push_back({{{e, 1}, {model.starts[1] + e, 1}, {both, -1}}, 1});
    for (int side = 0; side < 2 && (leaning[e] & 2) != 0; ++side)
      model.rows.push_back({{{model.starts[side] + e, -1}, {both, 1}}, 0});
  }
}

}  // namespace

SparseModel::SparseModel(Instance given, const SparseCoupling& q, Meter& meter)
    : instance(std::move(given)), cost(instance.x().cost) {
  starts[1] = size();
  if (!instance.tied()) cost.insert(cost.end(), instance.y().cost.begin(), instance.y().cost.end());
  starts[2] = size();
  std::vector<Entry> pairs;
  for (const Entry& entry : q.all()) {
    if (!instance.tied()) {
      pairs.push_back(entry);
    } else if (entry.row == entry.column) {
      cost[entry.row] += entry.value;
    } else {
      pairs.push_back({std::min(entry.row, entry.column), std::max(entry.row, entry.column), entry.value});
    }
  }
  const SparseCoupling merged(q.rows(), q.columns(), std::move(pairs), &meter);
  for (const auto [i, j, value] : merged.all()) products.push_back({i, starts[sides() - 1] + j, value});
  add_rows(*this);
  if (instance.tied() && instance.q_mass().forbids) add_cliques(*this, meter);
  std::vector<int> rows_at(size() + 1);
  for (const Inequality& row : rows) {
    for (const Term& term : row.terms) ++rows_at[term.element];
  }
  // A variable's cost gathers a term for each product in its row and in its column of Q, and at most two for each of
  // its rows. The constant and what the multipliers collect are a Sum each. The single steps are: 1 to merge q_ij with
  // q_ji; 1 to split a product's cost, or to price a weight; and 5 to add up the two Sums, the two oracles' bounds, the
  // shared variables and a reduced cost. That leaves 3 for the Sum of the shared variables.
  roundings = 2.0 * merged.sum_roundings(length(products)) + 2.0 * std::ranges::max(rows_at) + 2 * Sum::roundings + 10;
}

}  // namespace copic
