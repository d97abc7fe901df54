#include "trees/assignment/assignment_tree.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "analysis/structure.hpp"
#include "bounds/estimates.hpp"
#include "bounds/rlt_node.hpp"
#include "bounds/row_prices.hpp"
#include "core/exact_oracle.hpp"
#include "tools/linear_assignment.hpp"
#include "trees/assignment/assignment_search.hpp"
#include "trees/assignment/node_dnn.hpp"
#include "trees/assignment/symmetry.hpp"

namespace copic {
namespace {

constexpr int rounds_per_block = 2;
constexpr int root_blocks = 40;    // For a thread that has not seen the root.
constexpr int passing_blocks = 3;  // For each node on the way to a subproblem.
constexpr double most_blocks = 60;
constexpr int extra_blocks = 30;      // Beyond the plan, while …
constexpr double closing_blocks = 6;  // … this many more like the last would close the node.
constexpr double first_growth = 1.8;  // A guess at how the steps below a node grow with its size.
constexpr double mean_length = 8;     // Of the running mean that replaces the guess.
/// A plan of many blocks starts hotter and cools by `cooling`
/// twice over, and each block beyond it cools by `late_cooling`.
constexpr double cooling = 0.3;
constexpr double hot_start = 0.7;
constexpr double late_cooling = 0.85;
constexpr double hottest = 0x1p20;
/// The search below a child grows about as this power of its gap, and no child is free.
constexpr double effort_power = 4;
constexpr double least_effort = 0.01;
/// A coarse node is loaded again if that gains this much in scale.
constexpr double least_refinement = 8;

struct RltDuals final : WarmState {
  explicit RltDuals(RltNode given) : node(std::move(given)) {}
  std::size_t bytes() const override { return sizeof(std::int32_t) * node.pass_steps(); }
  RltNode node;  ///< Its costs, shifted by the duals, add up to the same for every solution.
};

/// A path lists the chosen cells.
class AssignmentEngine final : public Engine {
 public:
  AssignmentEngine(const AssignmentSearch& search, NodeDnnMemory& memory, Run& run, Meter& meter)
      : search_(search),
        run_(run),
        meter_(meter),
        dnn_(memory, run, meter),
        nodes_(search.n + 1),
        symmetric_(search.n + 1),
        prices_(search.n * search.n) {
    for (int size = 0; size <= search.n; ++size)
      subtree_steps_.push_back(std::pow(size, 4) * std::pow(first_growth, size));
  }

  Evaluation evaluate(const Node& asked) override {
    if (asked.depth > 0) {
      path_.resize(asked.path.size() - 1);
      choose(asked.path.back());
      symmetric_[path_.size()] = symmetric_[path_.size() - 1];
      return bound_and_branch(asked, asked.bound);
    }
    const bool is_root = asked.path.empty();
    const Member path =
        is_root ? chosen_elements(search_.instance.x().fix) : Member(asked.path.begin(), asked.path.end());
    if (!is_partial_assignment(path)) return {.source = "the rows of the assignment"};
    // The grid is that of the priced objective, and the run's bound is on the true one.
    const Bound whole = search_.instance.rows().empty() ? search_.at_least(run_.bound()) : run_.bound();
    if (run_.prunes(whole)) return {.bound = whole, .source = "the grid of values", .evidence = Evidence::replay};
    const Bound known = std::max(asked.bound, search_.at_least(dnn_.catch_up(path, search_.at_most(run_.target()))));
    if (run_.prunes(known)) return {.bound = known, .source = dnn_name, .evidence = Evidence::semidefinite_floor};
    move_to(path, is_root);
    Evaluation node = bound_and_branch(asked, known);
    if (is_root) node.implied = path;
    return node;
  }

  void learn(Elements path, std::int64_t steps) override {
    double& mean = subtree_steps_[search_.n - path.size()];
    mean += (static_cast<double>(steps) - mean) / mean_length;
  }
  bool has_costly_start() const override { return true; }
  WarmStart duals() const override { return std::make_shared<RltDuals>(nodes_[path_.size()]); }

  bool admits(const Witness& witness, Elements path) override {
    const Member x = witness.solution(search_.instance).x;
    return std::all_of(path.begin(), path.end(), [&](int cell) { return std::ranges::binary_search(x, cell); });
  }
  /// A symmetry may have dropped the witness's child for that of its image.
  bool audit(Witness& witness, const Evaluation& node) override {
    if (node.children.empty()) return true;
    const int axis = line_.across;
    const Matrix* matrix = search_.matrices[axis];
    const auto holds_witness = [&](const Evaluation::Child& child) { return admits(witness, child.decisions); };
    if (!matrix || std::ranges::any_of(node.children, holds_witness)) return true;
    Member x = witness.solution(search_.instance).x;
    const auto is_on_line = [&](int cell) { return index_of(cell, 1 - axis) == line_.index; };
    const int from = index_of(*std::ranges::find_if(x, is_on_line), axis);
    const auto image = renumbering(*matrix, used_on(axis), from, orbits(*matrix, used_on(axis), meter_)[from], meter_);
    for (int& cell : x) cell += (image[index_of(cell, axis)] - index_of(cell, axis)) * (axis == 0 ? search_.n : 1);
    x = sorted(std::move(x));
    witness.move_to({x, x}, "assignment tree");
    return true;
  }

 private:
  static constexpr const char* dnn_name = "doubly non-negative";

  struct Child {
    double doubled;  // Twice its scaled bound.
    int cell;
  };
  /// A row or a column to fill, with a rough measure of the search below its children.
  struct Line {
    double effort = 0;
    std::vector<Child> children;
    int across = 0;  // The axis in which the children differ: 0 for rows, 1 for columns.
    int index = 0;   // Its original number, on the other axis.
  };

  /// The nodes along the last path are still there.
  void move_to(const Member& path, bool is_root) {
    if (nodes_[0].size() == 0) nodes_[0] = search_.root;
    const auto shared = std::mismatch(path.begin(), path.end(), path_.begin(), path_.end()).first - path.begin();
    for (int depth = static_cast<int>(shared); depth < length(path); ++depth) {
      if (depth == 0 && !is_root && !std::exchange(root_tightened_, true)) {
        tighten(nodes_[0], root_blocks, false);
        absorb(nodes_[0]);
      }
      path_.resize(depth);
      choose(path[depth]);
      if (depth + 1 == length(path) || nodes_[depth + 1].size() <= 2) continue;
      tighten(nodes_[depth + 1], passing_blocks, false);
      absorb(nodes_[depth + 1]);
    }
    path_ = path;
    symmetric_[path.size()] = {search_.matrices[0] != nullptr, search_.matrices[1] != nullptr};
  }

  bool is_partial_assignment(const Member& cells) const {
    std::vector<char> used(2 * search_.n);
    return std::none_of(cells.begin(), cells.end(), [&](int cell) {
      return used.at(cell / search_.n)++ || used.at(search_.n + cell % search_.n)++;
    });
  }

  void choose(int cell) {
    const RltNode& parent = nodes_[path_.size()];
    const auto place = [](const std::vector<int>& list, int value) {
      return static_cast<int>(std::find(list.begin(), list.end(), value) - list.begin());
    };
    meter_.tick(parent.pass_steps());
    nodes_[path_.size() + 1].descend(parent, place(parent.rows, cell / search_.n),
                                     place(parent.columns, cell % search_.n));
    path_.push_back(cell);
  }

  void absorb(RltNode& node) {
    meter_.tick(node.pass_steps());
    const kernels::RltView view = node.view();
    kernels_.absorb(view);
    std::fill(view.by_row, view.by_row + 3 * view.n * view.n * view.width, 0);
  }

  /// Costs above the gap are as good as forbidden, so the scale need not hold them. False if the node is closed.
  bool refine(RltNode& node) {
    AssignmentCosts costs(search_.instance, path_, meter_);
    costs.take_out_constants(meter_);
    if (costs.constant == infinity) return false;
    const double gap = run_.target() - search_.instance.offset() - costs.constant;
    const double largest = std::max(mass_of(costs.pairs).highest, mass_of(costs.cells).highest);
    const double scale = RltNode::scale_for(std::max(search_.typical, std::min(largest, gap / RltNode::headroom)));
    if (scale >= least_refinement * node.scale) node.load(costs, scale, meter_);
    return true;
  }

  Evaluation bound_and_branch(const Node& asked, Bound known) {
    RltNode& node = nodes_[path_.size()];
    if (node.size() <= 2) {
      for (int shift = 0; shift < std::max(1, node.size()); ++shift)
        complete(node, [&](int i) { return (i + shift) % node.size(); });
      return Evaluation::listed("RLT");
    }
    if (!rows_may_hold()) return {.source = "the test of the rows"};
    if (search_.is_coarse(node) && !refine(node)) return {.source = "forbidden pairs"};
    const Settings& tuning = run_.settings();
    const double stake = subtree_steps_[node.size()];
    const double blocks = std::clamp(tuning.rlt_bounding_share * stake / block_steps(node), 1.0, most_blocks);
    const double doubled = tighten(node, static_cast<int>(blocks), true, asked.depth == 0 ? asked.report : nullptr);
    root_tightened_ = root_tightened_ || path_.empty();
    Evaluation result{.bound = std::max(known, search_.bound_from(node, doubled)),
                      .source = "RLT",
                      .evidence = Evidence::floor_by_partners};
    if (run_.prunes(result.bound)) return result;
    dnn_bound_ = dnn_.at_node(path_, result.bound, stake, search_.at_most(run_.target()));
    const Bound by_dnn = search_.at_least(dnn_bound_);
    if (by_dnn > result.bound) result = {.bound = by_dnn, .source = dnn_name, .evidence = Evidence::semidefinite_floor};
    if (run_.prunes(result.bound)) return result;

    complete(node, [&](int i) { return assignment_.column_of(i); });
    std::vector<Line> lines = candidate_lines(node, doubled, symmetric_[path_.size()]);
    absorb(node);
    line_ = choose_line(std::move(lines), doubled, tuning.rlt_branching_share * stake);
    result.children.reserve(line_.children.size());
    for (const Child& child : line_.children)
      result.children.push_back(
          {{child.cell}, std::max(search_.bound_from(node, child.doubled), by_dnn_with(child.cell))});
    return result;
  }

  Bound by_dnn_with(int cell) const {
    return dnn_.if_chosen().empty() ? Bound() : search_.at_least(dnn_.if_chosen()[cell]);
  }

  bool rows_may_hold() {
    const Instance& instance = search_.instance;
    if (instance.rows().empty()) return true;
    std::vector<Fix> fix = instance.x().fix;
    for (const int cell : path_) fix[cell] = Fix::in;
    instance.x().system->propagate(fix);
    if (!row_oracle_) row_oracle_ = instance.oracle(0, meter_);
    return row_oracle_->minimize(std::vector<double>(fix.size()), fix).bound <= 0;
  }

  template <class ColumnOf>
  void complete(const RltNode& node, ColumnOf column_of) {
    Member x = path_;
    for (int i = 0; i < node.size(); ++i) x.push_back(node.rows[i] * search_.n + node.columns[column_of(i)]);
    meter_.tick(3 * search_.n * search_.n);
    run_.offer(search_.instance, x, x);
  }

  double price(RltNode& node) {
    const int n = node.size();
    meter_.tick(node.pass_steps());
    kernels_.price(node.view(), prices_.data());
    assignment_.solve(prices_.data(), n, n, meter_);
    double total = 2 * node.constant;
    for (int i = 0; i < n; ++i) total += prices_[i * n + assignment_.column_of(i)];
    return total;
  }

  static double block_steps(const RltNode& node) {
    return (2.0 * rounds_per_block + 1) * static_cast<double>(node.pass_steps());
  }

  /// Takes this many blocks of rounds while cooling, and if it is to `persist`, more while they look likely to close
  /// the node. Returns twice the scaled bound, and leaves its prices and their assignment behind.
  double tighten(RltNode& node, int blocks, bool persist, const std::function<void(Bound)>* report = nullptr) {
    const int n = node.size();
    double value = price(node);
    double gap = 0;
    for (int block = 0; block < blocks + extra_blocks && !run_.prunes(search_.bound_from(node, value)); ++block) {
      const double level = search_.level_of(node, run_.target());
      gap = std::max(gap / 2, std::min(level - value, hottest * n * n));
      const double planned =
          blocks > passing_blocks ? std::pow(cooling, 2.0 * std::min(block, blocks) / blocks - hot_start) : 1;
      const double temperature =
          run_.settings().rlt_heat * gap / n / n * planned * std::pow(late_cooling, std::max(0, block - blocks));
      for (int round = 0; round < rounds_per_block; ++round) {
        meter_.tick(2 * node.pass_steps());
        kernels_.ascend(node.view(), static_cast<int>(std::clamp(temperature, 1.0, hottest)));
      }
      const double gain = price(node) - value;
      value += gain;
      if (report) (*report)(search_.bound_from(node, value));
      if (block + 1 >= blocks && (!persist || closing_blocks * gain < level - value)) break;
    }
    return value;
  }

  void weigh(Line& line, const RltNode& node, double doubled) const {
    const double level = search_.level_of(node, run_.target());
    line.effort = 0;
    for (const Child& child : line.children) {
      if (child.doubled > level || run_.prunes(by_dnn_with(child.cell))) continue;
      double left = (level - child.doubled) / std::max(1.0, level - doubled);
      if (!dnn_.if_chosen().empty() && std::isnormal(run_.target() - dnn_bound_))
        left *= (run_.target() - dnn_.if_chosen()[child.cell]) / (run_.target() - dnn_bound_);
      line.effort += least_effort + std::pow(left, effort_power);
    }
  }

  int index_of(int cell, int axis) const { return axis == 0 ? cell / search_.n : cell % search_.n; }
  Member used_on(int axis) const {
    Member used;
    for (const int cell : path_) used.push_back(index_of(cell, axis));
    return used;
  }

  std::vector<Line> candidate_lines(const RltNode& node, double doubled, std::array<bool, 2>& symmetric) {
    const int n = node.size();
    std::array<std::vector<int>, 2> orbit;
    for (const int axis : {0, 1}) {
      if (!symmetric[axis]) continue;
      orbit[axis] = orbits(*search_.matrices[axis], used_on(axis), meter_);
      symmetric[axis] = orbit[axis] != indices(search_.n);
    }
    meter_.tick(60 * n * n);
    std::vector<Line> lines(2 * n);
    for (int number = 0; number < 2 * n; ++number) {
      const int across = lines[number].across = number < n ? 1 : 0;
      lines[number].index = number < n ? node.rows[number] : node.columns[number - n];
      for (int place = 0; place < n; ++place) {
        const int i = number < n ? number : place;
        const int k = number < n ? place : number - n;
        const int index = across == 1 ? node.columns[k] : node.rows[i];
        const int cell = node.rows[i] * search_.n + node.columns[k];
        if ((symmetric[across] && orbit[across][index] != index) || search_.instance.x().fix[cell] == Fix::out)
          continue;
        lines[number].children.push_back(
            {doubled + prices_[i * n + k] - assignment_.row_price(i) - assignment_.column_price(k), cell});
      }
      weigh(lines[number], node, doubled);
    }
    std::stable_sort(lines.begin(), lines.end(), [](const Line& a, const Line& b) { return a.effort < b.effort; });
    return lines;
  }

  /// Where much hangs on the choice, the best-looking lines are tried out.
  Line choose_line(std::vector<Line> lines, double doubled, double steps) {
    const int depth = length(path_);
    const double line_steps = 1.0 * nodes_[depth].size() * block_steps(nodes_[depth]);
    const int tried = static_cast<int>(std::min<double>(length(lines), steps / line_steps));
    int best = 0;
    std::map<int, double> known;
    for (int k = 0; k < tried && tried > 1; ++k) {
      for (Child& child : lines[k].children) {
        if (run_.prunes(std::max(search_.bound_from(nodes_[depth], child.doubled), by_dnn_with(child.cell)))) continue;
        if (!known.contains(child.cell)) {
          choose(child.cell);
          known[child.cell] = tighten(nodes_[depth + 1], 1, false);
          path_.pop_back();
        }
        child.doubled = std::max(child.doubled, known[child.cell]);
      }
      weigh(lines[k], nodes_[depth], doubled);
      if (lines[k].effort < lines[best].effort) best = k;
    }
    Line line = std::move(lines[best]);
    const auto order = [&](const Child& child) {
      return std::pair<double, int>(search_.bound_from(nodes_[depth], child.doubled), child.cell);
    };
    std::sort(line.children.begin(), line.children.end(),
              [&](const Child& a, const Child& b) { return order(a) < order(b); });
    return line;
  }

  const AssignmentSearch& search_;
  const kernels::RltKernels kernels_ = kernels::rlt_kernels();
  Run& run_;
  Meter& meter_;
  NodeDnn dnn_;
  Bound dnn_bound_;
  Member path_;
  std::vector<RltNode> nodes_;  // One for each start of the path.
  std::vector<std::array<bool, 2>>
      symmetric_;  // Likewise: whether the rows, and the columns, may still have symmetries.
  Line line_;      // That of the last branching.
  bool root_tightened_ = false;
  /// By the size of a node that has to branch: a running mean of the steps below it. It decides how much care a node is
  /// worth.
  std::vector<double> subtree_steps_;
  std::vector<double> prices_;
  LinearAssignment assignment_;
  std::unique_ptr<Oracle> row_oracle_;
};

class AssignmentTree final : public Tree {
 public:
  AssignmentTree(const Instance& instance, double reluctance, Run& run, Meter& meter)
      : search_(instance, meter), dnn_(instance, reluctance), run_(run) {}

  std::string signature() const override { return "assignment-1"; }
  std::unique_ptr<Engine> engine(Meter& meter) const override {
    return std::make_unique<AssignmentEngine>(search_, dnn_, run_, meter);
  }
  void prepare_to_save(std::vector<Subproblem>& open) const override { dnn_.gather_under_postponed(open); }
  double root_steps() const override { return 200.0 * static_cast<double>(search_.root.pass_steps()); }

 private:
  AssignmentSearch search_;
  mutable NodeDnnMemory dnn_;
  Run& run_;
};

}  // namespace

std::unique_ptr<Tree> make_assignment_tree(const Instance& view, double reluctance, Run& run, Meter& meter) {
  return std::make_unique<AssignmentTree>(with_priced_rows(view, row_prices(view, meter), meter), reluctance, run,
                                          meter);
}

TreePlan plan_assignment_tree(const Instance& view, Structure& /*structure*/) {
  constexpr double node_steps = 1e4;
  constexpr double visited_power = 0.4;
  const auto* shape = view.x().system->as<Assignment>();
  if (!shape || shape->rows != shape->columns) return {.reason = "the side is not a square assignment"};
  if (shape->rows < 3 || shape->rows > largest_assignment_tree)
    return {.reason = "the assignment is too small or large"};
  return {
      .reason = "it is a quadratic assignment problem, for which level-1 RLT gives strong bounds",
      .make = [view](Run& run,
                     Meter& meter) { return make_assignment_tree(view, run.settings().dnn_reluctance, run, meter); },
      .steps = tree_setup_steps + node_steps * tree_nodes(view, visited_power)};
}

}  // namespace copic
