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
  std::size_t bytes() const override { return 8 * entries.size() + 6 * open.size() + 60 * cuts.size(); }
  std::array<float, 2> at(int i, int j) const {
    return entries[std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j)];
  }

  std::vector<Fix> fix;
  Member open;
  std::vector<int> slacks;
  double scale = 1;
  double sharpness = 1;
  float corner_gain = 0;
  std::vector<PricedCut> cuts;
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
  for (Lines* lines : {&cost_, &net_cost_, &top_, &primal_, &dual_, &projected_, &spare_, &reduced})
    lines->assign(stride * stride);
  sharpness_ = 1;
  load_costs();
  corner_gain_ = 0;
  pool.load(problem, stride);
  is_warm_ = inherit(warm);
  if (!is_warm_) start_cold();
  price_cuts();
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
  // Another subproblem has to move far, and would not get there with the steps that this one has ended on.
  if (state->fix == problem_->fix) sharpen(static_cast<float>(state->sharpness));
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
  corner_gain_ = factor * state->corner_gain;
  // Cuts rest on the fixings that they were found under.
  const auto is_kept = [](Fix before, Fix now) { return before == Fix::open || before == now; };
  if (!std::ranges::equal(state->fix, problem_->fix, is_kept)) return true;
  for (const auto& [cut, price] : state->cuts) pool.add({cut, factor * price});
  return true;
}

void Splitting::move_to(Flags solution) {
  std::vector<double> z{1};
  for (const int e : problem_->open) z.push_back(solution[e]);
  for (const PlaceForm& equation : problem_->equations) {
    if (equation.back().element != length(z)) continue;
    double sum = 0;
    for (const auto [place, weight] : std::span(equation).first(equation.size() - 1)) sum += weight * z[place];
    z.push_back(-sum / equation.back().weight);
  }
  for (int i = 0; i < length(z); ++i) {
    for (int j = 0; j < length(z); ++j) primal_[i * stride + j] = static_cast<float>(z[i] * z[j]);
  }
}

void Splitting::price_cuts() {
  std::ranges::copy(cost_.all(), net_cost_.data());
  pool.take_from(net_cost_);
}

void Splitting::drop_idle_cuts() {
  pool.drop_idle();
  price_cuts();
}

WarmStart Splitting::warm_state() const {
  auto state = std::make_shared<SplittingState>();
  state->open = problem_->open;
  state->slacks = problem_->slacks;
  state->scale = scale;
  state->corner_gain = corner_gain_;
  state->sharpness = sharpness_;
  state->fix = problem_->fix;
  std::ranges::copy_if(pool.cuts(), std::back_inserter(state->cuts),
                       [](const PricedCut& cut) { return cut.price != 0; });
  state->entries.reserve(problem_->size() * (problem_->size() + 1) / 2);
  for (int i = 0; i < problem_->size(); ++i) {
    for (int j = 0; j <= i; ++j) state->entries.push_back({primal_[i * stride + j], dual_[i * stride + j]});
  }
  return state;
}

/// The corner is held at 1 on the side of the face: in the box, one entry would be too weak to keep the size of all
/// from swinging. It starts as far below 1 as the last projection has raised it.
void Splitting::iterate() {
  meter_.tick(stride * stride);
  std::transform(primal_.data(), primal_.data() + stride * stride, dual_.data(), projected_.data(), std::plus());
  const float corner = 1 - corner_gain_;
  const float corner_price = face.move_corner(projected_, corner);
  face.make_semidefinite(projected_);
  corner_gain_ = std::max(projected_[0] - corner, 0.0F);
  kernels_.step_in_box({primal_.all().size(), net_cost_.data(), top_.data(), projected_.data(), primal_.data(),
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
  if (!pool.cuts().empty()) project_onto_cuts();
}

void Splitting::project_onto_cuts() {
  meter_.tick(2 * stride * stride);
  std::ranges::copy(primal_.all(), spare_.data());
  pool.project(spare_);
  for (int i = 1; i < problem_->binaries(); ++i) {
    spare_[i * stride + i] = spare_[i * stride];
    for (int j = 0; j < i; ++j) spare_[j * stride + i] = spare_[i * stride + j];
  }
  for (int k = 0; k < stride * stride; ++k) {
    const float change = spare_[k] - primal_[k];
    dual_[k] += splitting_pace * change;
    net_cost_[k] -= change;
  }
  for (int k = 0; k < stride * stride; ++k) reduced[k] += cost_[k] - net_cost_[k];
  std::swap(primal_, spare_);
}

double Splitting::lagrangian() const {
  meter_.tick(stride * stride);
  double total = -pool.constant();
  for (int k = 1; k < problem_->size() * stride; ++k) total += (cost_[k] - reduced[k]) * projected_[k];
  return scale * (total + reduced[0] * (1 - projected_[0]));
}

void Splitting::sharpen(float factor) {
  for (Lines* lines : {&cost_, &net_cost_, &dual_, &reduced}) {
    for (float& value : lines->all()) value *= factor;
  }
  pool.scale_prices(factor);
  corner_gain_ *= factor;
  scale /= factor;
  sharpness_ *= factor;
}

float Splitting::lowest_eigenvalue(const Lines& multipliers) {
  std::transform(cost_.data(), cost_.data() + stride * stride, multipliers.data(), spare_.data(), std::minus());
  return face.lowest_eigenvalue(spare_);
}

void Splitting::project_costs_less(const Lines& multipliers) {
  std::transform(cost_.data(), cost_.data() + stride * stride, multipliers.data(), spare_.data(), std::minus());
  face.project(spare_);
}

}  // namespace copic
