#include "trees/dense/stage_table.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "analysis/outliers.hpp"

namespace copic {
namespace {

/// An entry that is this many typical differences away from its stage's others is an outlier.
constexpr double outlier_ratio = 16;
/// Up to here it is taken for the tail of skewed data, and beyond for a penalty, which stands for an ordinary entry.
constexpr double penalty_ratio = 128;
constexpr double ordinary_ratio = 2;
/// An exact integer table still rounds the parts that move between stages, which must be small beside an entry.
constexpr double coarsest_exact = 8;
/// The least that a typical entry may be scaled to if the table rounds. That costs nodes, which only wide rows repay.
constexpr double coarsest_rounded = 200;
constexpr double coarsest_rounded_if_short = 1000;
constexpr int short_row = 64;
constexpr double roundings_per_pick = 4;
/// Scaled values stay exact below this.
constexpr double largest_scaled_sum = 0x1p46;

/// Computes the rows of a table stage by stage, over y's open elements.
class RowMaker {
 public:
  RowMaker(const Instance& instance, const Stages& stages, const Lanes& lanes, Meter& meter)
      : instance_(instance), stages_(stages), lanes_(lanes), meter_(meter), row_(instance.y().size()) {
    constant_ = instance.response_costs(stages.forced, linear_, meter) + sum_over(linear_, lanes.forced);
    find_outliers();
    weigh_stages();
  }

  double constant() const { return constant_; }
  bool has_outliers() const { return widest_ < infinity; }
  const std::vector<double>& shares() const { return shares_; }

  /// Calls visit(stage, option, row, scalar). With `whole`, rows are rounded down to integers, and the parts that
  /// move between stages are integers that cancel exactly.
  template <class Visit>
  void for_each_row(double scale, bool whole, Visit visit) {
    const auto down = [&](double value) { return whole ? std::floor(value) : value; };
    const auto near = [&](double value) { return whole ? std::nearbyint(value) : value; };
    const bool subset = stages_.kind == Stages::Kind::subset;
    std::vector<double> shift(row_.size());
    std::vector<double> owed(row_.size());   // What the remaining stages have to carry.
    std::vector<double> ahead(row_.size());  // How far the stages so far are from their exact shifts.
    for (const int e : lanes_.open) owed[e] = down(scale * linear_[e]);
    for (int s = 0; s < stages_.stage_count(); ++s) {
      if (!subset) load_mean(s, shift);
      if (!subset && has_outliers()) {
        for (const int e : lanes_.open) shift[e] -= offset_part_[e] * excess(e, offset_part_[e]);
      }
      for (const int e : lanes_.open) {
        if (subset) {
          shift[e] = scale / stages_.picks * linear_[e];
          continue;
        }
        const double exact = scale * (shares_[s] * centre_[e] - shift[e]);
        shift[e] = s + 1 == stages_.stage_count() ? owed[e] : near(exact - ahead[e]);
        ahead[e] += shift[e] - exact;
        owed[e] -= shift[e];
      }
      for (int option = stages_.starts[s]; option < stages_.starts[s + 1]; ++option) {
        double scalar = scale * load(option);
        for (const int e : lanes_.open) row_[e] = down(scale * row_[e] + shift[e]);
        scalar += centre_groups(whole);
        visit(s, option, row_, scalar);
      }
    }
  }

 private:
  /// Loads the option's row of Q, and returns its cost with what is fixed in y.
  double load(int option) {
    meter_.tick(instance_.q().row_steps(1) + 10 * length(row_));
    const int element = stages_.options[option].element;
    std::fill(row_.begin(), row_.end(), 0.0);
    if (element < 0) return 0;
    instance_.q().add_rows({&element, 1}, row_);
    const double cost = instance_.x().cost[element] + sum_over(row_, lanes_.forced);
    if (!stages_.removes) return cost;
    for (double& value : row_) value = -value;
    return -cost;
  }

  /// Each lane's entry of least size in the stage, which outliers are measured from.
  void load_base(int stage) {
    base_.assign(row_.size(), infinity);
    for (int option = stages_.starts[stage]; option < stages_.starts[stage + 1]; ++option) {
      load(option);
      for (const int e : lanes_.open) base_[e] = std::abs(row_[e]) < std::abs(base_[e]) ? row_[e] : base_[e];
    }
  }
  /// The loaded entry, or for an outlier an ordinary one in its place. A mean that followed an outlier would pass it on
  /// to all other stages, whose prefixes would each count on a gain that is never there.
  double tamed(int e) const {
    if (!has_outliers()) return row_[e];
    const bool is_penalty = std::abs(row_[e] - base_[e]) > widest_ * (penalty_ratio / outlier_ratio);
    const double most = is_penalty ? widest_ * (ordinary_ratio / outlier_ratio) : widest_;
    return std::clamp(row_[e], base_[e] - most, base_[e] + most);
  }

  void find_outliers() {
    constexpr std::int64_t sample_size = 4000;
    const std::int64_t stride = std::ssize(stages_.options) * std::ssize(lanes_.open) / sample_size | 1;
    std::vector<double> sample;
    double widest = 0;
    std::int64_t count = 0;
    for (int s = 0; s < stages_.stage_count(); ++s) {
      load_base(s);
      for (int option = stages_.starts[s]; option < stages_.starts[s + 1]; ++option) {
        load(option);
        for (const int e : lanes_.open) {
          widest = std::max(widest, std::abs(row_[e] - base_[e]));
          if (row_[e] != base_[e] && count++ % stride == 0) sample.push_back(row_[e] - base_[e]);
        }
      }
    }
    if (!lanes_.group_count.empty()) {
      // Only a group's mean would follow an outlier among the linear costs.
      for (const int e : lanes_.open)
        widest = std::max(widest, std::abs(linear_[e] - linear_[lanes_.open[0]]) / stages_.picks);
    }
    const double typical = typical_size(std::move(sample));
    if (widest > outlier_ratio * typical) widest_ = outlier_ratio * typical;
  }

  /// Also loads how far the outliers in each lane reach below and above the rest.
  void load_mean(int stage, std::vector<double>& mean) {
    if (has_outliers()) load_base(stage);
    std::fill(mean.begin(), mean.end(), 0.0);
    for (auto& reach : reach_) reach.assign(has_outliers() ? row_.size() : 0, 0);
    const int count = stages_.starts[stage + 1] - stages_.starts[stage];
    for (int option = stages_.starts[stage]; option < stages_.starts[stage + 1]; ++option) {
      load(option);
      for (const int e : lanes_.open) {
        mean[e] += tamed(e) / count;
        if (row_[e] == tamed(e)) continue;
        double& reach = reach_[row_[e] > tamed(e) ? 1 : 0][e];
        reach = std::max(reach, std::abs(row_[e] - tamed(e)));
      }
    }
  }
  /// That of the loaded stage's outliers, against the sign of the lane's linear cost.
  double excess(int e, double sign) const { return reach_[sign > 0 ? 0 : 1][e]; }

  /// A penalty such as M·(x + y − 2xy) is harmless only while its terms stay together. So a linear cost of y goes first
  /// to the stages whose outliers offset it.
  void offset_outliers() {
    offset_part_.assign(row_.size(), 0);
    std::vector<double> mean(row_.size());
    std::vector<double> total(row_.size());
    for (int s = 0; s < stages_.stage_count(); ++s) {
      load_mean(s, mean);
      for (const int e : lanes_.open) total[e] += excess(e, linear_[e]);
    }
    for (const int e : lanes_.open) {
      if (total[e] == 0 || std::abs(linear_[e]) <= widest_) continue;
      const double moved = std::clamp(linear_[e] - std::copysign(widest_ / 2, linear_[e]), -total[e], total[e]);
      offset_part_[e] = moved / total[e];
      centre_[e] -= moved;
    }
  }

  /// Takes each group's mean, or with outliers its median, out of the loaded row, and returns what that takes from
  /// every response.
  double centre_groups(bool whole) {
    group_mean_.assign(lanes_.group_count.size(), 0);
    groups_.resize(group_mean_.size());
    if (group_mean_.empty()) return 0;
    for (const int e : lanes_.open) groups_[lanes_.group_of[e]].push_back(row_[e]);
    double taken = 0;
    for (int g = 0; g < length(group_mean_); ++g) {
      std::vector<double>& values = groups_[g];
      if (values.empty()) continue;
      const auto middle = values.begin() + (length(values) - 1) / 2;
      if (has_outliers()) std::nth_element(values.begin(), middle, values.end());
      group_mean_[g] = has_outliers() ? *middle : std::accumulate(values.begin(), values.end(), 0.0) / length(values);
      values.clear();
      if (whole) group_mean_[g] = std::nearbyint(group_mean_[g]);
      taken += group_mean_[g] * lanes_.group_count[g];
    }
    for (const int e : lanes_.open) row_[e] -= group_mean_[lanes_.group_of[e]];
    return taken;
  }

  /// A stage's share grows with how much its options differ.
  void weigh_stages() {
    if (stages_.kind == Stages::Kind::subset) {
      shares_ = {1.0 / stages_.picks};
      return;
    }
    centre_ = linear_;
    if (has_outliers()) offset_outliers();
    std::vector<double> mean(row_.size());
    for (int s = 0; s < stages_.stage_count(); ++s) {
      load_mean(s, mean);
      for (const int e : lanes_.open) centre_[e] += mean[e];
      double spread = 0;
      for (int option = stages_.starts[s]; option < stages_.starts[s + 1]; ++option) {
        load(option);
        for (const int e : lanes_.open) spread += std::abs(tamed(e) - mean[e]);
      }
      shares_.push_back(spread / (stages_.starts[s + 1] - stages_.starts[s]));
    }
    const double total = std::accumulate(shares_.begin(), shares_.end(), 0.0);
    for (double& share : shares_) share = total > 0 ? share / total : 1.0 / stages_.picks;
  }

  const Instance& instance_;
  const Stages& stages_;
  const Lanes& lanes_;
  Meter& meter_;
  double constant_ = 0;
  std::vector<double> row_;
  std::vector<double> linear_;
  std::vector<double> centre_;
  std::vector<double> shares_;
  double widest_ = infinity;  // An outlier is further than this from its base.
  std::vector<double> base_;
  std::array<std::vector<double>, 2> reach_;
  std::vector<double> offset_part_;  // What a stage carries of the lane's linear cost, for each unit of its excess.
  std::vector<double> group_mean_;
  std::vector<std::vector<double>> groups_;
};

struct Extent {
  double range = 0;    ///< No entry of a partial sum is larger in size.
  double typical = 0;  ///< Roughly the median size of a non-zero entry, which a few huge ones cannot sway.
};

Extent measure(RowMaker& maker, const Stages& stages, const Lanes& lanes) {
  const bool subset = stages.kind == Stages::Kind::subset;
  std::vector<double> earlier(lanes.fix.size());
  std::vector<double> current(lanes.fix.size());
  Extent extent;
  std::vector<std::int64_t> by_exponent(2048);

  maker.for_each_row(1, false, [&](int stage, int option, const std::vector<double>& row, double /*scalar*/) {
    for (const int e : lanes.open) {
      const bool is_first = option == stages.starts[stage];
      if (is_first) earlier[e] += current[e];
      current[e] = std::max(is_first ? 0 : current[e], std::abs(row[e]));
      extent.range = std::max(extent.range, subset ? current[e] * stages.picks : earlier[e] + current[e]);
      if (row[e] != 0) ++by_exponent[std::clamp(std::ilogb(row[e]) + 1024, 0, 2047)];
    }
  });
  std::partial_sum(by_exponent.begin(), by_exponent.end(), by_exponent.begin());
  const auto median = std::ranges::lower_bound(by_exponent, (by_exponent.back() + 1) / 2);
  extent.typical = std::ldexp(1.5, static_cast<int>(median - by_exponent.begin()) - 1024);
  return extent;
}

/// The scale for an integer type, if the type will do.
template <class T>
std::optional<double> integer_scale(const Numbers& numbers, double step, const Stages& stages, const Lanes& lanes,
                                    Extent extent) {
  const int width = kernels::padded<T>(lanes.reduction.lanes);
  // Half of the range leaves room for differences, and each pick may add a few roundings.
  const double room =
      std::min<double>(std::numeric_limits<T>::max(), 0x1p30 / width) / 2 - roundings_per_pick * stages.picks;
  if (room <= 0) return std::nullopt;
  const double scale = std::min(room / extent.range, largest_scaled_sum / std::max(numbers.magnitude(), 1e-200));
  if (numbers.integral && scale >= step) {
    const double exact = std::floor(scale / step) * step;
    if (exact * extent.typical >= coarsest_exact || extent.range == 0) return exact;
  }
  const double finest = sizeof(T) == 2 && width <= short_row ? coarsest_rounded_if_short : coarsest_rounded;
  return scale * extent.typical >= finest ? std::optional(scale) : std::nullopt;
}

template <class T>
StageTable<T> fill_table(const Instance& instance, const Stages& stages, RowMaker& maker, double scale, Extent extent) {
  StageTable<T> table{stages, Lanes(instance.y(), kernels::padded<T>(1))};
  const std::size_t width = table.lanes.element_at.size();
  table.rows.resize(width * stages.options.size());
  table.scalars.resize(stages.options.size());
  maker.for_each_row(scale, std::is_integral_v<T>,
                     [&](int /*stage*/, int option, const std::vector<double>& row, double scalar) {
                       table.scalars[option] = scalar;
                       for (std::size_t place = 0; place < width; ++place) {
                         if (const int e = table.lanes.element_at[place]; e >= 0)
                           table.rows[option * width + place] = static_cast<T>(row[e]);
                       }
                     });
  table.shares = maker.shares();
  table.exact = std::is_integral_v<T> && instance.numbers().integral && scale == std::floor(scale) &&
                stages.kind != Stages::Kind::subset;
  table.has_outliers = maker.has_outliers();
  table.scale = scale;
  table.constant = maker.constant();
  // The margin covers the test of dense_search.hpp. Let M be the magnitude of a solution plus the mass of Q, since the
  // means mix all of Q into every sum. Shifted rows have a total size of about M along a solution, and taking out the
  // groups' means, which come back in the scalars, makes that at most 4·M. In roundings of M:
  // - for each pick: 4 in the sums of rows and scalars; 2 in what is owed; 2 in Σ l_s and L; and 4 in the shares, which
  //   are rounded in their total and in their partial sums, and multiply T − L, of size 2·M. That is 3 · 4.
  // - once, each on at most 4·M: the way into Q and into the linear costs; the sum across the lanes, unless those are
  //   integers; and 16 single steps: 4 into a row (scale, linear cost, shift, mean), 6 into a scalar (a Sum, cost,
  //   scale, means) and 6 in the limit.
  // A threshold enters every lane, and comes out again.
  const Numbers& numbers = instance.numbers();
  const Mass& q = instance.q_mass();
  const auto lanes = static_cast<double>(std::is_integral_v<T> ? 0 : width);
  const double roundings = numbers.entry_roundings + numbers.response_roundings + 3.0 * stages.picks + lanes + 16;
  const double terms =
      4 * (numbers.magnitude() + q.positive + q.negative) + (table.lanes.wanted ? 2 * lanes * extent.range : 0);
  table.margin = rounding_error(roundings, scale * terms);
  return table;
}

}  // namespace

AnyStageTable make_stage_table(const Instance& instance, const Stages& stages, Meter& meter) {
  const Lanes lanes(instance.y(), 1);
  RowMaker maker(instance, stages, lanes, meter);
  const double step = stages.kind == Stages::Kind::subset ? stages.picks : 1;
  const Extent extent = measure(maker, stages, lanes);
  if (const auto scale = integer_scale<std::int16_t>(instance.numbers(), step, stages, lanes, extent))
    return fill_table<std::int16_t>(instance, stages, maker, *scale, extent);
  if (const auto scale = integer_scale<std::int32_t>(instance.numbers(), step, stages, lanes, extent))
    return fill_table<std::int32_t>(instance, stages, maker, *scale, extent);
  return fill_table<double>(instance, stages, maker, 1, extent);
}

}  // namespace copic
