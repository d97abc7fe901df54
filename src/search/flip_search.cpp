// Local search by single flips, for free sides. A walk anneals, and then goes on by tabu search if Q is large and
// dense. With two sides, a kernel finds all of one side's flips at once.
#include <limits>
#include <utility>

#include "search/flip_costs.hpp"
#include "search/search.hpp"

namespace copic {
namespace {

class FlipSearch final : public Walker {
 public:
  FlipSearch(std::shared_ptr<const FlipCosts> costs, Random& random, Meter& meter)
      : costs_(std::move(costs)), parts_{&costs_->instance.x(), &costs_->instance.y()}, random_(random), meter_(meter) {
    std::size_t longest = 0;
    for (int side = 0; side < costs_->sides; ++side) {
      field_[side] = costs_->linear[side];
      sign_[side].assign(field_[side].size(), 1);
      longest = std::max(longest, field_[side].size());
    }
    has_tabu_ =
        variables() >= 200 && costs_->links[0].is_dense() && !parts_[0]->has_fixings() && !parts_[1]->has_fixings();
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
    if (stiffness_ == 0) measure_stiffness();
    // Slow cooling from a high temperature suits a spin glass. In a field, a quench and tabu search do much better.
    const bool hot = !has_tabu_ || random_.unit() < (costs_->glassy ? 0.9 : 0.1);
    sweeps_ = static_cast<int>(effort * (!has_tabu_ ? 50 : hot ? 200 : 10));
    // A dense glass freezes in a narrow range of temperatures, and tabu search does what is left below it.
    const bool is_glass = hot && has_tabu_;
    coldest_ = is_glass ? 0.3 : 0.1;
    const double hottest = is_glass ? 0.3 : 0.4;
    const double heat =
        hot ? (bred ? 0.1 + 0.25 * random_.unit() : hottest) : (bred ? 0.01 + 0.03 * random_.unit() : 0.15);
    temperature_ = stiffness_ * heat;
    patience_ = static_cast<int>(std::min(effort * (hot ? 0.5 : 1.5) * variables(), 1e7));
    tenure_ = variables() / 100;
    now_ = 0;
  }

  bool advance() override {
    if (now_ > 0) return tabu_move();
    const double left = std::max(0.0, 1 - 1.0 * sweep_ / sweeps_);
    const int flips = sweep(left > 0 ? temperature_ * (coldest_ + (1 - coldest_) * left) : 0);
    keep_if_best();
    if (++sweep_ <= sweeps_ || flips > 0) return true;
    if (!has_tabu_) return false;
    now_ = improved_at_ = 1;
    lowest_energy_ = energy_;
    for (const int side : {0, 1}) free_from_[side].assign(field_[side].size(), 0);
    return true;
  }

  bool is_rough() const override { return costs_->shrinkage < 1; }
  double niche() const override { return has_tabu_ ? 0.01 : Walker::niche(); }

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

  int variables() const { return parts_[0]->size() + (costs_->sides - 1) * parts_[1]->size(); }

  void keep_if_best() {
    const double value = costs_->instance.offset() + static_cast<double>(energy_) / costs_->scale;
    if (value < best_value_) {
      best_value_ = value;
      best_sign_ = sign_;
    }
  }

  bool tabu_move() {
    const auto record = static_cast<std::int32_t>(
        std::max<std::int64_t>(lowest_energy_ - energy_, std::numeric_limits<std::int32_t>::min()));
    kernels::Flip chosen;
    int chosen_side = 0;
    for (int side = 0; side < costs_->sides; ++side) {
      const int size = parts_[side]->size();
      meter_.tick(size / 8 + 40);
      const kernels::Flip best =
          kernels_.best_flip(field_[side].data(), sign_[side].data(), free_from_[side].data(), now_, record, size);
      if (best.change < chosen.change) {
        chosen = best;
        chosen_side = side;
      }
    }
    if (chosen.place < 0) return false;
    flip(chosen_side, chosen.place);
    free_from_[chosen_side][chosen.place] = ++now_ + 1 + tenure_ + random_.below(10);
    if (energy_ < lowest_energy_) {
      lowest_energy_ = energy_;
      improved_at_ = now_;
      keep_if_best();
    }
    return now_ - improved_at_ < patience_ && now_ < 100 * patience_;
  }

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
      meter_.tick((costs_->sides == 2 ? part.size() / 3 : 3 * part.size()) + 30);
      if (costs_->sides == 2) {
        const int found =
            kernels_.below_noise(field_[side].data(), sign_[side].data(), noise, scale, part.size(), flips_.data());
        for (int k = 0; k < found; ++k) {
          if (part.fix[flips_[k]] == Fix::open) {
            flip(side, flips_[k]);
            ++count;
          }
        }
        continue;
      }
      for (int e = 0; e < part.size(); ++e) {
        if (static_cast<float>(sign_[0][e] * field_[0][e]) < scale * noise[e] && part.fix[e] == Fix::open) {
          flip(0, e);
          ++count;
        }
      }
    }
    return count;
  }

  void flip(int side, int e) {
    const std::int32_t sign = std::exchange(sign_[side][e], -sign_[side][e]);
    energy_ += sign * field_[side][e];
    const FlipLinks& links = costs_->links[side];
    std::int32_t* field = field_[costs_->sides - 1 - side].data();
    if (links.is_dense()) {
      meter_.tick(links.width / 8 + 10);
      kernels_.add_row(field, &links.dense[std::size_t{1} * e * links.width], sign < 0, links.width);
    }
    if (!links.has_sparse()) return;
    meter_.tick(length(links.of(e)) + 20);
    for (const auto [partner, weight] : links.of(e)) field[partner] += sign * weight;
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
  double coldest_ = 0;  // The last temperature, as a part of the first.
  int sweep_ = 0;
  int sweeps_ = 0;

  bool has_tabu_ = false;
  std::array<std::vector<std::int32_t>, 2> free_from_;
  std::int64_t lowest_energy_ = 0;
  int now_ = 0;  // Moves of the tabu search; 0 while annealing.
  int improved_at_ = 0;
  int patience_ = 0;
  int tenure_ = 0;
};

}  // namespace

WalkerFactory flip_search(Structure& structure, Meter& meter) {
  const Instance& instance = structure.instance();
  const double cells = 1.0 * instance.x().size() * instance.y().size();
  if (!instance.x().is_free() || !instance.y().is_free() || instance.q_mass().forbids || cells == 0) return {};
  auto sparse = structure.sparse();
  if (sparse && cells < 30.0 * length(sparse->all())) sparse = nullptr;
  constexpr double largest_expansion = 2e7;
  if (!sparse && structure.is_compact() && cells > largest_expansion) return {};
  return [costs = std::make_shared<const FlipCosts>(instance, sparse.get(), meter)](Random& random, Meter& own) {
    return std::make_unique<FlipSearch>(costs, random, own);
  };
}

}  // namespace copic
