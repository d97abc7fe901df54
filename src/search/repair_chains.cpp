// Local search under rows and forbidden pairs, whose steps cost the same however many there are.
//
// A move is an ejection chain: one flip, and then for each row that this breaks the flip that repairs it best. The walk
// takes the best beginning of the chain that keeps the families, by the objective plus the weighted breaches of the
// other rows, if an annealing temperature allows. So it swaps under capacities, shifts in an ordering or reroutes a
// flow without knowing which it has. A row that a chain fails to repair gains weight, and all lose some while all hold.
// Until its first solution the walk ignores the objective: that is the feasibility jump of Luteberget and Sartor.
#include <cmath>

#include "search/repairs.hpp"

namespace copic {
namespace {

/// So many of a row's remedies are compared.
constexpr int most_remedies = 48;
/// A chain may have this many flips; half of them twice as many, and so on.
constexpr int short_chain = 8;
/// The share of chains that go on although the objective has already risen by too much.
constexpr double lenient_share = 0.08;
/// Temperatures, in units of what a small move changes.
constexpr double hottest = 0.6;
constexpr double coldest = 0.05;
/// A small move changes the objective less than this share of all moves.
constexpr double small_move_rank = 0.3;
constexpr double weight_rise = 1.1;
/// Of one row's weight for each move while all rows hold, spread over all of them.
constexpr double weight_loss = 0.02;
constexpr double repair_share = 0.3;
/// Weights stay within this factor of the usual one.
constexpr double weight_range = 1e6;
/// Moves for each variable, in the first walk and at most.
constexpr double shortest_anneal = 8;
constexpr double longest_anneal = 60;

/// For each cell and each of those moves, before a walk without a solution gives up.
constexpr double repair_steps = 25;
/// Starts by priced rounding get twice as many rounds each time, once there is a solution.
constexpr int first_priced_rounds = 400;
constexpr int most_priced_rounds = 1600;
/// Before that, a start is the last of at most so many.
constexpr int priced_tries = 4;

class RepairChains final : public Walker {
 public:
  RepairChains(std::shared_ptr<const RepairModel> model, Random& random, Meter& meter)
      : model_(std::move(model)),
        instance_(model_->q.instance),
        rows_(model_->rows),
        random_(random),
        meter_(meter),
        sums_(rows_),
        slopes_(model_->q, meter),
        in_chain_(rows_.variables()),
        is_changed_(rows_.variables()) {
    for (int v = 0; v < rows_.variables(); ++v) {
      if (rows_.fix[v] == Fix::open) open_.push_back(v);
    }
  }

  void begin(const Member& x, double effort, bool bred) override {
    // Where most walks meet no solution, most start from priced rounding. After a failure, others go back to the last.
    const bool has_failed = walks_++ > 0 && best_value_ == infinity;
    if (has_failed) ++failures_;
    const bool is_priced = 2 * failures_ >= walks_ && (has_failed ? failures_ % 4 != 0 : was_priced_);
    const bool goes_back = has_solved_ && has_failed && !is_priced;
    was_priced_ = is_priced;
    best_value_ = infinity;
    now_ = moves_ = 0;
    std::optional<Point> start = goes_back ? best_ : std::nullopt;
    if (has_failed && !has_solved_) start = backtrack(instance_, rows_, patience_, random_, meter_);
    if (!start) start = start_near(is_priced ? priced_start() : wished_start(x));
    if (!start) return;
    sums_.reset(*start, meter_);
    slopes_.reset(*start);
    value_ = slopes_.value_at(*start);
    double total = 0;
    for (int v = 0; v < rows_.variables(); ++v) {
      total += std::abs(slopes_.of(v));
      note_change(v);
    }
    usual_weight_ = total > 0 ? 2 * total / rows_.variables() : 1;
    if (unit_ == 0) unit_ = usual_weight_ / 4;
    reset_weights();
    heat_ = hottest * std::exp2(-(bred || goes_back ? 3 : 1) * random_.unit());
    moves_ = static_cast<std::int64_t>(effort * sweeps_ * (length(open_) + 20));
    steps_ = 0;
    patience_ = effort * sweeps_ * repair_steps * static_cast<double>(std::ssize(rows_.cells) + 1000);
    sweeps_ = std::min(2 * sweeps_, longest_anneal);
    keep_if_best();
  }

  bool advance() override {
    constexpr int moves_at_once = 16;
    if (now_ >= moves_ || open_.empty() || (best_value_ == infinity && steps_ > patience_)) return false;
    const std::int64_t before = meter_.steps();
    const double cooled = std::pow(coldest / hottest, static_cast<double>(now_) / static_cast<double>(moves_));
    for (int k = 0; k < moves_at_once; ++k, ++now_) {
      const bool had_solved = has_solved_;
      move(has_solved_ ? unit_ * heat_ * cooled : 0);
      if (has_solved_ != had_solved) reset_weights(), now_ = 0;
    }
    steps_ += static_cast<double>(meter_.steps() - before);
    return true;
  }

  Solution best() const override { return best_ ? solution_at(instance_, *best_) : Solution{}; }

 private:
  using Point = std::vector<char>;

  std::vector<double> slopes_at(const Point& point) {
    slopes_.reset(point);
    std::vector<double> cost(point.size());
    for (int v = 0; v < length(point); ++v) cost[v] = slopes_.of(v);
    return cost;
  }
  /// x, with y's answer to it.
  Point wished_start(const Member& x) {
    Point point = indicator(rows_.variables(), x);
    if (!instance_.tied()) take_cheapest(1, slopes_at(point), point);
    return point;
  }
  Point priced_start() {
    // Short runs, with their large pushes, are the likeliest to end at a solution.
    for (int tries = 1; !has_solved_; ++tries) {
      Point point = priced_rounding(rows_, model_->q.linear, first_priced_rounds, random_, meter_);
      sums_.reset(point, meter_);
      if (sums_.broken().empty() || tries == priced_tries) return point;
    }
    priced_rounds_ = std::min(2 * priced_rounds_, most_priced_rounds);
    return priced_rounding(rows_, slopes_at(*best_), priced_rounds_, random_, meter_);
  }
  /// Members of the families, as near to the point as a dive through the rows gets.
  std::optional<Point> start_near(Point point) {
    const int size = rows_.variables();
    std::vector<double> cost(size);
    meter_.tick(std::int64_t{30} * size);
    std::vector<int> order = open_;
    random_.shuffle(order);
    std::stable_partition(order.begin(), order.end(), [&](int v) { return point[v] != 0; });
    const std::vector<Fix> fix = dive(instance_, rows_, order, point, meter_);
    if (std::ranges::find(fix, Fix::open) == fix.end() && !open_.empty()) {
      for (int v = 0; v < size; ++v) point[v] = static_cast<char>(fix[v] == Fix::in);
      return point;
    }
    for (int v = 0; v < size; ++v)
      cost[v] = (fix[v] == Fix::in ? -4 : fix[v] == Fix::out ? 4 : point[v] ? -1 : 1) * (1 + 0.1 * random_.unit());
    const bool is_found = take_cheapest(0, cost, point) && (instance_.tied() || take_cheapest(1, cost, point));
    return is_found ? std::optional(std::move(point)) : std::nullopt;
  }
  bool take_cheapest(int side, Costs cost, Point& point) {
    const Part& part = side == 0 ? instance_.x() : instance_.y();
    const int first = side * instance_.x().size();
    if (!oracles_[side]) oracles_[side] = part.system->oracle(meter_);
    const Answer& answer = oracles_[side]->minimize(cost.subspan(first, part.size()), part.fix);
    if (!answer.found || !obeys(answer.member, part.fix)) return false;
    std::fill_n(point.begin() + first, part.size(), 0);
    for (const int e : answer.member) point[first + e] = 1;
    return true;
  }

  void reset_weights() {
    weights_.assign(rows_.ranges.size(), usual_weight_);
    family_weight_ = usual_weight_;
    fade_ = 1;
  }
  double weight(int range) const {
    if (rows_.is_of_family(range)) return std::max(fade_ * family_weight_, usual_weight_);
    return std::max(fade_ * weights_[range], usual_weight_ / 100);
  }
  void raise_weight(int range) {
    const double raised = has_solved_ ? weight(range) * weight_rise : weight(range) + usual_weight_;
    weights_[range] = std::min(raised, usual_weight_ * weight_range) / fade_;
    family_weight_ = std::max(family_weight_, weights_[range]);
  }
  void lower_weights() {
    fade_ *= 1 - weight_loss / std::max(1, length(weights_) - rows_.family_ranges);
    if (fade_ > 1 / weight_range) return;
    for (double& weight : weights_) weight *= fade_;
    family_weight_ *= std::exchange(fade_, 1);
  }

  void move(double temperature) {
    meter_.tick(60);
    const double allowance = -temperature * std::log(1 - random_.unit());
    const std::span<const int> broken = sums_.broken();
    if (broken.empty()) lower_weights();
    if (broken.empty() || (has_solved_ && random_.unit() >= repair_share))
      return follow_chain(open_[random_.below(length(open_))], -1, allowance);
    const int range = broken[random_.below(length(broken))];
    if (const int first = best_remedy(range); first >= 0) follow_chain(first, range, allowance);
    if (sums_.is_broken(range)) raise_weight(range);
  }

  /// `target` is the range that it is to repair, or -1.
  void follow_chain(int variable, int target, double allowance) {
    const bool is_lenient = target >= 0 || random_.unit() < lenient_share;
    const int longest = short_chain << std::countr_zero(random_.next() | 1U << 8U);
    if (target >= 0) to_repair_[1].push_back(target);
    const double start_value = value_;
    double penalty = 0;
    double least = allowance;
    int kept = 0;
    for (; variable >= 0; variable = length(chain_) < longest ? next_remedy() : -1) {
      penalty += try_flip(variable);
      if (!sums_.keeps_families()) continue;
      const double rise = has_solved_ ? value_ - start_value : 0;
      // A record is taken whatever the weights say, since the walk may not come by again.
      if (is_record()) least = -infinity, kept = length(chain_);
      if (rise + penalty <= least) least = rise + penalty, kept = length(chain_);
      if (least == -infinity || (!is_lenient && rise > allowance)) break;
    }
    if (target < 0 && is_lenient && to_repair_[0].empty() && to_repair_[1].empty()) measure(value_ - start_value);
    end_chain(kept);
  }

  /// Returns the change in the weighted breaches.
  double try_flip(int variable) {
    meter_.tick(20 + slopes_.steps() + 10 * length(rows_.of(variable)));
    const double sign = sums_.chosen()[variable] ? -1 : 1;
    chain_.push_back({variable, value_});
    in_chain_[variable] = 1;
    value_ += sign * slopes_.of(variable);
    slopes_.try_flip(variable, sign);
    double penalty = 0;
    sums_.flip(variable, [&](int range, double growth) {
      const bool is_of_family = rows_.is_of_family(range);
      if (growth > 0) to_repair_[is_of_family ? 0 : 1].push_back(range);
      if (!is_of_family) penalty += weight(range) * growth;
    });
    return penalty;
  }

  void end_chain(int kept) {
    for (const Link& link : chain_) in_chain_[link.variable] = 0;
    for (; length(chain_) > kept; chain_.pop_back()) {
      const auto [variable, value_before] = chain_.back();
      meter_.tick(10 + 8 * length(rows_.of(variable)));
      slopes_.take_back(variable, sums_.chosen()[variable] ? 1 : -1);
      sums_.flip(variable, [](int /*range*/, double /*growth*/) {});
      value_ = value_before;
    }
    slopes_.keep();
    for (const Link& link : chain_) note_change(link.variable);
    chain_.clear();
    for (std::vector<int>& ranges : to_repair_) ranges.clear();
    keep_if_best();
  }

  /// For the latest range that the chain has made worse, the families' first; -1 if there is none.
  int next_remedy() {
    for (std::vector<int>& ranges : to_repair_) {
      for (; !ranges.empty(); ranges.pop_back()) {
        if (!sums_.is_broken(ranges.back())) continue;
        const int remedy = best_remedy(ranges.back());
        if (remedy >= 0 || rows_.is_of_family(ranges.back())) return remedy;
      }
    }
    return -1;
  }

  int best_remedy(int range) {
    const std::span<const int> remedies = sums_.remedies(range);
    int best = -1;
    double least = infinity;
    std::int64_t steps = 10;
    for (int k = 0, at = random_.below(length(remedies)); k < std::min(length(remedies), most_remedies); ++k, ++at) {
      const WalkRows::Cell& own = rows_.cells[remedies[at < length(remedies) ? at : at - length(remedies)]];
      const int v = own.variable;
      if (in_chain_[v] || rows_.fix[v] != Fix::open || sums_.change_of(own) == 0) continue;
      if (remedies.size() <= 2 && best < 0 && k + 1 == length(remedies)) return v;
      steps += 6 + slopes_.steps() + 4 * length(rows_.of(v));
      double score = !has_solved_ ? 0 : sums_.chosen()[v] ? -slopes_.of(v) : slopes_.of(v);
      bool leaves_family = false;
      for (const WalkRows::Cell& cell : rows_.of(v)) {
        const double growth = sums_.breach(cell.range, sums_.change_of(cell)) - sums_.breach(cell.range);
        if (growth == 0) continue;
        score += weight(cell.range) * growth;
        leaves_family = leaves_family || (growth > 0 && rows_.is_of_family(cell.range));
      }
      // Half of an exchange says little about the whole.
      if (leaves_family) score += 2 * (has_solved_ ? unit_ : usual_weight_) * random_.noise();
      if (score < least) least = score, best = v;
    }
    meter_.tick(steps);
    return best;
  }

  /// Follows a quantile of the changes.
  void measure(double change) {
    constexpr double pace = 0.03;
    if (std::abs(change) <= 1e-9 * usual_weight_) return;
    unit_ *= std::abs(change) > unit_ ? 1 + pace * small_move_rank : 1 - pace * (1 - small_move_rank);
  }

  /// Rounding must not pass for progress.
  bool is_record() const { return sums_.broken().empty() && value_ + 1e-12 * std::abs(value_) < best_value_; }
  void note_change(int variable) {
    if (!std::exchange(is_changed_[variable], 1)) changed_.push_back(variable);
  }
  void keep_if_best() {
    if (!is_record()) return;
    if (!best_) best_.emplace(rows_.variables());
    for (const int v : changed_) (*best_)[v] = sums_.chosen()[v], is_changed_[v] = 0;
    changed_.clear();
    best_value_ = value_;
    has_solved_ = true;
  }

  struct Link {
    int variable;
    double value_before;
  };

  std::shared_ptr<const RepairModel> model_;
  const Instance& instance_;
  const WalkRows& rows_;
  Random& random_;
  Meter& meter_;
  std::array<std::unique_ptr<Oracle>, 2> oracles_;
  std::vector<int> open_;
  RangeSums sums_;
  Slopes slopes_;
  double value_ = 0;

  std::vector<double> weights_;  // Each counts `fade_` times.
  double family_weight_ = 0;     // Only guides the choice of remedies.
  double fade_ = 1;
  double usual_weight_ = 1;

  std::vector<Link> chain_;
  std::vector<char> in_chain_;
  std::array<std::vector<int>, 2> to_repair_;  // The families' ranges, and the others.

  std::optional<Point> best_;
  std::vector<int> changed_;  // Where the walk may differ from it.
  std::vector<char> is_changed_;
  bool has_solved_ = false;

  std::int64_t walks_ = 0;
  std::int64_t failures_ = 0;  // Walks that have met no solution.
  bool was_priced_ = false;
  int priced_rounds_ = first_priced_rounds;

  double unit_ = 0;
  double heat_ = 0;
  double sweeps_ = shortest_anneal;
  double steps_ = 0;
  double patience_ = 0;  // The steps that a walk may take to its first solution.
  std::int64_t now_ = 0;
  std::int64_t moves_ = 0;
};

}  // namespace

WalkerFactory repair_chains(std::shared_ptr<const RepairModel> model) {
  return [model = std::move(model)](Random& random, Meter& meter) {
    return std::make_unique<RepairChains>(model, random, meter);
  };
}

}  // namespace copic
