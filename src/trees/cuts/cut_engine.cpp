#include "trees/cuts/cut_engine.hpp"

#include "trees/cuts/branching.hpp"
#include "trees/cuts/diving.hpp"
#include "trees/cuts/point_rounding.hpp"

namespace copic {
namespace {

constexpr const char* lp_source = "linear programme";

/// Cutting goes on while so many rounds close this part of the gap.
struct CuttingPace {
  int rounds;
  double part;
};
constexpr CuttingPace pace_at_root{5, 0.02};
constexpr CuttingPace pace_in_tree{1, 0.2};
/// A node that takes this many solves may be going round in circles, so it branches.
constexpr int most_solves = 1000;

/// Parts of the steps for finding solutions.
constexpr double rounding_share = 0.05;
constexpr double diving_share = 0.05;
constexpr double diving_share_without_solution = 0.5;
constexpr int rounds_before_first_dive = 2;
/// A column above this is first fixed in, which decides more than fixing it out.
constexpr double leaning_in = 0.4;

/// A gap is narrow up to so many mean costs. Until so many steps, that of an unfinished root does not count.
constexpr double costs_in_narrow_gap = 10;
constexpr std::int64_t steps_of_young_root = 3'000'000'000;

struct CutWarmState final : WarmState {
  std::size_t bytes() const override { return programme.bytes(); }

  Programme::Snapshot programme;
  /// The column that the children decide, its value, and the programme's; or -1.
  int branched = -1;
  double value = 0;
  double floor = 0;
  /// If the node has paused instead, the programme's value after each of its solves.
  std::vector<double> floors;
};

class CutEngine final : public Engine, NodeProgramme {
 public:
  CutEngine(const Formulation& given, CutNotes& notes, Run& own_run, Meter& own_meter)
      : NodeProgramme(given, own_run, own_meter),
        notes_(notes),
        branching_(*this, notes.pseudocosts),
        rounding_(model, run, meter) {
    const auto priced = static_cast<double>(model.columns() - std::ranges::count(model.cost, 0.0));
    for (const double cost : model.cost) narrow_gap_ += costs_in_narrow_gap * std::abs(cost) / std::max(priced, 1.0);
  }
  ~CutEngine() override {
    programme.for_each_count([&](const char* separator, double count) { run.count(separator, "cuts", count); });
  }

  Evaluation evaluate(const Node& asked) override {
    if (!path.move_to(asked.path)) return {.source = "propagation"};
    const auto* warm = dynamic_cast<const CutWarmState*>(asked.warm.get());
    if (warm && warm != current_.get()) programme.restore(warm->programme);
    current_.reset();
    floors_ = warm ? warm->floors : std::vector<double>();
    Evaluation node{.bound = asked.bound, .source = lp_source, .evidence = Evidence::termwise_floor};
    if (!bound_and_branch(asked, warm, node)) node.bound = Bound::infeasible();
    if (!node.children.empty()) node.implied.assign(path.codes().begin() + length(asked.path), path.codes().end());
    node.cuts = programme.cut_count();
    if (node.children.size() > 1 || meter.steps() > steps_of_young_root)
      notes_.is_hopeful = run.level() == infinity || run.level() - run.bound() < narrow_gap_;
    return node;
  }

  bool admits(const Witness& witness, Elements codes) override {
    if (witness_point_.empty()) witness_point_ = model.extension(witness.solution(model.instance));
    Witness::require(length(witness_point_) == model.columns(), lp_source, "its rows");
    return std::ranges::all_of(codes, [&](int code) {
      const auto [column, fix] = ColumnPath::decision_of(code);
      return code == ColumnPath::pause || (witness_point_[column] == 1) == (fix == Fix::in);
    });
  }
  bool audit(Witness& /*witness*/, const Evaluation& /*node*/) override {
    for (const SharedRow& row : programme.rows()) {
      double size = 0;
      for (const auto [column, weight] : row->terms) size += std::abs(weight * witness_point_[column]);
      Witness::require(row->violation(witness_point_) <= rounding_error(length(row->terms), size), lp_source,
                       row->source);
    }
    return true;
  }

 private:
  /// False if no solution up to the target is left.
  bool bound_and_branch(const Node& asked, const CutWarmState* warm, Evaluation& node) {
    // A node without a parent's state has to find all its cuts, like the root.
    const bool is_root = !warm || warm->branched < 0;
    // One that has paused and lost its state starts afresh, and must not stop at the same place again.
    const bool has_paused = std::ranges::count(asked.path, ColumnPath::pause) > 0;
    const bool may_pause = is_root && (warm || !has_paused);
    bool has_dived = false;
    for (bool is_first = true; !is_leaf(); is_first = false) {
      if (!is_first && may_pause && asked.slice.over()) return pause(node, has_paused);
      const bool is_optimal = solve();
      const double floor = programme.floor().value;
      if (is_first && !is_root) {
        notes_.pseudocosts.record(warm->branched, path.fix()[warm->branched], warm->value,
                                  std::min(floor, cutoff()) - warm->floor);
      }
      node.bound = std::max(node.bound, bound_of(floor));
      if (asked.report) (*asked.report)(node.bound);
      if (!run.prunes(node.bound) && !programme.is_unfinished()) look_for_solutions();
      if (run.prunes(node.bound)) return true;
      if (programme.is_unfinished() && ++unfinished_solves_ < most_solves) continue;
      unfinished_solves_ = 0;
      if (!fix_by_reduced_costs()) return false;
      floors_.push_back(floor);
      // A first solution cannot wait for the end of the cutting.
      const bool is_in_need = run.level() == infinity && length(floors_) > rounds_before_first_dive;
      if (is_optimal && is_in_need && !std::exchange(has_dived, true) && dive()) continue;
      const auto effort = is_root ? Programme::Effort::thorough : Programme::Effort::usual;
      if (is_leaf() || (is_optimal && is_worth_cutting(is_root) && programme.add_cuts(effort))) continue;
      if (is_optimal && !std::exchange(has_dived, true) && dive()) continue;
      const ColumnBranching::Finding finding = branching_.choose();
      if (finding == ColumnBranching::Finding::nothing) return false;
      if (finding == ColumnBranching::Finding::column) return branch(node, floor);
    }
    std::vector<double> point;
    for (const Fix fix : path.fix()) point.push_back(fix == Fix::in ? 1 : 0);
    rounding_.offer_nearest(point);
    node = Evaluation::listed(lp_source);
    return true;
  }

  bool is_leaf() const { return std::ranges::count(path.fix().first(model.elements), Fix::open) == 0; }

  std::shared_ptr<CutWarmState> keep_state(Evaluation& node) {
    auto state = std::make_shared<CutWarmState>();
    state->programme = programme.snapshot();
    node.warm = current_ = state;
    return state;
  }

  bool pause(Evaluation& node, bool has_paused) {
    keep_state(node)->floors = floors_;
    node.children.emplace_back();
    if (!has_paused) node.children[0].decisions = {ColumnPath::pause};
    return true;
  }

  bool branch(Evaluation& node, double floor) {
    const ColumnBranching::Candidate& chosen = branching_.chosen();
    const auto state = keep_state(node);
    state->branched = chosen.column;
    state->value = chosen.value;
    state->floor = floor;
    const bool is_in_first = chosen.value > leaning_in;
    for (const bool in : {is_in_first, !is_in_first})
      node.children.push_back({{ColumnPath::code_of({chosen.column, in ? Fix::in : Fix::out})}, chosen.bounds[in]});
    return true;
  }

  /// Does the work unless its kind has had its share of the steps.
  bool within_share(double& spent, double share, auto work) {
    const std::int64_t before = meter.steps();
    if (spent > share * static_cast<double>(before)) return false;
    work();
    spent += static_cast<double>(meter.steps() - before);
    return true;
  }
  void look_for_solutions() {
    if (is_whole()) rounding_.offer_nearest(programme.point());
    within_share(rounding_steps_, rounding_share, [&] { rounding_.round(programme.point()); });
  }
  bool dive() {
    // Parities round well without it.
    if (model.is_cut_problem || is_whole()) return false;
    return within_share(diving_steps_, run.level() < infinity ? diving_share : diving_share_without_solution, [&] {
      const std::vector<double> point = dive_from(*this);
      rounding_.offer_nearest(point);
      rounding_.round(point);
      floors_.pop_back();
    });
  }

  /// False if no solution up to the target is left.
  bool fix_by_reduced_costs() {
    const DualFloor& floor = programme.floor();
    const double highest = cutoff();
    meter.tick(3 * model.columns());
    std::vector<Decision> forced;
    for (int column = 0; column < model.binary_columns(); ++column) {
      if (path.fix()[column] != Fix::open || floor.value + std::abs(floor.slope[column]) <= highest) continue;
      if (bound_of(floor.value_against(column)) > run.target()) forced.push_back({column, floor.preferred(column)});
    }
    return std::ranges::all_of(
        forced, [&](Decision decision) { return path.fix()[decision.element] == decision.fix || path.push(decision); });
  }

  bool is_worth_cutting(bool is_root) const {
    const auto [rounds, part] = is_root ? pace_at_root : pace_in_tree;
    if (length(floors_) > most_solves) return false;
    if (length(floors_) <= rounds || is_whole()) return true;
    const double now = floors_.back();
    // Without a solution, a guess.
    const double gap = run.level() < infinity ? cutoff() - now : std::abs(now) / 10;
    return now - floors_.end()[-1 - rounds] > part * gap;
  }

  CutNotes& notes_;
  ColumnBranching branching_;
  PointRounding rounding_;
  std::shared_ptr<const CutWarmState> current_;  // The state that the programme is in, if any.
  std::vector<double> floors_;
  double narrow_gap_ = 0;
  int unfinished_solves_ = 0;
  double rounding_steps_ = 0;
  double diving_steps_ = 0;
  std::vector<double> witness_point_;
};

}  // namespace

std::unique_ptr<Engine> make_cut_engine(const Formulation& model, CutNotes& notes, Run& run, Meter& meter) {
  return std::make_unique<CutEngine>(model, notes, run, meter);
}

}  // namespace copic
