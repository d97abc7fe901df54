#include "search/search.hpp"

#include <cmath>

#include "search/annealing/annealing.hpp"
#include "search/repairs.hpp"
#include "search/starts.hpp"

namespace copic {
namespace {

/// A walker's share of the steps shrinks by this factor with each record that another sets.
constexpr double disappointment = 0.7;
constexpr double least_share = 0.15;
/// Beyond twice the others' steps and this many, a walk without a record is cut short.
constexpr double spare_steps = 1e5;

/// Gives each walk to the walker that has had the fewest steps for its share. The first is never cut short.
class RivalWalkers final : public Walker {
 public:
  RivalWalkers(const std::vector<WalkerFactory>& factories, Random& random, Meter& meter) : meter_(meter) {
    for (const WalkerFactory& factory : factories) rivals_.push_back({factory(random, meter)});
  }

  void begin(const Member& x, double effort, bool bred) override {
    if (turn_) judge_walk();
    turn_ = &*std::ranges::min_element(rivals_, {}, &Rival::clock);
    book([&] { return turn_->walker->begin(x, effort, bred), true; });
  }
  bool advance() override {
    const bool is_overdue = turn_ != rivals_.data() && turn_->clock > 2 * rivals_[0].clock + spare_steps;
    return !(is_overdue && !(best_value_ < record_)) && book([&] { return turn_->walker->advance(); });
  }
  Solution best() const override { return turn_->walker->best(); }

 private:
  struct Rival {
    std::unique_ptr<Walker> walker;
    double share = 1;
    double clock = 0;
  };

  template <class Step>
  bool book(Step step) {
    best_value_ = infinity;
    const std::int64_t before = meter_.steps();
    const bool goes_on = step();
    turn_->clock += static_cast<double>(meter_.steps() - before + 1) / turn_->share;
    best_value_ = turn_->walker->best_value();
    return goes_on;
  }
  void judge_walk() {
    if (!(best_value_ + 1e-12 * std::abs(best_value_) < record_)) return;
    record_ = best_value_;
    for (Rival& rival : rivals_)
      rival.share = &rival == turn_ ? 1 : std::max(least_share, rival.share * disappointment);
  }

  std::vector<Rival> rivals_;
  const Meter& meter_;
  Rival* turn_ = nullptr;
  double record_ = infinity;
};

WalkerFactory rivals(std::vector<WalkerFactory> factories) {
  std::erase(factories, nullptr);
  if (factories.size() == 1) return factories[0];
  return [=](Random& random, Meter& meter) { return std::make_unique<RivalWalkers>(factories, random, meter); };
}

/// An oracle copes with a few rows, and with forbidden pairs that join its side, or its part, to another.
bool needs_repairs(const Instance& instance) {
  const bool forbids = instance.q_mass().forbids;
  const bool are_free_sides = !instance.tied() && instance.x().is_free() && instance.y().is_free();
  if (WalkRows::describes_families_of(instance)) return (forbids && !are_free_sides) || !instance.rows().empty();
  return instance.rows().size() > most_rows_for_oracles ||
         (forbids && instance.tied() && !instance.x().system->as<Product>());
}

/// Empty if there are too many forbidden pairs to list.
WalkerFactory repairs(Structure& structure, Meter& meter) {
  const Instance& instance = structure.instance();
  const auto sparse = structure.sparse();
  const auto forbidden = forbidden_pairs(instance, sparse.get(), meter);
  if (!forbidden) return {};
  auto model = std::make_shared<const RepairModel>(
      RepairModel{Interactions(instance, sparse.get(), meter), WalkRows(instance, *forbidden, meter)});
  return (WalkRows::describes_families_of(instance) ? repair_chains : weighted_responses)(std::move(model));
}

WalkerFactory walkers_under_rows(Structure& structure, Meter& meter) {
  const Instance& instance = structure.instance();
  const bool has_few = instance.rows().size() <= most_rows_for_oracles;
  WalkerFactory repairing = needs_repairs(instance) ? repairs(structure, meter) : nullptr;
  WalkerFactory responses = has_few || !repairing ? noisy_responses(instance) : nullptr;
  if (WalkerFactory labels = label_annealing(instance, meter)) return rivals({std::move(labels), std::move(repairing)});
  return rivals({std::move(repairing), move_tabu(instance, meter), std::move(responses)});
}

/// Whether a step of tabu search, which looks at all moves, is dear beside a chain, which looks at one.
bool is_large_and_sparse(Structure& structure) {
  const Instance& instance = structure.instance();
  const int least = instance.x().system->as<Uniform>() ? 2000 : 500;
  return instance.tied() && instance.x().size() >= least && WalkRows::describes_families_of(instance) &&
         structure.sparse() && 20.0 * length(structure.sparse()->all()) < std::pow(instance.x().size(), 2);
}

}  // namespace

void offer_constructed(const Instance& instance, Run& run, Meter& meter) {
  Run::credit("local-search");
  offer_graph_match(instance, run, meter);
  offer_best_line(instance, run, meter);
}

WalkerFactory choose_walker(Structure& structure, Meter& meter) {
  const Instance& instance = structure.instance();
  if (!instance.rows().empty()) return walkers_under_rows(structure, meter);
  WalkerFactory special = flip_responses(instance, meter);
  if (!special) special = flip_search(structure, meter);
  if (!special) special = swap_tabu(instance);
  if (!special) special = conflict_search(instance, meter);
  if (!special) special = order_annealing(instance, meter);
  if (special && !needs_repairs(instance)) return special;
  const bool wants_repairs = needs_repairs(instance) || is_large_and_sparse(structure);
  if (!special) special = move_tabu(instance, meter);
  return rivals({instance.tied() ? label_annealing(instance, meter) : nullptr,
                 wants_repairs ? repairs(structure, meter) : nullptr, annealing(structure, meter),
                 special ? special : noisy_responses(instance)});
}

double size_for_repairs(Structure& structure) {
  const Instance& instance = structure.instance();
  if (!needs_repairs(instance)) return 0;
  const auto sparse = structure.sparse();
  double size = sparse ? length(sparse->all()) : 1.0 * instance.x().size() * instance.y().size();
  size += instance.x().size() + instance.y().size();
  for (const Row& row : instance.rows()) size += row.term_count();
  return size;
}

double forbidden_penalty(const Instance& instance) {
  const double largest = instance.numbers().largest;
  return largest > 0 ? 4 * largest * (1 + instance.y().system->largest_member()) : 1;
}

}  // namespace copic
