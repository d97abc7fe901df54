#include "bounds/tables/table_ascent.hpp"

#include <cmath>

namespace copic {
namespace {

/// In temperatures: a costlier cell is left out of a phase, and a variable's ports or a group's share may be so far off
/// before they are set right without smoothing.
constexpr double costliest_cell = 9;
constexpr double most_imbalance = 4;
/// Keeps all scalings far from overflow.
constexpr double largest_exponent = 20;

}  // namespace

TableAscent::TableAscent(const PairTables& model, Meter& meter)
    : duals{std::vector<double>(model.ports.size() + model.cost.size()), std::vector<double>(model.groups.size())},
      model_(model),
      meter_(meter),
      own_cost_(model.variables()),
      first_link_(model.variables() + 1),
      excess_(model.variables()),
      live_(model.groups.size()),
      scale_(duals.messages.size()) {}

bool TableAscent::load(Fixes fix) {
  meter_.tick(10 * model_.variables() + 4 * length(model_.ports));
  allowed_.assign(model_.variables(), 1);
  for (int e = 0; e < length(fix); ++e) {
    if (fix[e] == Fix::out || model_.cost[e] == infinity) allowed_[e] = 0;
    if (fix[e] != Fix::in) continue;
    for (const int g : model_.groups_of[e]) {
      for (const int v : model_.groups[g]) allowed_[v] = allowed_[v] && v == e ? 1 : 0;
    }
  }
  if (!settle_groups()) return false;
  for (int p = 0; p < length(model_.ports); ++p) {
    const PairTables::Port& port = model_.ports[p];
    double& message = duals.messages[p];
    message = !allowed_[port.variable] ? -infinity : choices_[port.group] == 1 || message == -infinity ? 0 : message;
  }
  links_.clear();
  open_variables_.clear();
  mean_.assign(model_.variables(), 0);
  for (int v = 0; v < model_.variables(); ++v) {
    if (allowed_[v] && choices_[model_.groups_of[v][0]] > 1) link_ports(v);
    first_link_[v + 1] = length(links_);
    mean_[v] = allowed_[v];
  }
  return true;
}

/// A group's last variable is chosen, and rules out those of its other groups.
bool TableAscent::settle_groups() {
  choices_.resize(model_.groups.size());
  const auto is_allowed = [&](int v) { return allowed_[v] != 0; };
  for (bool changed = true; changed;) {
    changed = false;
    meter_.tick(4 * model_.variables());
    open_groups_.clear();
    for (int g = 0; g < length(choices_); ++g) {
      choices_[g] = static_cast<int>(std::ranges::count_if(model_.groups[g], is_allowed));
      if (choices_[g] == 0) return false;
      if (choices_[g] > 1) {
        open_groups_.push_back(g);
        continue;
      }
      const int chosen = *std::ranges::find_if(model_.groups[g], is_allowed);
      for (const int h : model_.groups_of[chosen]) {
        for (const int v : model_.groups[h]) {
          if (v == chosen || !allowed_[v]) continue;
          allowed_[v] = 0;
          changed = true;
        }
      }
    }
  }
  return true;
}

void TableAscent::link_ports(int variable) {
  const int first = length(links_);
  own_cost_[variable] = model_.cost[variable];
  for (const int p : model_.ports_of[variable]) {
    if (choices_[model_.ports[model_.ports[p].across].group] > 1) {
      links_.push_back({p});
    } else {
      duals.messages[p] = row_minimum(p, duals.messages);
      own_cost_[variable] += duals.messages[p];
    }
  }
  if (length(links_) == first) links_.push_back({length(model_.ports) + variable});
  if (!(own_cost_[variable] < infinity)) return rule_out(variable);
  open_variables_.push_back(variable);
}

double TableAscent::row_minimum(int port, const std::vector<double>& messages) const {
  if (port >= length(model_.ports)) return 0;
  const PairTables::Port& row = model_.ports[port];
  const double* cells = &model_.cells[row.row];
  const double* across = &messages[row.across];
  std::array<double, 4> least{infinity, infinity, infinity, infinity};
  int k = 0;
  for (; k + 4 <= row.width; k += 4) {
    for (int lane = 0; lane < 4; ++lane) least[lane] = std::min(least[lane], cells[k + lane] - across[k + lane]);
  }
  for (; k < row.width; ++k) least[0] = std::min(least[0], cells[k] - across[k]);
  return std::min(std::min(least[0], least[1]), std::min(least[2], least[3]));
}

void TableAscent::rule_out(int variable) {
  allowed_[variable] = 0;
  mean_[variable] = 0;
  excess_[variable] = infinity;
  for (const int p : model_.ports_of[variable]) duals.messages[p] = -infinity;
}

/// Spreads the variable's excess evenly over its rows, unless that is nearly so: the smoothed messages are better.
void TableAscent::balance(int variable, double temperature) {
  if (!allowed_[variable]) return;
  const std::span<Link> links = links_of(variable);
  double mismatch = own_cost_[variable];
  for (const int g : model_.groups_of[variable]) mismatch -= duals.shares[g];
  double excess = mismatch;
  double lowest = infinity;
  double highest = -infinity;
  for (Link& link : links) {
    link.sum = row_minimum(link.port, duals.messages);
    const double message = duals.messages[link.port];
    excess += link.sum;
    mismatch += message;
    lowest = std::min(lowest, link.sum - message);
    highest = std::max(highest, link.sum - message);
  }
  if (excess == infinity) return rule_out(variable);
  excess_[variable] = excess;
  if (std::abs(mismatch) < temperature / 100 && highest - lowest < most_imbalance * temperature) return;
  const double part = excess / length(links);
  for (const Link& link : links) duals.messages[link.port] = link.sum - part;
}

/// Moves the share of a group if its cheapest variable is far from free.
void TableAscent::centre(int group, double temperature) {
  const auto cheapest = [&] {
    double least = infinity;
    double room = infinity;
    for (const int v : model_.groups[group]) {
      if (!allowed_[v]) continue;
      least = std::min(least, excess_[v]);
      room = std::min(room, excess_[v] - most_imbalance * temperature * degree(v));
    }
    return least < -temperature ? least : room < infinity && room > 0 ? least : 0;
  };
  if (cheapest() == 0) return;
  meter_.tick(2 * length(model_.cells) / length(model_.groups));
  for (const int v : model_.groups[group]) balance(v, temperature);
  const double shift = cheapest();
  duals.shares[group] += shift;
  for (const int v : model_.groups[group]) {
    if (!allowed_[v]) continue;
    excess_[v] -= shift;
    for (const Link& link : links_of(v)) duals.messages[link.port] += shift / degree(v);
  }
}

void TableAscent::gather_cells(double temperature) {
  const double reach = costliest_cell * temperature;
  const double floor = std::exp(-costliest_cell - 2);
  const auto weight = [&](double reduced) { return std::exp(std::min(-reduced / temperature, largest_exponent)); };
  cells_.clear();
  for (const int g : open_groups_) live_[g].clear();
  for (const int v : open_variables_) {
    const bool is_live = allowed_[v] && excess_[v] < reach * degree(v);
    mean_[v] = 0;
    for (const Link& link : links_of(v)) scale_[link.port] = is_live ? 1 : 0;
    if (!is_live) continue;
    for (const int g : model_.groups_of[v]) live_[g].push_back(v);
    for (Link& link : links_of(v)) {
      const double message = duals.messages[link.port];
      link.begin = link.end = length(cells_);
      link.floor = link.port < length(model_.ports) ? floor : floor + weight(-message);
      if (link.port >= length(model_.ports)) continue;
      const PairTables::Port& port = model_.ports[link.port];
      for (int k = 0; k < port.width; ++k) {
        const double reduced = model_.cells[port.row + k] - duals.messages[port.across + k] - message;
        if (reduced < reach) cells_.push_back({port.across + k, static_cast<float>(weight(reduced))});
      }
      link.end = length(cells_);
      meter_.tick(port.width + 12 * (link.end - link.begin));
    }
  }
}

/// Gives each variable's rows the same sum, and the group a sum of 1. Returns the rise of its share, in temperatures.
double TableAscent::scale_group(int group) {
  double total = 0;
  double slope = 0;
  for (const int v : live_[group]) {
    double product = 1;
    double logarithm = 0;
    for (Link& link : links_of(v)) {
      double sum = link.floor;
      for (int c = link.begin; c < link.end; ++c) sum += cells_[c].weight * scale_[cells_[c].across];
      link.sum = sum;
      product *= sum * scale_[link.port];
      if (product >= 1e-100 && product <= 1e100) continue;
      logarithm += std::log(product);
      product = 1;
    }
    const int count = degree(v);
    mean_[v] = count == 1 && logarithm == 0 ? product : std::exp((logarithm + std::log(product)) / count);
    total += mean_[v];
    slope += mean_[v] / count;
  }
  if (!(total > 0)) return 0;
  const double rise = -std::log(total) * total / slope;
  double factor = 0;
  for (int count = 0; const int v : live_[group]) {
    if (count != degree(v)) factor = std::exp(std::min(rise / degree(v), largest_exponent));
    count = degree(v);
    mean_[v] *= factor;
    for (const Link& link : links_of(v)) scale_[link.port] = std::clamp(mean_[v] / link.sum, 1e-30, 1e30);
  }
  return rise;
}

TableAscent::Phase TableAscent::ascend(double temperature, int sweeps) {
  const double width = 1.0 * length(model_.cells) / std::max(1, length(model_.ports));
  meter_.tick(static_cast<std::int64_t>((20 + width) * length(links_)));
  for (const int v : open_variables_) balance(v, temperature);
  for (const int g : open_groups_) centre(g, temperature);
  gather_cells(temperature);
  std::int64_t sweep_steps = length(cells_) * length(model_.groups_of[0]);
  for (const int g : open_groups_) {
    for (const int v : live_[g]) sweep_steps += 10 + 6 * degree(v);
  }
  Phase phase{0, 0};
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    meter_.tick(sweep_steps + 20 * length(open_groups_));
    phase.drift = 0;
    for (int k = 0; k < length(open_groups_); ++k) {
      const int g = open_groups_[sweep % 2 == 0 ? k : length(open_groups_) - 1 - k];
      const double rise = temperature * scale_group(g);
      duals.shares[g] += rise;
      phase.drift += rise;
    }
  }
  for (const int v : open_variables_) {
    if (mean_[v] == 0) continue;
    for (const Link& link : links_of(v)) duals.messages[link.port] += temperature * std::log(scale_[link.port]);
    phase.blur -= temperature * degree(v) * mean_[v] * std::log(std::min(1.0, mean_[v]));
  }
  return phase;
}

std::vector<char> TableAscent::decode() {
  std::vector<char> kept = allowed_;
  scratch_ = duals.messages;
  const auto drop = [&](int v) {
    kept[v] = 0;
    for (const int p : model_.ports_of[v]) scratch_[p] = -infinity;
  };
  meter_.tick(5 * length(links_) + length(cells_));
  for (const int v : open_variables_) {
    if (mean_[v] == 0) drop(v);
  }
  for (const int g : open_groups_) {
    std::pair<double, int> cheapest{infinity, -1};
    for (const int v : live_[g]) {
      if (!kept[v]) continue;
      double cost = 0;
      for (const Link& link : links_of(v)) cost += row_minimum(link.port, scratch_) - scratch_[link.port];
      if (cheapest.second < 0 || cost < cheapest.first) cheapest = {cost, v};
    }
    const int best = cheapest.second;
    if (best < 0) continue;
    for (const int h : model_.groups_of[best]) {
      for (const int v : live_[h]) {
        if (v != best) drop(v);
      }
    }
  }
  return kept;
}

/// Each message becomes the least of its row, so that no cell is left with a negative cost. A group's slack is 1 less
/// its elements, so its price goes to the constant and is taken from theirs.
///
/// A term is rounded once as two products share a cell, once as the later side's message, once for each port of its
/// variable, and once for each group of it that has a slack; or in the constant's Sum. Each side of a table brings a
/// solution at most 3 messages: that of its element, and that of the slack both in the constant and in the price.
void TableAscent::find_prices(Prices& prices) {
  scratch_ = duals.messages;
  prices.of_variables = model_.cost;
  prices.size = 0;
  double largest = 0;
  std::int64_t steps = 3 * model_.variables();
  for (int p = 0; p < length(model_.ports); ++p) {
    const PairTables::Port& port = model_.ports[p];

    steps += allowed_[port.variable] ? 8 + port.width : 2;
    const double least = allowed_[port.variable] ? row_minimum(p, scratch_) : infinity;
    prices.of_variables[port.variable] += least;
    scratch_[p] = least < infinity ? least : -infinity;
    if (least < infinity) largest = std::max(largest, std::abs(least));
    if (p + 1 < length(model_.ports) && port.across == model_.ports[p + 1].across) continue;
    prices.size += 3 * largest;
    largest = 0;
  }
  meter_.tick(steps);
  Sum constant;
  for (int v = 0; v < model_.variables(); ++v) {
    double& price = prices.of_variables[v];
    if (!allowed_[v]) price = infinity;
    if (v < model_.elements() || price == infinity) continue;
    constant.add(price);
    for (const int e : model_.groups[model_.groups_of[v][0]]) prices.of_variables[e] -= e == v ? 0 : price;
  }
  prices.constant = constant.value();
}

}  // namespace copic
