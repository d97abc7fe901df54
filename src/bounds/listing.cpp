// The oracle only tells whether a member is left, so that every subproblem leads to one.
#include "bounds/relaxations.hpp"
#include "core/exact_oracle.hpp"

namespace copic {
namespace {

class MemberListing final : public Relaxation {
 public:
  MemberListing(const Instance& view, Meter& meter)
      : system_(*view.x().system), oracle_(view.oracle(0, meter)), zeros_(system_.size()) {}

  Evaluation evaluate(const SideFixes& fix, const std::function<void(Bound)>* /*report*/) override {
    const Answer& answer = oracle_->minimize(zeros_, fix[0]);
    if (answer.bound == infinity) return {};
    Evaluation node{Bound()};
    add_children(node, 0, system_.branch(fix[0], element_to_branch_on(fix[0], answer)));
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
          .evidence = Evidence::contradiction,
          .prepare = [view](Run& /*run*/, Meter& /*meter*/) -> RelaxationFactory {
            return [view](Meter& meter) { return std::make_unique<MemberListing>(view, meter); };
          },
          .is_sampled = true};
}

}  // namespace copic
