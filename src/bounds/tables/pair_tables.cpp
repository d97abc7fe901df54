#include "bounds/tables/pair_tables.hpp"

#include <cmath>
#include <unordered_map>

#include "analysis/outliers.hpp"

namespace copic {
namespace {

void add_groups(PairTables& model, const Part& side, int first, std::vector<char>& may_be_empty) {
  for (Count& count : side.system->counts(std::vector<Fix>(side.size(), Fix::open))) {
    if (count.most != 1 || count.elements.empty()) continue;
    for (int& e : count.elements) e += first;
    for (const int v : count.elements) model.groups_of[v].push_back(length(model.groups));
    model.groups.push_back(sorted(std::move(count.elements)));
    may_be_empty.push_back(count.least == 0 ? 1 : 0);
  }
}

bool share_a_group(const PairTables& model, int u, int v) {
  return std::ranges::find_first_of(model.groups_of[u], model.groups_of[v]) != model.groups_of[u].end();
}

/// Of two groups, and the same in either order.
std::int64_t pair_key(int g, int h) { return std::int64_t{std::min(g, h)} << 32 | std::max(g, h); }

/// Each product goes to the pair of groups that could take the most products.
std::vector<std::array<int, 2>> homes_of(const PairTables& model, std::span<const Entry> products, Meter& meter) {
  std::unordered_map<std::int64_t, int> counts;
  const auto for_each_pair = [&](const Entry& product, auto visit) {
    for (const int g : model.groups_of[product.row]) {
      for (const int h : model.groups_of[product.column]) {
        meter.tick(15);
        visit(g, h, counts[pair_key(g, h)]);
      }
    }
  };
  for (const Entry& product : products) for_each_pair(product, [](int /*g*/, int /*h*/, int& count) { ++count; });
  std::vector<std::array<int, 2>> homes(products.size());
  for (int t = 0; t < length(products); ++t) {
    int most = 0;
    for_each_pair(products[t], [&](int g, int h, int count) {
      if (count > most) homes[t] = {g, h};
      most = std::max(most, count);
    });
  }
  return homes;
}

void add_table(PairTables& model, std::array<int, 2> pair, Meter& meter) {
  const std::array first{length(model.ports), length(model.ports) + length(model.groups[pair[0]])};
  for (const int side : {0, 1}) {
    const Member& across = model.groups[pair[1 - side]];
    for (const int u : model.groups[pair[side]]) {
      meter.tick(10 + 4 * length(across));
      model.ports_of[u].push_back(length(model.ports));
      model.ports.push_back({u, pair[side], first[1 - side], length(across), model.cells.size()});
      for (const int v : across) model.cells.push_back(u != v && share_a_group(model, u, v) ? infinity : 0);
    }
  }
}

void add_product(PairTables& model, const Entry& product, std::array<int, 2> home, int first_port) {
  const auto place = [&](int group, int v) {
    return static_cast<int>(std::ranges::lower_bound(model.groups[group], v) - model.groups[group].begin());
  };
  const int a = place(home[0], product.row);
  const int b = place(home[1], product.column);
  const PairTables::Port& first = model.ports[first_port];
  const bool in_order = first.group == home[0];
  model.cells[model.ports[(in_order ? first_port : first.across) + a].row + b] += product.value;
  model.cells[model.ports[(in_order ? first.across : first_port) + b].row + a] += product.value;
}

}  // namespace

std::shared_ptr<const PairTables> PairTables::of(const Instance& instance, const SparseCoupling& q, double most_cells,
                                                 Meter& meter) {
  PairTables model;
  model.cost = instance.x().cost;
  model.starts[1] = model.variables();
  if (!instance.tied()) model.cost.insert(model.cost.end(), instance.y().cost.begin(), instance.y().cost.end());
  model.starts[2] = model.variables();
  meter.tick(30 * model.elements());
  model.groups_of.resize(model.elements());
  std::vector<char> may_be_empty;
  add_groups(model, instance.x(), 0, may_be_empty);
  if (!instance.tied()) add_groups(model, instance.y(), model.starts[1], may_be_empty);
  if (std::ranges::any_of(model.groups_of, &Member::empty)) return nullptr;
  for (int g = 0; g < length(model.groups); ++g) {
    if (!may_be_empty[g]) continue;
    model.groups[g].push_back(model.variables());
    model.groups_of.push_back({g});
    model.cost.push_back(0);
  }
  model.ports_of.resize(model.variables());

  std::vector<Entry> products;
  std::vector<double> sample;
  for (const Entry& entry : q.all()) {
    const int column = entry.column + (instance.tied() ? 0 : model.starts[1]);
    if (entry.row == column) model.cost[column] += entry.value;
    if (share_a_group(model, entry.row, column)) continue;
    products.push_back({entry.row, column, entry.value});
    if (entry.value < infinity) sample.push_back(entry.value);
  }
  if (sample.empty()) sample = instance.x().cost;
  const double typical = typical_size(std::move(sample));
  model.typical_cost = typical > 1e-200 ? typical : 1;
  const auto homes = homes_of(model, products, meter);
  std::unordered_map<std::int64_t, int> first_ports;
  for (int t = 0; t < length(products); ++t) {
    meter.tick(40);
    const auto [g, h] = homes[t];
    const auto [table, is_new] = first_ports.try_emplace(pair_key(g, h), length(model.ports));
    if (is_new) most_cells -= 1.0 * length(model.groups[g]) * length(model.groups[h]);
    if (most_cells < 0) return nullptr;
    if (is_new) add_table(model, homes[t], meter);
    add_product(model, products[t], homes[t], table->second);
  }
  return std::make_shared<const PairTables>(std::move(model));
}

}  // namespace copic
