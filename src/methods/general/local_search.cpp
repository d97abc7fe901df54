#include "methods/method.hpp"

namespace copic {

Plan plan_local_search(Structure& /*structure*/) {
  return {.reason = "it looks for good solutions without proving them", .searches = true};
}

}  // namespace copic
