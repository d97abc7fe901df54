#include "search/search.hpp"

namespace copic {

WalkerFactory choose_walker(Structure& structure, Meter& meter) {
  const Instance& instance = structure.instance();
  if (auto walkers = flip_responses(instance, meter)) return walkers;
  if (auto walkers = flip_search(structure, meter)) return walkers;
  if (auto walkers = swap_tabu(instance)) return walkers;
  if (auto walkers = move_tabu(instance, meter)) return walkers;
  return noisy_responses(instance);
}

double forbidden_penalty(const Instance& instance) {
  const double largest = instance.numbers().largest;
  return largest > 0 ? 4 * largest * (1 + instance.y().system->largest_member()) : 1;
}

}  // namespace copic
