#include "search/neighbours.hpp"

namespace copic {
namespace {

/// Responses get a subproblem for each solution that is wanted, and this many more.
constexpr int spare_nodes = 8;
constexpr std::size_t most_remembered = 20'000;
constexpr double most_moves = 1e7;

}  // namespace

Neighbours::Neighbours(const Instance& instance, Run& run, Meter& meter)
    : instance_(instance), run_(run), meter_(meter) {
  if (instance.tied()) return;
  responses_[0].emplace(instance, run, meter);
  responses_[1].emplace(instance.swapped(), run, meter);
}

bool Neighbours::offer_next() {
  const std::optional<Solution> solution = run_.take_fresh();
  if (!solution) return false;
  meter_.tick(100);
  if (instance_.tied()) {
    offer_moves(solution->x);
    return true;
  }
  for (const int side : {0, 1}) {
    const Member& leader = side == 0 ? solution->x : solution->y;
    std::uint64_t hash = side;
    for (const int e : leader) hash = (hash ^ hash >> 29 ^ e) * 0x9e3779b97f4a7c15ULL + 1;
    if (answered_.size() > most_remembered + 2 * static_cast<std::size_t>(instance_.solutions())) answered_.clear();
    if (answered_.insert(hash).second)
      responses_[side]->offer_all(leader, (side == 0 ? instance_.y() : instance_.x()).fix,
                                  instance_.solutions() + spare_nodes);
  }
  return true;
}

void Neighbours::offer_moves(const Member& x) {
  const SetSystem& system = *instance_.x().system;
  if (!system.has_moves() || (system.cardinality() && 1.0 * length(x) * system.size() > most_moves)) return;
  const Coupling& q = instance_.q();
  instance_.response_costs(x, slope_, meter_);
  instance_.q_transposed().add_rows(x, slope_);
  const double value = instance_.objective(x, x);
  moves_.clear();
  system.moves(x, moves_, meter_);
  for (const Move& move : moves_) {
    meter_.tick(60);
    std::array<Term, 6> changes;
    int count = 0;
    for (int k = 0; k < 3; ++k) {
      if (move.out[k] >= 0) changes[count++] = {move.out[k], -1};
      if (move.in[k] >= 0) changes[count++] = {move.in[k], 1};
    }
    double estimate = value;
    for (const auto [e, sign] : std::span(changes).first(count)) {
      estimate += sign * (slope_[e] + instance_.x().cost[e]);
      for (const auto [f, other] : std::span(changes).first(count)) estimate += sign * other * q.at(e, f);
    }
    // Forbidden pairs may leave no number, and the move is then tried.
    if (estimate > run_.cutoff()) continue;
    Member next = x;
    for (const auto [e, sign] : std::span(changes).first(count)) {
      if (sign > 0) {
        next.push_back(e);
      } else {
        std::erase(next, e);
      }
    }
    meter_.tick(300 + 2 * q.row_steps(length(next)));
    run_.offer(instance_, next, next);
  }
}

}  // namespace copic
