// The doubly non-negative bound, to branch on and for a whole instance. dnn/dnn_bound.hpp has the relaxation and its
// dual, and dnn/dnn_proof.hpp why the computed number is valid.
#include <cmath>

#include "bounds/bound_table.hpp"
#include "bounds/dnn/dnn_bound.hpp"
#include "bounds/estimates.hpp"
#include "bounds/relaxations.hpp"
#include "core/exact_oracle.hpp"

namespace copic {
namespace {

constexpr int most_elements_in_tree = 320;
/// An iteration cannot be stopped, and takes about 0.15 s at this size.
constexpr int most_elements_for_dnn = 1300;
constexpr double node_horizon = 30;
constexpr double whole_horizon = 3e4;
constexpr double node_precision = 1;
constexpr double whole_precision = 0.02;
constexpr double first_horizon = 1000;
/// The bound on the whole is proven once in so many rounds.
constexpr int rounds_per_proof = 3;

class DoublyNonnegative final : public Relaxation {
 public:
  DoublyNonnegative(Instance instance, std::shared_ptr<const Matrix> symmetric, Run& run, Meter& meter)
      : instance_(std::move(instance)),
        symmetric_(std::move(symmetric)),
        run_(run),
        meter_(meter),
        bound_(instance_, *symmetric_, meter),
        oracle_(instance_.oracle(0, meter)) {}

  WarmStart warm_state() const override { return bound_.splitting() ? bound_.splitting()->warm_state() : nullptr; }
  void warm_up(const WarmStart& state) override { start_ = state; }

  Evaluation evaluate(const SideFixes& fix, const std::function<void(Bound)>* /*report*/) override {
    bound_.load(fix[0], std::exchange(start_, nullptr).get());
    while (bound_.advance(run_.target(), fix[0] == instance_.x().fix ? first_horizon : node_horizon, node_precision))
      continue;
    Evaluation node{bound_.prove()};
    if (run_.prunes(node.bound)) return node;
    if (const Splitting* splitting = bound_.splitting()) offer_rounded(*splitting);
    std::vector<Fix> narrowed = fix[0];
    for (int e = 0; e < length(narrowed); ++e) {
      for (const Fix value : {Fix::in, Fix::out}) {
        if (narrowed[e] != Fix::open || !run_.prunes(bound_.bound_if(e, value))) continue;
        narrowed[e] = value == Fix::in ? Fix::out : Fix::in;
        node.implied.push_back(encode(0, e, narrowed[e]));
      }
    }
    const int e = choose_element(narrowed);
    add_children(node, 0, e < 0 ? std::vector<Branch>(1) : std::vector<Branch>{{{e, Fix::in}}, {{e, Fix::out}}});
    return node;
  }

 private:
  void offer_rounded(const Splitting& splitting) {
    const DnnProblem& problem = bound_.problem();
    std::vector<double> cost(problem.fix.size());
    for (int i = 1; i < problem.binaries(); ++i)
      cost[problem.open[i - 1]] = std::max(0.0F, 1 - splitting.mean_product(0, i));
    const Answer& answer = oracle_->minimize(cost, problem.fix);
    meter_.tick(3 * length(answer.member) * length(answer.member));
    if (answer.found) run_.offer(instance_, answer.member, answer.member);
  }

  /// The one that varies most with the others.
  int choose_element(Fixes fix) const {
    const Splitting* splitting = bound_.splitting();
    const DnnProblem& problem = bound_.problem();
    int best = open_element(fix, {});
    double highest = 0;
    for (int i = 1; splitting && i < problem.binaries(); ++i) {
      const double mean = splitting->mean_product(0, i);
      double squares = 0;
      for (int j = 1; j < problem.binaries(); ++j)
        squares += std::pow(splitting->mean_product(i, j) - mean * splitting->mean_product(0, j), 2);
      const double score = squares * mean;
      if (fix[problem.open[i - 1]] == Fix::open && score > highest) {
        highest = score;
        best = problem.open[i - 1];
      }
    }
    return best;
  }

  Instance instance_;
  std::shared_ptr<const Matrix> symmetric_;
  Run& run_;
  Meter& meter_;
  DnnBound bound_;
  std::unique_ptr<Oracle> oracle_;
  WarmStart start_;
};

class WholeBound final : public Task {
 public:
  WholeBound(Instance instance, Run& run, Meter& meter)
      : instance_(std::move(instance)),
        symmetric_(symmetric_costs(instance_, meter)),
        run_(run),
        bound_(instance_, symmetric_, meter) {
    bound_.load(instance_.x().fix, nullptr);
  }

  bool advance(std::int64_t /*steps*/) override {
    const bool goes_on = bound_.advance(run_.target(), whole_horizon, whole_precision) && !bound_.trails(run_.bound());
    if (!goes_on || rounds_++ % rounds_per_proof == 0)
      run_.raise_bound(std::min(bound_.prove(), run_.beyond_target()), "doubly non-negative bound");
    return goes_on;
  }

 private:
  Instance instance_;
  Matrix symmetric_;
  Run& run_;
  DnnBound bound_;
  int rounds_ = 0;
};

}  // namespace

RelaxationPlan plan_doubly_nonnegative(const Instance& view, Structure& /*structure*/) {
  constexpr double node_iterations = 30;
  constexpr double visited_power = 0.22;
  if (!DnnBound::suits(view, most_elements_in_tree))
    return {.reason = "the members differ in size, or there are too many elements"};
  const double node_steps = node_iterations * Splitting::iteration_steps(view.x().size());
  return {.reason = "the products are dense, so the semidefinite bound on non-negative products prunes the search",
          .name = "doubly non-negative",
          .evidence = Evidence::semidefinite_floor,
          .prepare = [view](Run& run, Meter& meter) -> RelaxationFactory {
            return [view, symmetric = std::make_shared<const Matrix>(symmetric_costs(view, meter)), &run](Meter& own) {
              return std::make_unique<DoublyNonnegative>(view, symmetric, run, own);
            };
          },
          .steps = tree_setup_steps + node_steps*(4 + tree_nodes(view, visited_power)),
          .root_steps = 4 * node_steps,
          .inherits = true};
}

BoundTask doubly_nonnegative_task(const Instance& instance) {
  constexpr double iterations_to_wait = 200;
  constexpr double longest_wait = 3e8;
  if (!DnnBound::suits(instance, most_elements_for_dnn)) return {};
  return {std::min(longest_wait, iterations_to_wait * Splitting::iteration_steps(instance.x().size())),
          [instance](Run& run, Meter& meter) { return std::make_unique<WholeBound>(instance, run, meter); }};
}

}  // namespace copic
