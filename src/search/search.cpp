#include "search/search.hpp"

namespace copic {
namespace {

/// Gives each walk to the one of two walkers that has had fewer steps.
class EitherWalker final : public Walker {
 public:
  EitherWalker(std::unique_ptr<Walker> first, std::unique_ptr<Walker> second, const Meter& meter)
      : walkers_{std::move(first), std::move(second)}, meter_(meter) {}

  void begin(const Member& x, double effort, bool bred) override {
    turn_ = steps_[1] < steps_[0] ? 1 : 0;
    book([&] { return walkers_[turn_]->begin(x, effort, bred), true; });
  }
  bool advance() override {
    return book([&] { return walkers_[turn_]->advance(); });
  }
  Solution best() const override { return walkers_[turn_]->best(); }

 private:
  template <class Step>
  bool book(Step step) {
    best_value_ = infinity;
    const std::int64_t before = meter_.steps();
    const bool goes_on = step();
    steps_[turn_] += meter_.steps() - before;
    best_value_ = walkers_[turn_]->best_value();
    return goes_on;
  }

  std::array<std::unique_ptr<Walker>, 2> walkers_;
  const Meter& meter_;
  std::array<std::int64_t, 2> steps_{};
  int turn_ = 0;
};

WalkerFactory walkers_under_rows(const Instance& instance, Meter& meter) {
  WalkerFactory responses = noisy_responses(instance);
  const WalkerFactory moves = move_tabu(instance, meter);
  if (!moves) return responses;
  return [=](Random& random, Meter& own) {
    return std::make_unique<EitherWalker>(moves(random, own), responses(random, own), own);
  };
}

}  // namespace

WalkerFactory choose_walker(Structure& structure, Meter& meter) {
  const Instance& instance = structure.instance();
  if (!instance.rows().empty()) return walkers_under_rows(instance, meter);
  if (auto walkers = flip_responses(instance, meter)) return walkers;
  if (auto walkers = flip_search(structure, meter)) return walkers;
  if (auto walkers = swap_tabu(instance)) return walkers;
  if (auto walkers = conflict_search(instance, meter)) return walkers;
  if (auto walkers = order_annealing(instance, meter)) return walkers;
  if (auto walkers = move_tabu(instance, meter)) return walkers;
  return noisy_responses(instance);
}

double forbidden_penalty(const Instance& instance) {
  const double largest = instance.numbers().largest;
  return largest > 0 ? 4 * largest * (1 + instance.y().system->largest_member()) : 1;
}

}  // namespace copic
