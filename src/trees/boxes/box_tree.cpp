#include "trees/boxes/box_tree.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <mutex>

#include "bounds/row_prices.hpp"
#include "core/exact_oracle.hpp"
#include "core/responses.hpp"
#include "trees/boxes/regions.hpp"

namespace copic {
namespace {

using Point = std::array<double, highest_low_rank>;

constexpr int slope_rounds = 4;           // Subgradient steps for one box.
constexpr double overshoot = 1.5;         // Of such a step, beyond where it would just close the box.
constexpr double least_progress = 0.999;  // Slopes that narrow by less than this have stalled.
constexpr int stalls_per_rank = 2;        // Each dimension is halved about twice before halving is given up.
constexpr int depth_per_rank = 40;        // After that many halvings, a side is near the precision of a double.
constexpr int few_bits_above_rank = 3;    // With so few members, listing regions is quicker than any halving.
constexpr int few_listed_bits = 9;        // Likewise for listing all of y.
constexpr double widest_ratio = 2;        // Of a geometric box whose ratio bound is worth its two oracle calls.
constexpr int eager_boxes = 16;           // The first boxes all look for solutions, and later ones now and then.
constexpr int boxes_per_solution = 64;
constexpr int nodes_per_answer = 20;           // Of such a look, under rows.
constexpr double resolution_share = 1.0 / 50;  // Of an approximate model's remainder.
constexpr std::size_t small_cache = 1 << 8;
constexpr std::size_t large_cache = 1 << 16;
constexpr int few_elements = 20;  // Their oracle is quicker than a large cache.

/// What the threads share. A path lists 2p or 2p + 1 for the lower or upper half in dimension p; a last
/// `answer_exactly` means that the box's regions have had approximate answers, and now need exact ones.
struct BoxSearch {
  static constexpr int answer_exactly = -1;

  BoxSearch(Instance given, std::shared_ptr<const LowRank> low_rank, bool geometric, Meter& meter)
      : instance(std::move(given)), model(std::move(low_rank)), rank(model->rank()), geometric(geometric) {
    double terms = std::abs(model->linear.constant) + size_on(instance.x(), model->linear.x) +
                   size_on(instance.y(), model->linear.y);
    const auto oracle = instance.oracle(1, meter);
    for (int p = 0; p < rank; ++p) {
      const Costs row = model->factors.right.row(p);
      std::vector<double> negated(row.begin(), row.end());
      double smallest = infinity;
      for (double& value : negated) {
        smallest = std::min(smallest, value > 0 ? value : infinity);
        value = -value;
      }
      const double size = size_on(instance.y(), row);
      // An empty side has infinite bounds.
      root.lower.push_back(std::clamp(oracle->minimize(row, instance.y().fix).bound, -size, size));
      root.upper.push_back(std::clamp(-oracle->minimize(negated, instance.y().fix).bound, root.lower[p], size));
      least_positive.push_back(smallest);
      slope_limit.push_back(size_on(instance.x(), model->factors.left.row(p)));
      terms += 2 * slope_limit[p] * size;
    }
    // A term passes through two combinations of the rows, and the Sums of a piece.
    rounding = rounding_error(4 * rank + 2 * Sum::roundings + 6, terms);
    error = model->remainder + rounding;
    resolution = model->exact ? 2 * rounding : model->remainder * resolution_share;
  }

  void halve(Box& box, int step) const {
    double& lower = box.lower[step / 2];
    double& upper = box.upper[step / 2];
    if (geometric && lower <= 0) {
      step % 2 == 0 ? upper = 0 : lower = std::min(upper, least_positive[step / 2]);
    } else {
      (step % 2 == 0 ? upper : lower) =
          geometric ? std::clamp(std::sqrt(lower) * std::sqrt(upper), lower, upper) : (lower + upper) / 2;
    }
  }
  /// For a value computed from the model.
  Bound bound_from(double value) const { return instance.numbers().safe(add_down(value, -error), 0); }

  void see_model_value(double value) {
    for (double known = model_best; value < known && !model_best.compare_exchange_weak(known, value);) continue;
  }

  Instance instance;
  std::shared_ptr<const LowRank> model;
  int rank;
  bool geometric;
  Box root;
  std::vector<double> least_positive;
  std::vector<double> slope_limit;
  double rounding = 0;
  double error = 0;       ///< The most that the objective is below a computed bound on the model.
  double resolution = 0;  ///< How close to its best value the model is solved.
  std::atomic<double> model_best{infinity};
};

class BoxEngine final : public Engine {
 public:
  BoxEngine(BoxSearch& search, Run& run, Meter& meter)
      : search_(search),
        instance_(search.instance),
        model_(*search.model),
        rank_(search.rank),
        run_(run),
        meter_(meter),
        x_oracle_(*instance_.x().system, meter),
        y_oracle_(*instance_.y().system, meter),
        corners_(std::size_t{1} << rank_),
        cache_(rank_ == 1 || instance_.x().size() < few_elements ? small_cache : large_cache),
        lists_(instance_.needs_all_responses()),
        y_rows_(own_rows(instance_.rows(), 1)) {
    if (!lists_) return;
    row_oracles_ = {instance_.oracle(0, meter), instance_.oracle(1, meter)};
    y_list_.emplace(*instance_.y().system, y_rows_, meter);
    responses_.emplace(instance_.swapped(), run, meter);
  }

  Evaluation evaluate(const Node& asked) override {
    is_root_ = asked.path.empty();
    levels_.resize(asked.depth + 1);
    Level& level = levels_.back();
    if (asked.depth == 0) {
      level = {box_of(asked.path)};
    } else {
      level = levels_[asked.depth - 1];
      search_.halve(level.box, asked.path.back());
    }
    if (!is_root_ && asked.path.back() == BoxSearch::answer_exactly)
      return leaf(std::max(asked.bound, list_regions(level.box, true)));
    if (!price_corners(level.box)) return {.source = "corners of a box"};
    const Bound bound = std::max(asked.bound, search_.bound_from(bound_box(level.box)));
    if (is_root_ && asked.report) (*asked.report)(bound);
    return bound > closing_level() ? leaf(bound) : halve_or_finish(level, bound, length(asked.path));
  }

  bool admits(const Witness& witness, Elements path) override {
    return path.empty() || holds(box_of(path), witness.solution(instance_).y);
  }
  bool audit(Witness& witness, const Evaluation& /*node*/) override {
    if (!is_root_) return true;
    const auto [x, y] = witness.solution(instance_);
    Accumulator value = FactorCoupling(model_.factors).value(x, y);
    for (const double part : {model_.linear.constant, sum_over(model_.linear.x, x), sum_over(model_.linear.y, y)})
      value.add(part);
    witness.check(search_.bound_from(value.value()), "low-rank model");
    Witness::require(holds(search_.root, y), "boxes", "the root box");
    return true;
  }

 private:
  /// A box on the way to the last one.
  struct Level {
    Box box;
    double spread = infinity;  // Of the slopes at its corners; until it is evaluated, at its parent's.
    int stalls = 0;
  };
  struct Corner {
    Point at{};
    Point slope{};
    double value = std::nan("");
  };

  double closing_level() const {
    return lists_ ? run_.target() : std::min(run_.target(), search_.model_best - search_.resolution - search_.error);
  }

  /// A box below the target is closed too once the model has nothing better to give.
  static Evaluation leaf(Bound bound) {
    return {.bound = bound, .given_up = bound, .source = "boxes", .evidence = Evidence::replay};
  }

  Box box_of(Elements path) const {
    Box box = search_.root;
    for (const int step : path) {
      if (step != BoxSearch::answer_exactly) search_.halve(box, step);
    }
    return box;
  }

  bool holds(const Box& box, Elements y) const {
    for (int p = 0; p < rank_; ++p) {
      const Sum mu = sum_of(model_.factors.right.row(p), y);
      if (mu.at_most() < box.lower[p] || mu.at_least() > box.upper[p]) return false;
    }
    return true;
  }

  Evaluation halve_or_finish(Level& level, Bound bound, int halvings) {
    const Box& box = level.box;
    int widest = 0;
    double widest_error = 0;
    double spread = 0;
    for (int p = 0; p < rank_; ++p) {
      const auto [low, high] = std::minmax_element(
          corners_.begin(), corners_.end(), [p](const auto& a, const auto& b) { return a.slope[p] < b.slope[p]; });
      const double range = high->slope[p] - low->slope[p];
      const double error = search_.geometric && range > 0 ? ratio(box, p) - 1 : range * (box.upper[p] - box.lower[p]);
      spread += range;
      if (!(error > widest_error)) continue;
      widest = p;
      widest_error = error;
    }
    level.stalls = spread < least_progress * level.spread ? 0 : level.stalls + 1;
    level.spread = spread;
    const bool few_members = (lists_ ? instance_.y() : instance_.x()).system->log2_members() <=
                             (lists_ ? few_listed_bits : rank_ + few_bits_above_rank);
    const bool fine_enough = widest_error <= (search_.geometric ? 0 : search_.rounding + oracle_gap_);
    Evaluation node{.bound = bound, .source = "boxes", .evidence = Evidence::replay};
    if (fine_enough || few_members || level.stalls > stalls_per_rank * rank_ || halvings > depth_per_rank * rank_) {
      if (lists_) {
        list_solutions(box, std::numeric_limits<std::int64_t>::max());
        return Evaluation::listed("boxes");
      }
      node.bound = std::max(bound, list_regions(box, false));
      if (all_exact_ || node.bound > closing_level()) return leaf(node.bound);
      node.children = {{{BoxSearch::answer_exactly}}};
      node.defers = true;
      return node;
    }
    // No halving can close a box that is further from the target than its error.
    if (lists_ && widest_error < run_.target() - bound &&
        list_solutions(box, nodes_per_answer + 2 * instance_.solutions()))
      return Evaluation::listed("boxes");
    const int first = pull_[widest] > (box.lower[widest] + box.upper[widest]) / 2 ? 1 : 0;
    node.children = {{{2 * widest + first}}, {{2 * widest + 1 - first}}};
    return node;
  }

  static double ratio(const Box& box, int p) {
    return box.upper[p] == box.lower[p] ? 1 : box.upper[p] / std::max(box.lower[p], 0.0);
  }

  const Answer& best_x(Costs mu) {
    combine(model_.linear.x, model_.factors.left, mu, cost_, meter_);
    return (lists_ ? row_oracles_[0]->minimize(cost_, instance_.x().fix)
                   : x_oracle_.minimize(cost_, instance_.x().fix));
  }

  /// False if x has no member. Neighbouring boxes share corners, and a direct-mapped cache finds most of them.
  bool price_corners(const Box& box) {
    meter_.tick(30 * length(corners_) + 200);
    for (int v = 0; v < length(corners_); ++v) {
      Point at{};
      std::uint64_t hash = 0;
      for (int p = 0; p < rank_; ++p) {
        at[p] = v >> p & 1 ? box.upper[p] : box.lower[p];
        hash = (hash ^ hash >> 29 ^ std::bit_cast<std::uint64_t>(at[p])) * 0x9e3779b97f4a7c15ULL;
      }
      Corner& cached = cache_[(hash >> 40) % cache_.size()];
      if (cached.at != at || std::isnan(cached.value)) {
        const Answer& answer = best_x(at);
        if (answer.bound == infinity) return false;
        cached = {at, {}, answer.bound};
        for (int p = 0; p < rank_; ++p) cached.slope[p] = sum_over(model_.factors.left.row(p), answer.member);
      }
      corners_[v] = cached;
    }
    return true;
  }

  /// The bound at the mean slope, then at a few subgradient steps from it.
  double bound_box(const Box& box) {
    Point slope{};
    for (const Corner& corner : corners_) {
      for (int p = 0; p < rank_; ++p) slope[p] += corner.slope[p] / length(corners_);
    }
    double best = search_.geometric ? ratio_bound(box) : -infinity;
    for (int round = 0; round < slope_rounds && best - search_.error <= closing_level(); ++round) {
      const auto height = [&](const Corner& c) {
        return c.value - std::inner_product(c.at.begin(), c.at.begin() + rank_, slope.begin(), 0.0);
      };
      const Corner& lowest = *std::min_element(corners_.begin(), corners_.end(),
                                               [&](const auto& a, const auto& b) { return height(a) < height(b); });
      combine(model_.linear.y, model_.factors.right, slope, cost_, meter_);
      const Answer& y = (lists_ ? *row_oracles_[1] : y_oracle_.plain()).minimize(cost_, instance_.y().fix);
      const double value = model_.linear.constant + height(lowest) + y.bound;
      const bool improved = value > best;
      if (improved || round == 0) {
        best_slope_ = slope;
        best_height_ = height(lowest);
      }
      best = std::max(best, value);
      if (round == 0) oracle_gap_ = y.exact || lists_ ? 0 : y.found ? y.value - y.bound : closing_level() - value;
      if (!y.found || !improved) break;
      double norm = 0;
      for (int p = 0; p < rank_; ++p) {
        pull_[p] = sum_over(model_.factors.right.row(p), y.member);
        norm += std::pow(search_.slope_limit[p] * (pull_[p] - std::clamp(pull_[p], box.lower[p], box.upper[p])), 2);
      }
      if (round == 0 && (++boxes_ < eager_boxes || boxes_ % boxes_per_solution == 0)) answer_y(Member(y.member));
      // If this y lies in the box, no other λ can gain much.
      if (norm == 0 || value - search_.error > closing_level()) break;
      const double pace = overshoot * (closing_level() + search_.error - value) / norm;
      for (int p = 0; p < rank_; ++p) {
        const double limit = search_.slope_limit[p];
        const double outside = pull_[p] - std::clamp(pull_[p], box.lower[p], box.upper[p]);
        if (outside != 0)
          slope[p] = std::clamp(slope[p] + pace * limit * limit * outside, search_.geometric ? 0 : -limit, limit);
      }
    }
    return best;
  }

  /// The best x for the lowest corner is within the box's largest ratio of the best x for any point of the box.
  double ratio_bound(const Box& box) {
    double largest = 1;
    for (int p = 0; p < rank_; ++p) largest = std::max(largest, ratio(box, p));
    if (largest > widest_ratio) return -infinity;
    const Answer& x = best_x(box.lower);
    const double doubt = x.value - x.bound;
    const double constant = model_.linear.constant;
    return constant +
           (answer_x(piece_of(model_.linear.x, model_.factors.left, x.member), false) - doubt - constant) / largest;
  }

  /// False if that takes more subproblems.
  bool list_solutions(const Box& box, std::int64_t most_nodes) {
    combine(model_.linear.y, model_.factors.right, best_slope_, cost_, meter_);
    const double paid = model_.linear.constant + best_height_;
    Member last{-1};
    const auto visit = [&](Elements y) {
      // Until there is a target, a y of another box helps to set one.
      if (std::ranges::equal(y, last) || (run_.level() < infinity && !holds(box, y))) return;
      last.assign(y.begin(), y.end());
      responses_->offer_all(y, instance_.x().fix);
    };
    if (Witness* witness = run_.witness(); witness && holds(box, witness->solution(instance_).y)) {
      const double cost = sum_of(cost_, witness->solution(instance_).y).at_least();
      witness->check(search_.bound_from(paid + cost), "the list of a box");
    }
    return y_list_->list(
        cost_, instance_.y().fix,
        {[&](double bound) { return run_.prunes(search_.bound_from(paid + bound)); }, visit, most_nodes});
  }

  void answer_y(const Member& y) {
    if (lists_) return responses_->offer_all(y, instance_.x().fix, nodes_per_answer);
    const Answer& x = best_x(pull_);
    if (x.found) offer(x.member, y, model_.linear.constant + x.value + sum_over(model_.linear.y, y));
  }

  /// Offers the best y for this x, and returns a bound on that pair in the model.
  double answer_x(const Piece& x, bool exactly) {
    combine(model_.linear.y, model_.factors.right, x.slope, cost_, meter_);
    const double paid = model_.linear.constant + x.constant;
    const Answer& y = exactly ? y_oracle_.minimize(cost_, instance_.y().fix,
                                                   closing_level() + search_.error + 3 * search_.rounding - paid)
                              : y_oracle_.plain().minimize(cost_, instance_.y().fix);
    if (y.found) offer(x.member, y.member, paid + y.value);
    all_exact_ = all_exact_ && y.exact;
    return paid + y.bound;
  }

  void offer(Elements x, Elements y, double model_value) {
    if (!obeys(y, instance_.y().fix)) return;
    run_.offer(instance_, x, y, model_value - search_.error);
    search_.see_model_value(model_value);
  }

  /// Returns a bound on the box, which is weak if y's oracle is inexact and is not made to answer `exactly` (Theorem
  /// 5).
  Bound list_regions(const Box& box, bool exactly) {
    all_exact_ = true;
    double doubt = 0;  // The most that x's oracle may have missed.
    const auto oracle = [&](Costs mu) {
      const Answer& x = best_x(mu);
      doubt = std::max(doubt, x.value - x.bound);
      return piece_of(model_.linear.x, model_.factors.left, x.member);
    };
    double least = infinity;
    for (const PieceRegion& region : find_regions(box, oracle, search_.rounding, meter_))
      least = std::min(least, answer_x(region.piece, exactly));
    // A piece may be missed by the tolerance, and by the rounding of the one that stood in for it.
    return search_.bound_from(least - doubt - 2 * search_.rounding);
  }

  BoxSearch& search_;
  const Instance& instance_;
  const LowRank& model_;
  const int rank_;
  Run& run_;
  Meter& meter_;
  ExactOracle x_oracle_;
  ExactOracle y_oracle_;
  std::vector<Level> levels_;
  bool is_root_ = false;
  std::vector<Corner> corners_;
  std::vector<Corner> cache_;
  const bool lists_;
  const Rows y_rows_;
  std::array<std::unique_ptr<Oracle>, 2> row_oracles_;
  std::optional<MemberList> y_list_;
  std::optional<Responses> responses_;
  Point best_slope_{};  // That of the last box's bound, and the lowest corner's height under it.
  double best_height_ = 0;
  std::vector<double> cost_;
  Point pull_{};           // The μ of the last y.
  double oracle_gap_ = 0;  // What y's oracle left open in the last box; no halving can close that.
  bool all_exact_ = true;  // Whether y's answers to the last regions were.
  std::int64_t boxes_ = 0;
};

class BoxTree final : public Tree {
 public:
  BoxTree(const Instance& instance, std::shared_ptr<const LowRank> model, bool geometric, Run& run, Meter& meter)
      : search_(std::make_unique<BoxSearch>(instance, std::move(model), geometric, meter)), run_(run) {}

  /// Computed factors may differ between machines, and the root box tells.
  std::string signature() const override {
    std::string text =
        fmt::format("boxes-1/{}{}", search_->instance.flipped() ? "yx" : "xy", search_->geometric ? "/geometric" : "");
    for (int p = 0; p < search_->rank; ++p)
      text += fmt::format("/{}:{}", search_->root.lower[p], search_->root.upper[p]);
    return text;
  }
  std::unique_ptr<Engine> engine(Meter& meter) const override {
    return std::make_unique<BoxEngine>(*search_, run_, meter);
  }
  bool self_reliant() const override { return true; }

 private:
  std::unique_ptr<BoxSearch> search_;
  Run& run_;
};

}  // namespace

std::unique_ptr<Tree> make_box_tree(const Instance& instance, std::shared_ptr<const LowRank> model, bool geometric,
                                    Run& run, Meter& meter) {
  const Rows& rows = instance.rows();
  std::vector<double> prices = joint_row_prices(instance, meter);
  for (std::size_t r = 0; r < rows.size(); ++r) prices[r] = rows[r].terms[Row::shared].empty() ? prices[r] : 0;
  if (mass_of(prices).largest() > 0) {
    LowRank priced = *model;
    add_priced_terms(rows, prices, 0, priced.linear.x);
    add_priced_terms(rows, prices, 1, priced.linear.y);
    priced.linear.constant = add_down(priced.linear.constant, priced_limits(rows, prices));
    model = std::make_shared<const LowRank>(std::move(priced));
  }
  return std::make_unique<BoxTree>(instance, std::move(model), geometric, run, meter);
}

double box_tree_steps(const Instance& instance, int rank) {
  const SetSystem& x = *instance.x().system;
  const SetSystem& y = *instance.y().system;
  const double x_call =
      (x.oracle_steps() + rank * x.size()) * (x.always_exact() ? 1 : std::exp2(std::min(x.log2_members() / 4, 200.0)));
  const double y_call = (y.oracle_steps() + rank * y.size()) * (y.always_exact() ? 1 : 5);
  // Measured on random instances: each further rank takes about twelve times the boxes.
  return 50'000 + 4 * std::pow(12, rank) * ((1 + rank / 2.0) * x_call + 2 * y_call + 500);
}

}  // namespace copic
