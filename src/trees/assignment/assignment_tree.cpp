#include "trees/assignment/assignment_tree.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "analysis/structure.hpp"
#include "core/exact_oracle.hpp"
#include "tools/linear_assignment.hpp"
#include "bounds/lifted_node.hpp"
#include "trees/assignment/symmetry.hpp"

namespace copic {
namespace {

struct AssignmentSearch {
  AssignmentSearch(Instance given, Meter& meter)
      : instance(std::move(given)), n(instance.x().system->largest_member()) {
    scale = root.load(instance, meter);
    const Kronecker* q = koopmans_beckmann(instance);
    if (q && !instance.x().has_fixings() && mass_of(instance.x().cost).largest() == 0) matrices = {&q->left, &q->right};
    std::int64_t divisor = 0;
    for (int a = 0; a < n * n && divisor != 1 && instance.numbers().integral; ++a) {
      meter.tick(30 * a);
      for (int b = 0; b <= a; ++b) {
        const double cost = instance.q().at(a, b) + (a == b ? instance.x().cost[a] : instance.q().at(b, a));
        if (cost < infinity) divisor = std::gcd(divisor, static_cast<std::int64_t>(cost));
      }
    }
    granularity = static_cast<double>(divisor);
  }

  /// The bound on the objective, from twice a scaled one.
  double bound_from(double doubled) const {
    const double value = doubled / 2 / scale;
    return instance.numbers().safe_sum(instance.offset() +
                                       (granularity > 0 ? std::ceil(value / granularity) * granularity : value));
  }
  /// The most that twice a scaled bound can be while solutions up to the target remain.
  double level_of(double target) const {
    const double value = target - instance.offset();
    return 2 * scale * (granularity > 0 ? std::floor(value / granularity) * granularity : value);
  }

  Instance instance;
  int n;
  LiftedNode root;
  double scale = 1;
  double granularity = 0;  ///< Objectives differ by multiples of this, if it is not 0.
  /// Those of the rows and of the columns, if their symmetries are the problem's.
  std::array<const Matrix*, 2> matrices{};
};

/// A path lists the chosen cells.
class AssignmentExplorer final : public Explorer {
 public:
  AssignmentExplorer(const AssignmentSearch& search, Run& run, Meter& meter)
      : search_(search), run_(run), meter_(meter), nodes_(search.n + 1), prices_(search.n * search.n) {
    for (int size = 0; size <= search.n; ++size) subtree_steps_.push_back(std::pow(size, 4) * std::pow(1.8, size));
  }

  void explore(const Subproblem& subproblem, Slice& slice) override {
    Member path = subproblem.path;
    if (path.empty()) path = chosen_elements(search_.instance.x().fix);
    // The nodes along the last path are still there.
    int depth =
        static_cast<int>(std::mismatch(path.begin(), path.end(), path_.begin(), path_.end()).first - path.begin());
    if (!is_partial_assignment(path)) return;
    if (nodes_[0].size() == 0) nodes_[0] = search_.root;
    for (; depth < length(path); ++depth) {
      if (depth == 0 && !root_tightened_ && !subproblem.path.empty())
        tighten(nodes_[0], 40, false), absorb(nodes_[0]), root_tightened_ = true;
      path_.resize(depth);
      choose(path[depth]);
      if (depth + 1 < length(path) && nodes_[depth + 1].size() > 2)
        tighten(nodes_[depth + 1], 3, false), absorb(nodes_[depth + 1]);
    }
    path_ = path;
    visit(subproblem.bound, {search_.matrices[0] != nullptr, search_.matrices[1] != nullptr}, slice, true);
  }

 private:
  static constexpr int rounds_per_block = 2;
  /// The parts of the steps expected below a node that go into its bound and into the choice of its children.
  static constexpr double bounding_share = 0.03;
  static constexpr double branching_share = 0.08;

  struct Child {
    double bound;
    int cell;
    auto operator<=>(const Child&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads this.
  };

  bool is_partial_assignment(const Member& cells) const {
    std::vector<char> used(2 * search_.n);
    return std::none_of(cells.begin(), cells.end(), [&](int cell) {
      return used.at(cell / search_.n)++ || used.at(search_.n + cell % search_.n)++;
    });
  }

  void choose(int cell) {
    const LiftedNode& parent = nodes_[path_.size()];
    const auto place = [](const std::vector<int>& list, int value) {
      return static_cast<int>(std::find(list.begin(), list.end(), value) - list.begin());
    };
    meter_.tick(parent.pass_steps());
    nodes_[path_.size() + 1].descend(parent, place(parent.rows, cell / search_.n),
                                     place(parent.columns, cell % search_.n));
    path_.push_back(cell);
  }

  void absorb(LiftedNode& node) {
    meter_.tick(node.pass_steps());
    const kernels::Lifted view = node.view();
    kernels_.absorb(view);
    std::fill(view.by_row, view.by_row + 3 * view.n * view.n * view.width, 0);
  }

  void visit(double inherited, std::array<bool, 2> symmetric, Slice& slice, bool first) {
    const int depth = length(path_);
    LiftedNode& node = nodes_[depth];
    if (node.size() <= 2) return finish(node);
    const double stake = subtree_steps_[node.size()];
    const int blocks = static_cast<int>(std::clamp(bounding_share * stake / block_steps(node), 1.0, 60.0));
    const double doubled = tighten(node, blocks, true, first ? &slice : nullptr);
    root_tightened_ = root_tightened_ || depth == 0;
    const double bound = std::max(inherited, search_.bound_from(doubled));
    if (bound > run_.target()) return;
    complete(node, [&](int i) { return assignment_.column_of(i); });
    std::vector<Line> lines = candidate_lines(node, doubled, symmetric);
    absorb(node);
    const std::vector<Child> children = choose_line(std::move(lines), doubled, branching_share * stake);
    const std::int64_t start = meter_.steps();
    const std::size_t deferred = slice.deferred.size();
    if (first) slice.amortize();
    for (const auto [own_bound, cell] : children) {
      if (own_bound > run_.target()) break;
      path_.resize(depth);
      if (slice.over()) {
        Member path = path_;
        path.push_back(cell);
        slice.defer(std::move(path), std::max(bound, own_bound));
      } else {
        choose(cell);
        visit(std::max(bound, own_bound), symmetric, slice, false);
      }
    }
    if (slice.deferred.size() == deferred) {
      double& mean = subtree_steps_[node.size()];
      mean += (static_cast<double>(meter_.steps() - start) - mean) / 8;
    }
  }

  template <class ColumnOf>
  void complete(const LiftedNode& node, ColumnOf column_of) {
    Member x = path_;
    for (int i = 0; i < node.size(); ++i) x.push_back(node.rows[i] * search_.n + node.columns[column_of(i)]);
    meter_.tick(3 * search_.n * search_.n);
    run_.offer(search_.instance, x, x);
  }
  void finish(const LiftedNode& node) {
    for (int shift = 0; shift < std::max(1, node.size()); ++shift)
      complete(node, [&](int i) { return (i + shift) % node.size(); });
  }

  double price(LiftedNode& node) {
    const int n = node.size();
    meter_.tick(node.pass_steps());
    kernels_.price(node.view(), prices_.data());
    assignment_.solve(prices_.data(), n, n, meter_);
    double total = 2 * node.constant;
    for (int i = 0; i < n; ++i) total += prices_[i * n + assignment_.column_of(i)];
    return total;
  }

  static double block_steps(const LiftedNode& node) {
    return (2.0 * rounds_per_block + 1) * static_cast<double>(node.pass_steps());
  }

  /// Takes this many blocks of rounds while cooling, and if it is to `persist`, more while they look likely to close
  /// the node. Returns twice the scaled bound, and leaves its prices and their assignment behind.
  double tighten(LiftedNode& node, int blocks, bool persist, Slice* slice = nullptr) {
    const int n = node.size();
    double value = price(node);
    double gap = 0;
    for (int block = 0; block < blocks + 30 && search_.bound_from(value) <= run_.target(); ++block) {
      const double level = search_.level_of(run_.target());
      gap = std::max(gap / 2, std::min(level - value, 0x1p20 * n * n));
      const double planned = blocks > 3 ? std::pow(0.3, 2.0 * std::min(block, blocks) / blocks - 0.7) : 1;
      const double temperature = 0.6 * gap / n / n * planned * std::pow(0.85, std::max(0, block - blocks));
      for (int round = 0; round < rounds_per_block; ++round) {
        meter_.tick(2 * node.pass_steps());
        kernels_.ascend(node.view(), static_cast<int>(std::clamp(temperature, 1.0, 0x1p20)));
      }
      const double gain = price(node) - value;
      value += gain;
      if (slice) slice->raise_bound(search_.bound_from(value));
      if (block + 1 >= blocks && (!persist || 6 * gain < level - value)) break;
    }
    return value;
  }

  /// A row or a column to fill, with a rough measure of the search below its children.
  struct Line {
    double effort = 0;
    std::vector<Child> children;
  };

  void weigh(Line& line, double doubled) const {
    const double level = search_.level_of(run_.target());
    line.effort = 0;
    for (const Child& child : line.children) {
      if (child.bound <= level)
        line.effort += 0.01 + std::pow((level - child.bound) / std::max(1.0, level - doubled), 4);
    }
  }

  std::vector<Line> candidate_lines(const LiftedNode& node, double doubled, std::array<bool, 2>& symmetric) {
    const int n = node.size();
    std::array<std::vector<int>, 2> orbit;
    for (const int axis : {0, 1}) {
      if (!symmetric[axis]) continue;
      Member used;
      for (const int cell : path_) used.push_back(axis == 0 ? cell / search_.n : cell % search_.n);
      orbit[axis] = orbits(*search_.matrices[axis], used, meter_);
      symmetric[axis] = orbit[axis] != indices(search_.n);
    }
    meter_.tick(60 * n * n);
    std::vector<Line> lines(2 * n);
    for (int number = 0; number < 2 * n; ++number) {
      const int across = number < n ? 1 : 0;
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
      weigh(lines[number], doubled);
    }
    std::stable_sort(lines.begin(), lines.end(), [](const Line& a, const Line& b) { return a.effort < b.effort; });
    return lines;
  }

  /// Where much hangs on the choice, the best-looking lines are tried out.
  std::vector<Child> choose_line(std::vector<Line> lines, double doubled, double steps) {
    const int depth = length(path_);
    const double line_steps = 1.0 * nodes_[depth].size() * block_steps(nodes_[depth]);
    const int tried = static_cast<int>(std::min<double>(length(lines), steps / line_steps));
    int best = 0;
    std::map<int, double> known;
    for (int k = 0; k < tried && tried > 1; ++k) {
      for (Child& child : lines[k].children) {
        if (search_.bound_from(child.bound) > run_.target()) continue;
        if (!known.contains(child.cell)) {
          choose(child.cell);
          known[child.cell] = tighten(nodes_[depth + 1], 1, false);
          path_.pop_back();
        }
        child.bound = std::max(child.bound, known[child.cell]);
      }
      weigh(lines[k], doubled);
      if (lines[k].effort < lines[best].effort) best = k;
    }
    std::vector<Child> children = std::move(lines[best].children);
    for (Child& child : children) child.bound = search_.bound_from(child.bound);
    std::sort(children.begin(), children.end());
    return children;
  }

  const AssignmentSearch& search_;
  const kernels::LiftedKernels kernels_ = kernels::lifted_kernels();
  Run& run_;
  Meter& meter_;
  Member path_;
  std::vector<LiftedNode> nodes_;  // One for each start of the path.
  bool root_tightened_ = false;
  /// By the size of a node that has to branch: a running mean of the steps below it. It decides how much care a node is
  /// worth.
  std::vector<double> subtree_steps_;
  std::vector<double> prices_;
  LinearAssignment assignment_;
};

class AssignmentTree final : public Tree {
 public:
  AssignmentTree(const Instance& instance, Run& run, Meter& meter) : search_(instance, meter), run_(run) {}

  std::string signature() const override { return "assignment-1"; }
  std::unique_ptr<Explorer> explorer(Meter& meter) const override {
    return std::make_unique<AssignmentExplorer>(search_, run_, meter);
  }
  double root_steps() const override { return 200.0 * static_cast<double>(search_.root.pass_steps()); }
  bool settles_rounding() const override { return true; }

 private:
  AssignmentSearch search_;
  Run& run_;
};

}  // namespace

bool fits_assignment_tree(const Instance& instance) {
  const auto* shape = instance.x().system->as<Assignment>();
  return instance.tied() && shape && shape->rows == shape->columns && shape->rows >= 3 && shape->rows <= 32;
}

std::unique_ptr<Tree> make_assignment_tree(const Instance& instance, Run& run, Meter& meter) {
  return std::make_unique<AssignmentTree>(instance, run, meter);
}

}  // namespace copic
