#include "tools/meter.hpp"

namespace copic {

void Meter::report() {
  const std::int64_t fresh = steps_ - std::exchange(reported_, steps_);
  if (overseer_) overseer_->poll(fresh);
  if (check_) check_();
}

}  // namespace copic
