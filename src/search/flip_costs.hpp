// The costs of an instance with free sides, scaled to 16-bit couplings so that a flip is one pass of a vector kernel.
// Outliers are listed beside them in 32 bits, so that they leave the others their digits.
#pragma once

#include <cmath>

#include "analysis/outliers.hpp"
#include "core/instance.hpp"
#include "kernels/kernels.hpp"

namespace copic {

/// What flipping each variable of a side adds to the fields of its partners.
struct FlipLinks {
  struct Link {
    int partner;
    std::int32_t weight;
  };
  int width = 0;
  std::vector<std::int16_t> dense;
  std::vector<Link> sparse;
  std::vector<int> starts;  // Of each variable's sparse links.

  bool is_dense() const { return !dense.empty(); }
  bool has_sparse() const { return !starts.empty(); }
  std::span<const Link> of(int e) const { return {sparse.data() + starts[e], sparse.data() + starts[e + 1]}; }
};

struct FlipCosts {
  FlipCosts(const Instance& given, const SparseCoupling* sparse, Meter& meter)
      : instance(given), sides(given.tied() ? 1 : 2) {
    const Mass& q = instance.q_mass();
    const int longest = std::max(instance.x().size(), instance.y().size());
    const double typical = typical_entry(instance.q());
    ordinary = typical > 0 && q.largest() > 4 * outlier_ratio * typical ? outlier_ratio * typical : q.largest();
    const double coupling = (3 - sides) * ordinary;
    const double degree =
        sparse ? std::max(widest_row(*sparse), widest_row(static_cast<const SparseCoupling&>(sparse->transposed())))
               : longest;
    // A larger linear cost decides its variable anyway, and is clipped.
    scale = coupling == 0 ? 1 / std::max(instance.numbers().largest, 1e-300) * 1e4
                          : std::min(32000.0, 0x1p29 / std::max(degree, 1.0)) / coupling;
    if (instance.numbers().integral && scale >= 1) scale = std::floor(scale);
    if (ordinary < q.largest()) list_outliers(sparse, meter);
    for (int side = 0; side < sides; ++side) {
      const Instance view = side == 0 ? instance : instance.swapped();
      links[side].width = kernels::padded<std::int32_t>(view.y().size());
      linear[side].resize(kernels::padded<std::int32_t>(view.x().size()));
      for (int i = 0; i < view.x().size(); ++i) {
        const double cost = shrunk(view.x().cost[i]) + (view.tied() ? shrunk(view.q().at(i, i)) : 0);
        linear[side][i] = whole(std::clamp(cost, -0x1p30 / scale, 0x1p30 / scale));
      }
    }
    sparse ? link_sparse(*sparse, meter) : link_dense(meter);
    if (!sparse && outliers) link_sparse(*outliers, meter);
    if (!sparse) glassy = lacks_field(meter);
  }

  /// Beyond this many typical entries, one is an outlier.
  static constexpr double outlier_ratio = 256;

  /// If the outliers of a row or a column do not fit a field, all of them shrink alike, which keeps penalties balanced.
  void list_outliers(const SparseCoupling* sparse, Meter& meter) {
    const Coupling& q = instance.q();
    std::vector<Entry> entries;
    std::vector<double> load(q.rows() + q.columns());
    const auto see = [&](const Entry& entry) {
      if (std::abs(entry.value) <= ordinary) return;
      entries.push_back(entry);
      for (const int line : {entry.row, (sides - 1) * q.rows() + entry.column}) load[line] += std::abs(entry.value);
    };
    std::vector<double> row(sparse ? 0 : q.columns());
    for (int i = 0; i < q.rows(); ++i) {
      meter.tick(2 * q.row_steps(1));
      if (!sparse) q.copy_row(i, row);
      for (int j = 0; j < length(row); ++j) see({i, j, row[j]});
      for (const Entry& entry : sparse ? sparse->row(i) : std::span<const Entry>()) see(entry);
    }
    shrinkage = std::min(1.0, 0x1p28 / scale / *std::max_element(load.begin(), load.end()));
    outliers.emplace(q.rows(), q.columns(), std::move(entries), &meter);
  }
  double shrunk(double value) const {
    return std::abs(value) <= ordinary || shrinkage == 1
               ? value
               : std::copysign(std::max(ordinary, shrinkage * std::abs(value)), value);
  }

  static int widest_row(const SparseCoupling& q) {
    int widest = 0;
    for (int i = 0; i < q.rows(); ++i) widest = std::max(widest, length(q.row(i)));
    return widest;
  }
  std::int32_t whole(double value) const { return static_cast<std::int32_t>(scale * value + (value < 0 ? -0.5 : 0.5)); }

  void link_sparse(const SparseCoupling& q, Meter& meter) {
    const std::array views{&q, &static_cast<const SparseCoupling&>(q.transposed())};
    for (int side = 0; side < sides; ++side) {
      FlipLinks& own = links[side];
      own.starts.push_back(0);
      for (int e = 0; e < views[side]->rows(); ++e) {
        // Tied sides have both the row and the column of a variable.
        for (int view = side; view <= side + 2 - sides; ++view) {
          meter.tick(5 + 5 * length(views[view]->row(e)));
          for (const Entry& entry : views[view]->row(e)) {
            if (sides == 2 || entry.column != e) own.sparse.push_back({entry.column, whole(shrunk(entry.value))});
          }
        }
        own.starts.push_back(length(own.sparse));
      }
    }
  }
  void link_dense(Meter& meter) {
    const Coupling& q = instance.q();
    FlipLinks& forward = links[0];
    FlipLinks& backward = links[sides - 1];
    forward.dense.resize(std::size_t{1} * q.rows() * forward.width);
    backward.dense.resize(std::size_t{1} * q.columns() * backward.width);
    std::vector<double> row(q.columns());
    for (int i = 0; i < q.rows(); ++i) {
      meter.tick(q.row_steps(1) + 4 * q.columns());
      q.copy_row(i, row);
      if (sides == 1) row[i] = 0;
      for (int j = 0; j < q.columns(); ++j) {
        const auto weight = static_cast<std::int16_t>(std::abs(row[j]) > ordinary ? 0 : whole(row[j]));
        auto& ahead = forward.dense[std::size_t{1} * i * forward.width + j];
        ahead = static_cast<std::int16_t>(ahead + weight);
        auto& back = backward.dense[std::size_t{1} * j * backward.width + i];
        back = static_cast<std::int16_t>(back + weight);
      }
    }
  }

  /// Whether, as spins of ±1, the variables feel each other far more than any outer field.
  bool lacks_field(Meter& meter) const {
    double field = 0;
    double coupling = 0;
    for (int side = 0; side < sides; ++side) {
      const int width = links[side].width;
      for (std::size_t first = 0, e = 0; first < links[side].dense.size(); first += width, ++e) {
        meter.tick(width);
        std::int64_t sum = 0;
        std::int64_t squares = 0;
        for (const int weight : std::span(&links[side].dense[first], width)) {
          sum += weight;
          squares += weight * weight;
        }
        field += std::pow(2.0 * linear[side][e] + static_cast<double>(sum), 2);
        coupling += static_cast<double>(squares);
      }
    }
    return field < 0.1 * coupling;
  }

  Instance instance;
  int sides;
  bool glassy = false;
  double scale = 1;
  double ordinary = 0;  ///< The size of the largest entry that is no outlier.
  double shrinkage = 1;
  std::optional<SparseCoupling> outliers;
  std::array<FlipLinks, 2> links;
  std::array<std::vector<std::int32_t>, 2> linear;
};

}  // namespace copic
