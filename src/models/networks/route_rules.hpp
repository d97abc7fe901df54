// Which of the rules on routes leave none, found by solving again under some of them.
#pragma once

#include <chrono>

#include "models/networks/route_network.hpp"

namespace copic {

struct RouteRules {
  bool links = false;   ///< Some may not be shared.
  bool nodes = false;   ///< None may be shared.
  bool groups = false;  ///< Likewise.
  bool caps = false;
  bool operator==(const RouteRules&) const = default;
};

/// For routes that do not exist under all their rules. Its runs are brief; what they leave open counts as needed.
class RouteTrials {
 public:
  /// Takes the time limit and the interrupt of `limits`, for all runs together.
  RouteTrials(const RouteNetwork& network, const std::vector<Edge>& ends, const Options& limits);

  Result solve_briefly(const Problem& problem, int share = 1) const;
  /// Rules that by themselves leave no routes.
  RouteRules rules_to_blame() const;
  /// Given rules without which there are routes, as few of them as will do. The `certain` ones are known to be needed.
  RouteRules rules_to_lift(RouteRules enough, RouteRules certain) const;

 private:
  Status status_under(RouteRules rules) const;

  const RouteNetwork& network_;
  const std::vector<Edge>& ends_;
  const Options& limits_;
  RouteRules all_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace copic
