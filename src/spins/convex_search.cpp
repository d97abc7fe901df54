#include "spins/convex_search.hpp"

#include <cmath>

namespace copic {
namespace {

constexpr int convex_dives = 48;
/// A dive takes a child by this power of its room, which is about how its search grows.
constexpr double growth_power = 6;
/// Once the steps are spent, parts with less than this part of the first room are still searched, up to so many times
/// the steps.
constexpr double small_room_part = 0.5;
constexpr int most_overrun = 3;
/// A place scores the rise of its far child, up to the room, and so many times that of its near one.
constexpr double near_weight = 8;

}  // namespace

bool ConvexSearch::load(const ReducedGraph& reduced) {
  graph_ = &reduced.graph();
  if (!form_.load(reduced)) return false;
  const int places = form_.places();
  const int stride = form_.covariance().columns();
  const auto entries = form_.covariance().values();
  tables_.resize(places + 1);
  tables_[0] = {indices(places), stride, 0, {entries.begin(), entries.end()}};
  for (int& node : tables_[0].nodes) ++node;
  levels_.assign(places + 1, {form_.mean(), std::vector<double>(stride), std::vector<double>(stride)});
  columns_.clear();
  for (const Level& level : levels_) columns_.push_back(level.column.data());
  scores_.resize(stride);
  weights_.resize(places);
  return true;
}

void ConvexSearch::begin(const SpinBound::Client& client) {
  client_ = &client;
  level_ = client.level();
  signs_.assign(graph_->nodes, 0);
  signs_[0] = 1;
  levels_[0].mean = form_.mean();
  for (int i = 0; i < form_.places(); ++i) levels_[0].variance[i] = form_.covariance()(i, i);
}

double ConvexSearch::rise_by(int depth, int place, double sign) const {
  const double step = (sign - levels_[depth].mean[place]) / std::sqrt(levels_[depth].variance[place]);
  return step * step;
}

int ConvexSearch::choose_place(const Table& table, int depth, double room) {
  const int size = length(table.nodes);
  meter_.tick(60 + 2 * size);
  const double* mean = levels_[depth].mean.data();
  const double* variance = levels_[depth].variance.data();
  for (int i = 0; i < size; ++i) {
    const double precision = 1 / variance[i];
    const double far = std::abs(mean[i]) + 1;
    scores_[i] = std::min(precision * far * far, room) + near_weight * precision * (far - 2) * (far - 2);
  }
  int best = 0;
  while (signs_[table.nodes[best]] != 0) ++best;
  for (int i = best + 1; i < size; ++i) best = scores_[i] > scores_[best] ? i : best;
  ensure(variance[best] > 0 && signs_[table.nodes[best]] == 0, "an open place has a variance");
  return best;
}

void ConvexSearch::find_row(const Table& table, int depth, int place, double* row) {
  const int count = depth - table.depth;
  meter_.tick(20 + count + table.stride * (3 + count) / 8);
  std::copy_n(&table.entries[place * table.stride], table.stride, row);
  for (int k = 0; k < count; ++k) weights_[k] = -columns_[table.depth + k][place];
  combine_(&columns_[table.depth], weights_.data(), count, table.stride, row);
}

void ConvexSearch::find_column(const Table& table, int depth, int place) {
  double* column = levels_[depth].column.data();
  find_row(table, depth, place, column);
  const double factor = 1 / std::sqrt(levels_[depth].variance[place]);
  for (int i = 0; i < table.stride; ++i) column[i] *= factor;
}

void ConvexSearch::decide(const Table& table, int depth, int place, double sign) {
  const Level& own = levels_[depth];
  Level& next = levels_[depth + 1];
  const int size = length(table.nodes);
  meter_.tick(20 + size);
  const double step = (sign - own.mean[place]) / std::sqrt(own.variance[place]);
  for (int i = 0; i < size; ++i) next.mean[i] = own.mean[i] + step * own.column[i];
  for (int i = 0; i < size; ++i) next.variance[i] = own.variance[i] - own.column[i] * own.column[i];
  next.variance[place] = infinity;
  signs_[table.nodes[place]] = static_cast<std::int8_t>(sign);
}

void ConvexSearch::condense(const Table& table, int depth, int number) {
  std::vector<int> kept = indices(length(table.nodes));
  std::erase_if(kept, [&](int i) { return signs_[table.nodes[i]] != 0; });
  Table& smaller = tables_[number];
  smaller.stride = kernels::sdp_padded(length(kept));
  smaller.depth = depth;
  smaller.nodes.clear();
  smaller.entries.assign(kept.size() * smaller.stride, 0);
  Level& level = levels_[depth];
  meter_.tick(smaller.stride * smaller.stride);
  for (int k = 0; k < length(kept); ++k) {
    smaller.nodes.push_back(table.nodes[kept[k]]);
    level.mean[k] = level.mean[kept[k]];
    level.variance[k] = level.variance[kept[k]];
    find_row(table, depth, kept[k], scores_.data());
    for (int j = 0; j < length(kept); ++j) smaller.entries[k * smaller.stride + j] = scores_[kept[j]];
  }
}

void ConvexSearch::offer() {
  meter_.tick(5 * length(graph_->edges));
  const double error = rounding_error(4, graph_->mass() + std::abs(graph_->constant));
  outcome_.lowest_offered = std::min(outcome_.lowest_offered, graph_->value(signs_) - error);
  client_->offer(signs_);
  level_ = client_->level();
}

void ConvexSearch::leave(double rise) {
  Part& part = outcome_.left.emplace_back(Part{{}, form_.bound_after(rise)});
  for (int v = 1; v < length(signs_); ++v) {
    if (signs_[v] != 0) part.ties.push_back({v, 0, signs_[v]});
  }
}

void ConvexSearch::visit(int table_number, int depth, double rise, std::int64_t since) {
  const int open = form_.places() - depth;
  if (open == 0) return offer();
  // Condensing costs as much as a node for each open place.
  if (++outcome_.nodes - since > open && depth > tables_[table_number].depth + 2) {
    condense(tables_[table_number], depth, table_number + 1);
    ++table_number;
    since = outcome_.nodes;
  }
  const Table& table = tables_[table_number];
  const int place = choose_place(table, depth, room_at(rise));
  const double near = levels_[depth].mean[place] > 0 ? 1 : -1;
  if (room_at(rise + rise_by(depth, place, near)) < 0) return;
  find_column(table, depth, place);
  for (const double sign : {-near, near}) {
    const double own = rise + rise_by(depth, place, sign);
    if (room_at(own) < 0) continue;
    decide(table, depth, place, sign);
    const bool is_small = room_at(own) < small_room_part * room_at(0);
    if (meter_.steps() - start_ < (is_small ? most_overrun : 1) * steps_) {
      visit(table_number, depth + 1, own, sign == near ? since : outcome_.nodes);
    } else {
      leave(own);
    }
  }
  signs_[table.nodes[place]] = 0;
}

ConvexSearch::Outcome ConvexSearch::search(const SpinBound::Client& client, std::int64_t steps) {
  outcome_ = {form_.bound_after(0)};
  begin(client);
  dive(true);
  begin(client);
  start_ = meter_.steps();
  steps_ = steps;
  if (room_at(0) >= 0) visit(0, 0, 0, 0);
  return std::move(outcome_);
}

/// Knuth's estimate, with importance sampling.
double ConvexSearch::dive(bool is_greedy) {
  const Table& table = tables_[0];
  double rise = 0;
  double alike = 1;
  double total = 0;
  for (int depth = 0; depth < form_.places(); ++depth) {
    const double room = room_at(rise);
    const int place = choose_place(table, depth, std::max(room, 0.0));
    total += alike * (200 + 6 * (form_.places() - depth));
    const double near = levels_[depth].mean[place] > 0 ? 1 : -1;
    const double near_room = room_at(rise + rise_by(depth, place, near));
    const double far_room = room_at(rise + rise_by(depth, place, -near));
    if (near_room < 0) return total;
    const double odds = is_greedy || !(far_room > 0) ? 0 : std::pow(std::min(1.0, far_room / near_room), growth_power);
    const bool goes_far = random_.unit() * (1 + odds) < odds;
    alike *= (1 + odds) / (goes_far ? odds : 1);
    rise += rise_by(depth, place, goes_far ? -near : near);
    find_column(table, depth, place);
    decide(table, depth, place, goes_far ? -near : near);
  }
  offer();
  return total;
}

double ConvexSearch::estimate_steps(const SpinBound::Client& client, double most) {
  double total = 0;
  for (int k = 0; k < convex_dives && total < most; ++k) {
    begin(client);
    total += dive(false) / convex_dives;
  }
  return total;
}

}  // namespace copic
