#include "bounds/dnn/dnn_relaxation.hpp"

#include <cmath>

#include "bounds/dnn/dnn_bound.hpp"
#include "bounds/dnn/lifted_symmetry.hpp"

namespace copic {
namespace {

/// A pass is a few rounds of iterations, and then perhaps new cuts.
struct Diligence {
  int rounds;
  double horizon;  ///< That of DnnBound::advance.
  int least_passes;
  double passes_ahead;  ///< Cuts go on if the pace of the last pass would close the gap within so many.
};
/// All nodes inherit the cuts of the first, so that one is worth more care.
constexpr Diligence cold_diligence{4, 1000, 4, 50};
constexpr Diligence warm_diligence{1, 30, 1, 3};
constexpr int most_passes = 200;
/// Once the Lagrangian is above the target only the multipliers lag, and a pass has so many rounds.
constexpr int closing_rounds = 6;
/// Cuts and children can do little while the Lagrangian's gap is below this part of the proven one.
constexpr double lagging_part = 0.3;
/// With no more than this part of its variables left, a node is bounded again before it is split.
constexpr double reduced_part = 0.7;
/// Without a solution, the gap counts as so many units of the splitting.
constexpr double widest_gap_in_units = 100;
constexpr double iterations_for_symmetry = 30;
/// A first node pauses after so many steps, so that search and other engines get their turns.
constexpr std::int64_t steps_before_pause = 300'000'000;

struct PausedNode final : WarmState {
  explicit PausedNode(WarmStart state) : splitting(std::move(state)) {}
  std::size_t bytes() const override { return splitting->bytes(); }

  WarmStart splitting;
};

struct DnnShared {
  DnnShared(const Instance& instance, Meter& meter) : model(instance, meter), symmetry(model, meter) {}

  LiftedModel model;
  LiftedSymmetry symmetry;
};

class DnnRelaxation final : public Relaxation {
 public:
  DnnRelaxation(std::shared_ptr<const DnnShared> shared, Run& run, Meter& meter)
      : shared_(std::move(shared)), model_(shared_->model), run_(run), meter_(meter), bound_(model_, &run, meter) {
    for (int side = 0; side < model_.sides(); ++side) oracles_.push_back(model_.system(side).oracle(meter));
  }

  WarmStart warm_state() const override { return bound_.splitting() ? bound_.splitting()->warm_state() : nullptr; }
  void warm_up(const WarmStart& state) override { start_ = state; }

  Evaluation evaluate(const SideFixes& sides, const std::function<void(Bound)>* report) override {
    const std::vector<Fix> fix = model_.joined(sides[0], sides[1]);
    // The open work may have dropped the warm start, and a pause must not lose all progress.
    const WarmStart start = start_ ? std::exchange(start_, nullptr) : last_pause_;
    const auto* paused = dynamic_cast<const PausedNode*>(start.get());
    bound_.load(fix, paused ? paused->splitting.get() : start.get());
    narrowed_ = bound_.problem().fix;
    if_chosen_.assign(fix.size(), {});
    mappings_.clear();
    Evaluation node{.bound = {}};
    const bool is_reduced = tighten(node, paused || !bound_.is_warm(), report);
    if (bound_.splitting()) node.cuts = length(bound_.splitting()->pool.cuts());
    if (run_.prunes(node.bound)) return node;
    for (int e = 0; e < length(fix); ++e) {
      if (narrowed_[e] != fix[e]) node.implied.push_back(code(e, narrowed_[e]));
    }
    branched_ = is_reduced ? -1 : choose_variable();
    node.children.resize(branched_ < 0 ? 1 : 2);
    if (branched_ < 0) return node;
    node.children[0] = {{code(branched_, Fix::in)}, if_chosen_[branched_]};
    node.children[1].decisions.push_back(code(branched_, Fix::out));
    const double steps = iterations_for_symmetry * Splitting::iteration_steps(bound_.problem().size());
    mappings_ = shared_->symmetry.mappings_to(branched_, fix, steps, meter_);
    for (const auto& mapping : mappings_) node.children[1].decisions.push_back(code(mapping.from, Fix::out));
    return node;
  }

  void audit(Witness& witness) const override {
    const Solution solution = witness.solution(model_.instance);
    const Member chosen = model_.joined(solution);
    const auto has = [&](int variable) { return std::ranges::find(chosen, variable) != chosen.end(); };
    const auto mapping = std::ranges::find_if(mappings_, has, &LiftedSymmetry::Mapping::from);
    if (mapping == mappings_.end() || has(branched_)) return;
    Solution image;
    for (const int e : chosen) {
      const int f = mapping->image[e];
      f < model_.first(1) ? image.x.push_back(f) : image.y.push_back(f - model_.first(1));
    }
    image = {sorted(image.x), sorted(model_.instance.tied() ? image.x : image.y)};
    const Instance& instance = model_.instance;
    Witness::require(instance.x().system->contains(image.x) && instance.y().system->contains(image.y) &&
                         instance.keeps_rows(image.x, image.y),
                     "doubly non-negative", "a symmetry cut");
    witness.move_to(image, "doubly non-negative");
  }

 private:
  int code(int variable, Fix fix) const {
    const int side = variable < model_.first(1) ? 0 : 1;
    return encode(side, variable - model_.first(side), fix);
  }

  /// True if the node is not to be split: it is closed or paused, or so much is fixed that the rest is best bounded
  /// afresh.
  bool tighten(Evaluation& node, bool is_cold, const std::function<void(Bound)>* report) {
    const std::int64_t pause = meter_.steps() + steps_before_pause;
    last_pause_ = nullptr;
    const Diligence diligence = is_cold ? cold_diligence : warm_diligence;
    double last = -infinity;
    for (int pass = 0;; ++pass) {
      const bool is_rising = iterate(diligence);
      if (!bound_.splitting()) return narrow(node);
      const double gap = run_.target() - bound_.lagrangian();
      const double gain = bound_.lagrangian() - std::exchange(last, bound_.lagrangian());
      const bool lags = gap < lagging_part * (run_.target() - bound_.estimate());
      const bool cuts_pay =
          pass < diligence.least_passes ||
          gain * diligence.passes_ahead > std::min(gap, widest_gap_in_units * bound_.splitting()->scale);
      const bool ends = pass == most_passes || (!(lags && is_rising) && (gap <= 0 || !cuts_pay));
      if (is_cold || lags || ends) {
        if (narrow(node)) return true;
        if (report) (*report)(node.bound);
      }
      if (ends) return false;
      if (is_cold && pass >= diligence.least_passes && meter_.steps() > pause) {
        node.warm = last_pause_ = std::make_shared<PausedNode>(warm_state());
        return true;
      }
      if (gap > 0 && cuts_pay && !bound_.separate() && !is_rising) return narrow(node);
    }
  }

  /// False if more iterations would not close the node.
  bool iterate(const Diligence& diligence) {
    for (int round = 1; bound_.advance(run_.target(), diligence.horizon, 1 - lagging_part); ++round) {
      if (round >= (bound_.lagrangian() > run_.target() ? closing_rounds : diligence.rounds)) return true;
    }
    return false;
  }

  /// Proves the bound, and fixes what that allows. Returns the same as `tighten`.
  bool narrow(Evaluation& node) {
    node.bound = std::max(node.bound, bound_.prove());
    if (run_.prunes(node.bound)) return true;
    if (const Splitting* splitting = bound_.splitting()) offer_rounded(*splitting);
    const DnnProblem& problem = bound_.problem();
    for (int i = 1; i < problem.binaries(); ++i) {
      const int e = problem.open[i - 1];
      const auto [with, without] = bound_.bounds_if(i);
      if_chosen_[e] = std::max(if_chosen_[e], with);
      node.bound = std::max(node.bound, std::min(if_chosen_[e], without));
      if (run_.prunes(without)) narrowed_[e] = Fix::in;
      if (narrowed_[e] == Fix::open && run_.prunes(with)) narrowed_[e] = Fix::out;
    }
    const auto left = static_cast<double>(std::ranges::count(narrowed_, Fix::open));
    return run_.prunes(node.bound) || left <= reduced_part * length(problem.open);
  }

  void offer_rounded(const Splitting& splitting) {
    const DnnProblem& problem = bound_.problem();
    std::vector<double> cost(problem.fix.size());
    for (int i = 1; i < problem.binaries(); ++i) cost[problem.open[i - 1]] = 0.5 - splitting.mean_product(0, i);
    std::vector<Member> members;
    for (int side = 0; side < model_.sides(); ++side) {
      const Answer& answer = oracles_[side]->minimize(model_.on(side, cost), model_.on(side, problem.fix));
      if (!answer.found) return;
      members.push_back(answer.member);
    }
    meter_.tick(3 * length(members.front()) * length(members.back()));
    run_.offer(model_.instance, members.front(), members.back());
  }

  /// The relaxation gains on a product by the covariance of its ends. Deciding a variable takes that gain away, and it
  /// is likelier to lead anywhere if its mean is high.
  int choose_variable() const {
    const Splitting* splitting = bound_.splitting();
    const DnnProblem& problem = bound_.problem();
    std::pair best(-1.0, -1);
    meter_.tick(2 * problem.binaries() * problem.binaries());
    for (int i = 1; i < problem.binaries(); ++i) {
      if (narrowed_[problem.open[i - 1]] != Fix::open) continue;
      const double mean = splitting ? splitting->mean_product(0, i) : 0;
      double gain = 1e-6 * mean * (1 - mean) * (splitting ? splitting->scale : 0);
      for (int j = 1; j < problem.binaries() && splitting; ++j) {
        if (j == i || problem.cost(i, j) == infinity) continue;
        gain -= problem.cost(i, j) * (splitting->mean_product(i, j) - mean * splitting->mean_product(0, j));
      }
      const double score = std::abs(gain * mean);
      if (best.second < 0 || score > best.first) best = {score, problem.open[i - 1]};
    }
    return best.second;
  }

  std::shared_ptr<const DnnShared> shared_;
  const LiftedModel& model_;
  Run& run_;
  Meter& meter_;
  DnnBound bound_;
  std::vector<std::unique_ptr<Oracle>> oracles_;
  WarmStart start_;
  WarmStart last_pause_;

  // Of the last node, by variable.
  std::vector<Fix> narrowed_;
  std::vector<Bound> if_chosen_;
  int branched_ = -1;
  std::vector<LiftedSymmetry::Mapping> mappings_;
};

}  // namespace

RelaxationFactory prepare_dnn_relaxation(const Instance& instance, Run& run, Meter& meter) {
  return [shared = std::make_shared<const DnnShared>(instance, meter), &run](Meter& own) {
    return std::make_unique<DnnRelaxation>(shared, run, own);
  };
}

}  // namespace copic
