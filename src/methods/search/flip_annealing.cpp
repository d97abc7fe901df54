// Simulated annealing by single flips, for free sides. Couplings are scaled to 16 bits, so that a flip is one pass
// of a vector kernel; with two sides, a kernel also finds all of one side's flips at once.
#include <cmath>
#include <utility>

#include "kernels/kernels.hpp"
#include "methods/search/search.hpp"

namespace copic {
namespace {

/// What flipping each variable of a side adds to the fields of its partners.
struct Links {
  struct Link {
    int partner;
    std::int32_t weight;
  };
  int width = 0;
  std::vector<std::int16_t> dense;
  std::vector<std::vector<Link>> sparse;
};

struct FlipCosts {
  FlipCosts(const Instance& given, const SparseCoupling* sparse, Meter& meter)
      : instance(given), sides(given.tied() ? 1 : 2) {
    const Mass& q = instance.q_mass();
    const int longest = std::max(instance.x().size(), instance.y().size());
    const double coupling = (3 - sides) * q.largest();
    const double degree =
        sparse ? std::max(widest_row(*sparse), widest_row(static_cast<const SparseCoupling&>(sparse->transposed())))
               : longest;
    // A larger linear cost decides its variable anyway, and is clipped.
    scale = coupling == 0 ? 1 / std::max(instance.numbers().largest, 1e-300) * 1e4
                          : std::min(32000.0, 0x1p29 / std::max(degree, 1.0)) / coupling;
    if (instance.numbers().integral && scale >= 1) scale = std::floor(scale);
    for (int side = 0; side < sides; ++side) {
      const Instance view = side == 0 ? instance : instance.swapped();
      links[side].width = kernels::padded<std::int32_t>(view.y().size());
      linear[side].resize(kernels::padded<std::int32_t>(view.x().size()));
      for (int i = 0; i < view.x().size(); ++i) {
        const double cost = view.x().cost[i] + (view.tied() ? view.q().at(i, i) : 0);
        linear[side][i] = whole(std::clamp(cost, -0x1p30 / scale, 0x1p30 / scale));
      }
    }
    sparse ? link_sparse(*sparse) : link_dense(meter);
  }

  static int widest_row(const SparseCoupling& q) {
    int widest = 0;
    for (int i = 0; i < q.rows(); ++i) widest = std::max(widest, length(q.row(i)));
    return widest;
  }
  std::int32_t whole(double value) const { return static_cast<std::int32_t>(scale * value + (value < 0 ? -0.5 : 0.5)); }

  void link_sparse(const SparseCoupling& q) {
    links[0].sparse.resize(q.rows());
    links[sides - 1].sparse.resize(q.columns());
    for (const auto [i, j, value] : q.all()) {
      if (sides == 1 && i == j) continue;
      links[0].sparse[i].push_back({j, whole(value)});
      links[sides - 1].sparse[j].push_back({i, whole(value)});
    }
  }
  void link_dense(Meter& meter) {
    const Coupling& q = instance.q();
    Links& forward = links[0];
    Links& backward = links[sides - 1];
    forward.dense.resize(std::size_t{1} * q.rows() * forward.width);
    backward.dense.resize(std::size_t{1} * q.columns() * backward.width);
    std::vector<double> row(q.columns());
    for (int i = 0; i < q.rows(); ++i) {
      meter.tick(q.row_steps(1) + 4 * q.columns());
      q.copy_row(i, row);
      if (sides == 1) row[i] = 0;
      for (int j = 0; j < q.columns(); ++j) {
        const auto weight = static_cast<std::int16_t>(whole(row[j]));
        auto& ahead = forward.dense[std::size_t{1} * i * forward.width + j];
        ahead = static_cast<std::int16_t>(ahead + weight);
        auto& back = backward.dense[std::size_t{1} * j * backward.width + i];
        back = static_cast<std::int16_t>(back + weight);
      }
    }
  }

  Instance instance;
  int sides;
  double scale = 1;
  std::array<Links, 2> links;
  std::array<std::vector<std::int32_t>, 2> linear;
};

class FlipAnnealing final : public Walker {
 public:
  FlipAnnealing(std::shared_ptr<const FlipCosts> costs, Random& random, Meter& meter)
      : costs_(std::move(costs)), parts_{&costs_->instance.x(), &costs_->instance.y()}, random_(random), meter_(meter) {
    std::size_t longest = 0;
    for (int side = 0; side < costs_->sides; ++side) {
      field_[side] = costs_->linear[side];
      sign_[side].assign(field_[side].size(), 1);
      longest = std::max(longest, field_[side].size());
    }
    flips_.resize(longest);
    noise_.resize(longest + noise_offsets);
    // A flip is taken if it costs less than the temperature times a logistic variate: a heat bath.
    for (float& value : noise_) value = static_cast<float>(std::log(1 / (1e-9 + (1 - 2e-9) * random.unit()) - 1));
    for (int side = 0; side < costs_->sides; ++side) {
      for (int e = 0; e < parts_[side]->size(); ++e) {
        if (parts_[side]->fix[e] == Fix::in) flip(side, e);
      }
    }
  }

  void begin(const Member& x, double effort, bool bred) override {
    const auto wanted = indicator(parts_[0]->size(), x);
    for (int e = 0; e < length(wanted); ++e) {
      if ((sign_[0][e] < 0) != (wanted[e] != 0)) flip(0, e);
    }
    best_value_ = infinity;
    sweep_ = 0;
    sweeps_ = static_cast<int>(effort * 50);
    if (stiffness_ == 0) measure_stiffness();
    temperature_ = stiffness_ * (bred ? 0.1 + 0.25 * random_.unit() : 0.4);
  }

  bool advance() override {
    const double left = std::max(0.0, 1 - 1.0 * sweep_ / sweeps_);
    const int flips = sweep(left > 0 ? temperature_ * (0.1 + 0.9 * left) : 0);
    const double value = costs_->instance.offset() + static_cast<double>(energy_) / costs_->scale;
    if (value < best_value_) best_value_ = value, best_sign_ = sign_;
    return ++sweep_ <= sweeps_ || flips > 0;
  }

  Solution best() const override {
    std::array<Member, 2> members;
    for (int side = 0; side < costs_->sides; ++side) {
      for (int e = 0; e < parts_[side]->size(); ++e) {
        if (best_sign_[side][e] < 0) members[side].push_back(e);
      }
    }
    return {members[0], members[costs_->sides - 1]};
  }

 private:
  static constexpr int noise_offsets = 1 << 13;

  /// The typical cost of a flip at a local optimum sets the scale of temperatures.
  void measure_stiffness() {
    for (int round = 0; round < 20 && sweep(0) > 0; ++round) continue;
    stiffness_ = infinity;
    for (int side = 0; side < costs_->sides; ++side) {
      std::vector<std::int32_t> sizes;
      for (const std::int32_t field : field_[side]) {
        if (field != 0) sizes.push_back(std::abs(field));
      }
      if (sizes.empty()) continue;
      std::nth_element(sizes.begin(), sizes.begin() + length(sizes) / 2, sizes.end());
      const double median = sizes[sizes.size() / 2];
      stiffness_ = stiffness_ == infinity ? median : std::sqrt(stiffness_ * median);
    }
    if (stiffness_ == infinity) stiffness_ = 1;
  }

  int sweep(double temperature) {
    int count = 0;
    const auto scale = static_cast<float>(temperature);
    for (int side = costs_->sides - 1; side >= 0; --side) {
      const float* noise = &noise_[random_.below(noise_offsets)];
      const Part& part = *parts_[side];
      meter_.tick(part.size() / (costs_->sides == 2 ? 3 : 1) + 30);
      if (costs_->sides == 2) {
        const int found =
            kernels_.below_noise(field_[side].data(), sign_[side].data(), noise, scale, part.size(), flips_.data());
        for (int k = 0; k < found; ++k) {
          if (part.fix[flips_[k]] == Fix::open) flip(side, flips_[k]), ++count;
        }
        continue;
      }
      for (int e = 0; e < part.size(); ++e) {
        if (static_cast<float>(sign_[0][e] * field_[0][e]) < scale * noise[e] && part.fix[e] == Fix::open)
          flip(0, e), ++count;
      }
    }
    return count;
  }

  void flip(int side, int e) {
    const std::int32_t sign = std::exchange(sign_[side][e], -sign_[side][e]);
    energy_ += sign * field_[side][e];
    const Links& links = costs_->links[side];
    std::int32_t* field = field_[costs_->sides - 1 - side].data();
    if (links.sparse.empty()) {
      meter_.tick(links.width / 20 + 10);
      kernels_.add_row(field, &links.dense[std::size_t{1} * e * links.width], sign < 0, links.width);
      return;
    }
    meter_.tick(length(links.sparse[e]) + 10);
    for (const auto [partner, weight] : links.sparse[e]) field[partner] += sign * weight;
  }

  std::shared_ptr<const FlipCosts> costs_;
  std::array<const Part*, 2> parts_;
  const kernels::SearchKernels kernels_ = kernels::search_kernels();
  Random& random_;
  Meter& meter_;
  std::array<std::vector<std::int32_t>, 2> field_;  // What a variable adds to the objective by being 1.
  std::array<std::vector<std::int32_t>, 2> sign_;   // 1 if a flip would set the variable, -1 if it would clear it.
  std::array<std::vector<std::int32_t>, 2> best_sign_;
  std::vector<float> noise_;
  std::vector<int> flips_;
  std::int64_t energy_ = 0;
  double stiffness_ = 0;
  double temperature_ = 0;
  int sweep_ = 0;
  int sweeps_ = 0;
};

}  // namespace

WalkerFactory flip_annealing(Structure& structure, Meter& meter) {
  const Instance& instance = structure.instance();
  const double cells = 1.0 * instance.x().size() * instance.y().size();
  if (!instance.x().is_free() || !instance.y().is_free() || instance.q_mass().forbids || cells == 0) return {};
  auto sparse = structure.sparse();
  if (sparse && cells < 30.0 * length(sparse->all())) sparse = nullptr;
  constexpr double largest_expansion = 2e7;
  if (!sparse && structure.is_compact() && cells > largest_expansion) return {};
  return [costs = std::make_shared<const FlipCosts>(instance, sparse.get(), meter)](Random& random, Meter& own) {
    return std::make_unique<FlipAnnealing>(costs, random, own);
  };
}

}  // namespace copic
