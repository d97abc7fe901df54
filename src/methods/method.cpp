#include "methods/method.hpp"

namespace copic {

Plan in_either_order(const Instance& instance, const std::function<Plan(const Instance&)>& plan) {
  ensure(!instance.tied(), "only independent sides are exchanged");
  Plan given = plan(instance);
  Plan swapped = plan(instance.swapped());
  return swapped.applies() && (!given.applies() || swapped.steps < given.steps) ? swapped : given;
}

}  // namespace copic
