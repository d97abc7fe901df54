// Solutions near a point of the linear programme.
#pragma once

#include "core/run.hpp"
#include "lp/formulation.hpp"

namespace copic {

class PointRounding {
 public:
  PointRounding(const Formulation& model, Run& run, Meter& meter) : model_(model), run_(run), meter_(meter) {}

  /// Offers the elements above a half, if they are members.
  void offer_nearest(std::span<const double> point);
  /// Offers members that agree with the point as far as they can, after a short descent.
  void round(std::span<const double> point);

 private:
  void round_by_oracles(std::span<const double> point);
  void round_parities(std::span<const double> point);
  void descend(std::vector<double>& whole);

  const Formulation& model_;
  Run& run_;
  Meter& meter_;
  std::array<std::unique_ptr<Oracle>, 2> oracles_;
};

}  // namespace copic
