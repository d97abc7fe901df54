#include "bounds/dnn/splitting.hpp"

#include <cmath>
#include <limits>

namespace copic {
namespace {

/// The penalty, for costs whose varying part has a norm of 1 for each element to come.
constexpr double splitting_penalty = 0.2;
/// The weight in that norm of the costs that are linear around the centre.
constexpr double slope_weight = 0.3;
constexpr float splitting_pace = 0.9;

struct SplittingState final : WarmState {
  std::size_t bytes() const override { return 8 * entries.size() + 4 * (open.size() + slacks.size()); }
  std::array<float, 2> at(int i, int j) const {
    return entries[std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j)];
  }

  Member open;
  std::vector<int> slacks;
  double scale = 1;

  std::vector<std::array<float, 2>> entries;  ///< Primal and dual, of the lower triangle.
};

int place_in(std::span<const int> names, int name) {
  const auto found = std::ranges::find(names, name);
  return found == names.end() ? -1 : static_cast<int>(found - names.begin());
}

}  // namespace

bool Splitting::load(const DnnProblem& problem, const WarmState* warm) {
  problem_ = &problem;
  stride = kernels::padded_order(problem.size());
  face.load(problem);
  if (face.centre().empty()) return false;
  meter_.tick(12 * stride * stride);
  eigenspace_.resize(problem.size());
  for (Lines* lines : {&cost_, &top_, &primal_, &dual_, &projected_, &reduced}) lines->assign(stride * stride);
  sharpness_ = 1;
  load_costs();
  corner_gain_ = 0;
  is_warm_ = inherit(warm);
  if (!is_warm_) start_cold();
  return true;
}

/// Leaves the part of the costs that varies around the centre in `projected_`.
void Splitting::load_costs() {
  const Matrix& cost = problem_->cost;
  const Mass mass = mass_of(cost.values());
  const double largest = mass.largest() > 1e-100 ? mass.largest() : 1;
  for (int i = 0; i < problem_->size(); ++i) {
    std::fill_n(&top_[i * stride], problem_->size(), std::numeric_limits<float>::infinity());
    for (int j = 0; j < cost.rows() && i < cost.rows(); ++j) {
      if (cost(i, j) == infinity) top_[i * stride + j] = 0;
      if (cost(i, j) != infinity) cost_[i * stride + j] = static_cast<float>(cost(i, j) / largest);
    }
  }
  std::ranges::copy(cost_.all(), projected_.data());
  face.project(projected_);
  const auto squares = [&] {
    return std::transform_reduce(projected_.data(), &projected_.all().back(), projected_.data(), 0.0);
  };
  const double on_face = squares();
  const std::vector<double>& centre = face.centre();
  double at_centre = 0;
  for (int i = 0; i < length(centre); ++i)
    at_centre += centre[i] * std::transform_reduce(centre.begin(), centre.end(), &projected_[i * stride], 0.0);
  const double along = at_centre / std::transform_reduce(centre.begin(), centre.end(), centre.begin(), 0.0);
  face.project(projected_, true);
  const double varying = squares();
  const double norm = std::sqrt((varying + slope_weight * std::max(0.0, on_face - varying - along * along)) /
                                std::max(1, problem_->most_to_come));
  const double unit = splitting_penalty * std::max(norm, 1e-4);
  scale = largest * unit;

  const auto factor = static_cast<float>(1 / unit);
  for (int k = 0; k < stride * stride; ++k) {
    cost_[k] *= factor;
    projected_[k] *= factor;
  }
}

void Splitting::start_cold() {
  const std::vector<double>& centre = face.centre();
  for (int i = 0; i < length(centre); ++i) {
    for (int j = 0; j < length(centre); ++j) {
      primal_[i * stride + j] = static_cast<float>(centre[i] * centre[j]);
      dual_[i * stride + j] = projected_[i * stride + j] - cost_[i * stride + j];
    }
  }
}

/// The duals of an element that has since been chosen go to the first row, as its costs do.
bool Splitting::inherit(const WarmState* warm) {
  const auto* state = dynamic_cast<const SplittingState*>(warm);
  if (!state || !std::ranges::includes(state->open, problem_->open) || state->scale > 1e3 * scale) return false;
  std::vector<int> earlier{0};
  for (const int e : problem_->open) earlier.push_back(1 + place_in(state->open, e));
  for (const int name : problem_->slacks) {
    const int place = place_in(state->slacks, name);
    earlier.push_back(place < 0 ? -1 : 1 + length(state->open) + place);
  }
  std::vector<int> merged{0};
  for (int k = 0; k < length(state->open); ++k) {
    if (problem_->fix[state->open[k]] == Fix::in) merged.push_back(1 + k);
  }
  const auto sources = [&](int i) { return i == 0 ? std::span(merged) : std::span(earlier).subspan(i, 1); };
  const auto factor = static_cast<float>(state->scale / scale);
  for (int i = 0; i < length(earlier); ++i) {
    for (int j = 0; j <= i; ++j) {
      if (earlier[i] < 0 || earlier[j] < 0) continue;
      float dual = 0;
      for (const int a : sources(i)) {
        for (const int b : sources(j)) dual += state->at(a, b)[1];
      }
      primal_[i * stride + j] = primal_[j * stride + i] = state->at(earlier[i], earlier[j])[0];
      dual_[i * stride + j] = dual_[j * stride + i] = factor * dual;
    }
  }
  dual_[0] = 0;
  return true;
}

WarmStart Splitting::warm_state() const {
  auto state = std::make_shared<SplittingState>();
  state->open = problem_->open;
  state->slacks = problem_->slacks;
  state->scale = scale;

  state->entries.reserve(problem_->size() * (problem_->size() + 1) / 2);
  for (int i = 0; i < problem_->size(); ++i) {
    for (int j = 0; j <= i; ++j) state->entries.push_back({primal_[i * stride + j], dual_[i * stride + j]});
  }
  return state;
}

/// The corner is held at 1 on this side: in the box, one entry would be too weak to keep the size of all from swinging.
/// Returns its multiplier.
float Splitting::move_corner_to(float value) {
  const std::vector<float> centre(face.centre().begin(), face.centre().end());
  const float change = value - projected_[0];
  for (int i = 0; i < length(centre); ++i) {
    float* row = &projected_[i * stride];
    const float factor = change * centre[i];
    for (int j = 0; j < length(centre); ++j) row[j] += factor * centre[j];
  }
  const float square = std::transform_reduce(centre.begin(), centre.end(), centre.begin(), 0.0F);
  return change * square * square;
}

void Splitting::iterate() {
  meter_.tick(stride * stride);
  std::transform(primal_.data(), primal_.data() + stride * stride, dual_.data(), projected_.data(), std::plus());
  face.project(projected_);
  const float corner = 1 - corner_gain_;
  const float corner_price = move_corner_to(corner);
  eigenspace_.make_semidefinite(projected_);
  corner_gain_ = std::clamp(projected_[0] - corner, 0.0F, 0.9F);
  kernels_.step_in_box({primal_.all().size(), cost_.data(), top_.data(), projected_.data(), primal_.data(),
                        dual_.data(), reduced.data(), splitting_pace});
  const auto wanted = [&](int k) { return primal_[k] - reduced[k]; };
  primal_[0] = 1;
  dual_[0] = 0;
  reduced[0] = corner_price;
  for (int i = 1; i < problem_->binaries(); ++i) {
    const std::array places{i, i * stride, i * stride + i};
    const float mean = std::max(0.0F, (wanted(places[0]) + wanted(places[1]) + wanted(places[2])) / 3);
    for (const int k : places) {
      reduced[k] += mean - primal_[k];
      dual_[k] += splitting_pace * (mean - primal_[k]);
      primal_[k] = mean;
    }
  }
}

void Splitting::sharpen(float factor) {
  for (Lines* lines : {&cost_, &dual_, &reduced}) {
    for (float& value : lines->all()) value *= factor;
  }
  scale /= factor;
  sharpness_ *= factor;
}

float Splitting::lowest_eigenvalue(const Lines& multipliers) {
  std::transform(cost_.data(), cost_.data() + stride * stride, multipliers.data(), projected_.data(), std::minus());
  face.project(projected_);
  return eigenspace_.lowest_eigenvalue(projected_);
}

}  // namespace copic
