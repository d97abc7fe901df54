// The oracle only tells whether a member is left, so that every subproblem leads to one.
#include "bounds/relaxations.hpp"
#include "core/exact_oracle.hpp"

namespace copic {
namespace {

class MemberListing final : public Relaxation {
 public:
  MemberListing(const SetSystem& system, Meter& meter)
      : system_(system), oracle_(system.oracle(meter)), zeros_(system.size()) {}

  Evaluation evaluate(const SideFixes& fix, const std::function<void(Bound)>* /*report*/) override {
    const Answer& answer = oracle_->minimize(zeros_, fix[0]);
    if (answer.bound == infinity) return {};
    Evaluation node{Bound()};
    node.add_children(0, system_.branch(fix[0], open_element(fix[0], answer.member)));
    return node;
  }

 private:
  const SetSystem& system_;
  std::unique_ptr<Oracle> oracle_;
  std::vector<double> zeros_;
};

}  // namespace

RelaxationPlan plan_listing(const Instance& view, Structure& /*structure*/) {
  return {.name = "listing",
          .prepare = [system = view.x().system](Run& /*run*/, Meter& /*meter*/) -> RelaxationFactory {
            return [system](Meter& meter) { return std::make_unique<MemberListing>(*system, meter); };
          }};
}

}  // namespace copic
