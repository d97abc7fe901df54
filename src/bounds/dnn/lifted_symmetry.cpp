#include "bounds/dnn/lifted_symmetry.hpp"

#include <bit>

#include "core/products.hpp"

namespace copic {
namespace {

std::uint64_t scrambled(std::uint64_t value) {
  value = (value ^ value >> 31) * 0x9e3779b97f4a7c15;
  return value ^ value >> 29;
}

int distinct_in(std::vector<std::uint64_t> colours) {
  std::ranges::sort(colours);
  return static_cast<int>(std::unique(colours.begin(), colours.end()) - colours.begin());
}

/// Decimal costs are compared as rounded. The bound allows for that, and the cutoff for a solution that is offered, but
/// the bound of a best response does not.
bool may_break_symmetry(const LiftedModel& model) {
  const Instance& instance = model.instance;
  if (instance.solutions() > 1 || !(instance.tied() || instance.numbers().integral)) return false;
  for (const Row& row : instance.rows()) {
    if (!row.is_whole() || !row.terms[Row::shared].empty()) return false;
  }
  for (int side = 0; side < model.sides(); ++side) {
    for (const PlainPart& part : plain_parts(model.system(side).family())) {
      const Family& family = *part.family;
      if (!std::holds_alternative<Free>(family) && !std::holds_alternative<Uniform>(family) &&
          !std::holds_alternative<Partition>(family) && !std::holds_alternative<Assignment>(family))
        return false;
    }
  }
  return true;
}

}  // namespace

LiftedSymmetry::LiftedSymmetry(const LiftedModel& model, Meter& meter) : variables_(model.size()) {
  if (!may_break_symmetry(model)) return;
  arcs_.resize(variables_ + model.inequalities.size());
  for (int e = 0; e < variables_; ++e) {
    meter.tick(3 * variables_);
    own_.push_back(model.cost(e, e) + 0.0);
    for (int f = 0; f < variables_; ++f) {
      if (f != e && model.cost(e, f) != 0) arcs_[e].push_back({f, model.cost(e, f)});
    }
  }
  for (const Row& row : model.inequalities) {
    arcs_[own_.size()] = row.terms[0];
    for (const auto [e, weight] : row.terms[0]) arcs_[e].push_back({length(own_), weight});
    own_.push_back(row.limit + 0.0);
  }
  Colours colours = first_colours(model.joined(model.instance.x().fix, model.instance.y().fix), meter);
  colours.resize(variables_);
  if (distinct_in(colours) == variables_) arcs_ = {};
}

LiftedSymmetry::Colours LiftedSymmetry::first_colours(Fixes fix, Meter& meter) const {
  Colours colours;
  for (int v = 0; v < length(own_); ++v)
    colours.push_back(scrambled(std::bit_cast<std::uint64_t>(own_[v])) +
                      (v < variables_ ? 1 + static_cast<int>(fix[v]) : 9));
  return refined(std::move(colours), meter);
}

LiftedSymmetry::Colours LiftedSymmetry::refined(Colours colours, Meter& meter) const {
  for (int before = 0, now = distinct_in(colours); now > before; before = std::exchange(now, distinct_in(colours))) {
    Colours next;
    for (int v = 0; v < length(arcs_); ++v) {
      meter.tick(50 + 2 * length(arcs_[v]));
      std::uint64_t around = 0;
      for (const auto [u, weight] : arcs_[v]) around += scrambled(colours[u] + std::bit_cast<std::uint64_t>(weight));
      next.push_back(scrambled(scrambled(colours[v]) + around));
    }
    colours = std::move(next);
  }
  return colours;
}

/// Takes each node to one of the same colour. Empty if the colourings turn out to differ.
std::vector<int> LiftedSymmetry::match(Colours from, Colours to, Meter& meter) const {
  std::vector<int> image(arcs_.size());
  for (std::size_t round = 0; round < image.size(); ++round) {
    from = refined(std::move(from), meter);
    to = refined(std::move(to), meter);
    std::array orders{indices(length(from)), indices(length(to))};
    std::ranges::stable_sort(orders[0], {}, [&](int v) { return from[v]; });
    std::ranges::stable_sort(orders[1], {}, [&](int v) { return to[v]; });
    // A class that has the same nodes on both sides can most likely stay as it is.
    int moved = -1;
    for (int k = 0; k < length(image); ++k) {
      const int v = orders[0][k];
      image[v] = orders[1][k];
      if (from[v] != to[image[v]]) return {};
      if (k > 0 && from[v] == from[orders[0][k - 1]] && (image[v] != v || image[orders[0][k - 1]] != orders[0][k - 1]))
        moved = v;
    }
    if (moved < 0) break;
    from[moved] = to[image[moved]] = scrambled(from[moved] + 1);
  }
  return image;
}

bool LiftedSymmetry::keeps_all(std::span<const int> image, Fixes fix, Meter& meter) const {
  std::vector<double> weights(image.size());
  for (int v = 0; v < length(image); ++v) {
    meter.tick(20 + 4 * length(arcs_[v]));
    const int w = image[v];
    if ((v < variables_) != (w < variables_) || own_[v] != own_[w] || arcs_[v].size() != arcs_[w].size()) return false;
    if (v < variables_ && fix[v] != fix[w]) return false;
    for (const auto [u, weight] : arcs_[w]) weights[u] = weight;
    for (const auto [u, weight] : arcs_[v]) {
      if (std::exchange(weights[image[u]], 0) != weight) return false;
    }
  }
  return true;
}

std::vector<LiftedSymmetry::Mapping> LiftedSymmetry::mappings_to(int variable, Fixes fix, double most_steps,
                                                                 Meter& meter) const {
  std::vector<Mapping> found;
  if (arcs_.empty()) return found;
  const double last_step = static_cast<double>(meter.steps()) + most_steps;
  const Colours colours = first_colours(fix, meter);
  for (int other = 0; other < variables_ && static_cast<double>(meter.steps()) < last_step; ++other) {
    if (other == variable || colours[other] != colours[variable]) continue;
    Colours from = colours;
    Colours to = colours;
    from[other] = to[variable] = scrambled(colours[variable] + 1);
    std::vector<int> image = match(std::move(from), std::move(to), meter);
    if (!image.empty() && image[other] == variable && keeps_all(image, fix, meter))
      found.push_back({other, std::move(image)});
  }
  return found;
}

}  // namespace copic
