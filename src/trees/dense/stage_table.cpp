#include "trees/dense/stage_table.hpp"

#include <cmath>
#include <limits>
#include <utility>

namespace copic {
namespace {

/// Computes the rows of a table stage by stage, over y's open elements.
class RowMaker {
 public:
  RowMaker(const Instance& instance, const Stages& stages, const Lanes& lanes, Meter& meter)
      : instance_(instance), stages_(stages), lanes_(lanes), meter_(meter), row_(instance.y().size()) {
    constant_ = instance.response_costs(stages.forced, linear_, meter) + sum_over(linear_, lanes.forced);
    weigh_stages();
  }

  double constant() const { return constant_; }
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

  void load_mean(int stage, std::vector<double>& mean) {
    std::fill(mean.begin(), mean.end(), 0.0);
    const int count = stages_.starts[stage + 1] - stages_.starts[stage];
    for (int option = stages_.starts[stage]; option < stages_.starts[stage + 1]; ++option) {
      load(option);
      for (const int e : lanes_.open) mean[e] += row_[e] / count;
    }
  }

  /// Takes each group's mean out of the loaded row, and returns what that takes from every response.
  double centre_groups(bool whole) {
    group_mean_.assign(lanes_.group_count.size(), 0);
    group_size_.assign(lanes_.group_count.size(), 0);
    if (group_mean_.empty()) return 0;
    for (const int e : lanes_.open) group_mean_[lanes_.group_of[e]] += row_[e], ++group_size_[lanes_.group_of[e]];
    double taken = 0;
    for (int g = 0; g < length(group_mean_); ++g) {
      group_mean_[g] /= std::max(1, group_size_[g]);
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
    std::vector<double> mean(row_.size());
    for (int s = 0; s < stages_.stage_count(); ++s) {
      load_mean(s, mean);
      for (const int e : lanes_.open) centre_[e] += mean[e];
      double spread = 0;
      for (int option = stages_.starts[s]; option < stages_.starts[s + 1]; ++option) {
        load(option);
        for (const int e : lanes_.open) spread += std::abs(row_[e] - mean[e]);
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
  std::vector<double> group_mean_;
  std::vector<int> group_size_;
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
  std::int64_t entries = 0;
  maker.for_each_row(1, false, [&](int stage, int option, const std::vector<double>& row, double /*scalar*/) {
    for (const int e : lanes.open) {
      if (option == stages.starts[stage]) earlier[e] += std::exchange(current[e], 0);
      current[e] = std::max(current[e], std::abs(row[e]));
      extent.range = std::max(extent.range, subset ? current[e] * stages.picks : earlier[e] + current[e]);
      if (row[e] != 0) ++by_exponent[std::clamp(std::ilogb(row[e]) + 1024, 0, 2047)], ++entries;
    }
  });
  int exponent = 0;
  for (std::int64_t seen = by_exponent[0]; 2 * seen < entries;) seen += by_exponent[++exponent];
  extent.typical = std::ldexp(1.5, exponent - 1024);
  return extent;
}

/// The scale for an integer type, if the type will do.
template <class T>
std::optional<double> integer_scale(const Numbers& numbers, double step, const Stages& stages, const Lanes& lanes,
                                    Extent extent) {
  const int width = kernels::padded<T>(lanes.reduction.lanes);
  // Half of the range leaves room for differences, and each pick may add a few roundings.
  const double room = std::min<double>(std::numeric_limits<T>::max(), 0x1p30 / width) / 2 - 4.0 * stages.picks;
  if (room <= 0) return std::nullopt;
  // Scaled values must stay exact too.
  const double scale = std::min(room / extent.range, 0x1p46 / std::max(numbers.magnitude(), 1e-200));
  if (numbers.integral && scale >= step) {
    const double exact = std::floor(scale / step) * step;
    if (exact * extent.typical >= 8 || extent.range == 0) return exact;
  }
  // Rounding costs nodes, which only wide rows repay; and the more picks, the more it costs.
  const double finest = sizeof(T) == 2 && width <= 64 ? 1000 : 200;
  return scale * extent.typical >= finest ? std::optional(scale) : std::nullopt;
}

template <class T>
StageTable<T> fill_table(const Instance& instance, const Stages& stages, RowMaker& maker, double scale) {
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
  table.scale = scale;
  table.constant = maker.constant();
  // Centring mixes all of the data into every sum.
  const Mass& q = instance.q_mass();
  table.margin = 4 * relative_rounding * scale * (instance.numbers().magnitude() + q.positive + q.negative);
  return table;
}

}  // namespace

AnyStageTable make_stage_table(const Instance& instance, const Stages& stages, Meter& meter) {
  const Lanes lanes(instance.y(), 1);
  RowMaker maker(instance, stages, lanes, meter);
  const double step = stages.kind == Stages::Kind::subset ? stages.picks : 1;
  const Extent extent = measure(maker, stages, lanes);
  if (const auto scale = integer_scale<std::int16_t>(instance.numbers(), step, stages, lanes, extent)) {
    return fill_table<std::int16_t>(instance, stages, maker, *scale);
  }
  if (const auto scale = integer_scale<std::int32_t>(instance.numbers(), step, stages, lanes, extent)) {
    return fill_table<std::int32_t>(instance, stages, maker, *scale);
  }
  return fill_table<double>(instance, stages, maker, 1);
}

}  // namespace copic
