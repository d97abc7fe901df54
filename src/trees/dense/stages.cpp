#include "trees/dense/stages.hpp"

#include <cmath>

#include "core/exact_oracle.hpp"
#include "core/grid.hpp"

namespace copic {
namespace {

std::vector<Fix> propagated(const Part& side) {
  std::vector<Fix> fix = side.fix;
  side.system->propagate(fix);
  return fix;
}

/// The open elements by groups of which every member takes exactly one, if the family has that form.
std::optional<std::vector<std::vector<int>>> single_choices(const SetSystem& system, Fixes fix) {
  std::vector<int> group_of(fix.size());
  std::vector<int> wanted;
  if (const Partition* blocks = system.blocks(); blocks && blocks->lower == blocks->upper) {
    group_of = blocks->block;
    wanted = blocks->lower;
  } else if (const auto* shape = system.as<Assignment>()) {
    const Grid grid(*shape);
    for (int e = 0; e < length(fix); ++e) group_of[e] = grid.line_of(e);
    wanted.assign(grid.lines, 1);
  } else {
    return std::nullopt;
  }
  std::vector<std::vector<int>> groups(wanted.size());
  for (int e = 0; e < length(fix); ++e) {
    if (fix[e] == Fix::in) --wanted[group_of[e]];
    if (fix[e] == Fix::open) groups[group_of[e]].push_back(e);
  }
  for (int g = 0; g < length(groups); ++g) {
    if (wanted[g] != (groups[g].empty() ? 0 : 1)) return std::nullopt;
  }
  std::erase_if(groups, [](const auto& group) { return group.empty(); });
  return groups;
}

}  // namespace

std::optional<Stages> Stages::of(const Part& side) {
  const SetSystem& system = *side.system;
  Stages stages;
  stages.fix = propagated(side);
  stages.forced = chosen_elements(stages.fix);
  std::vector<int> open = indices(side.size());
  std::erase_if(open, [&](int e) { return stages.fix[e] != Fix::open; });
  const auto close_stage = [&] { stages.starts.push_back(length(stages.options)); };
  const auto* shape = system.as<Assignment>();

  if (side.is_free()) {
    for (const int e : open) {
      stages.options.push_back({-1});
      stages.options.push_back({e});
      close_stage();
    }
    stages.picks = length(open);
  } else if (const auto groups = single_choices(system, stages.fix)) {
    if (shape && Grid(*shape).slots > 64) return std::nullopt;
    if (shape) stages.kind = Kind::distinct;
    for (const auto& group : *groups) {
      for (const int e : group) stages.options.push_back({e, shape ? Grid(*shape).slot_of(e) : 0});
      close_stage();
    }
    stages.picks = length(*groups);
  } else if (system.is_matroid() || system.as<Matching>()) {
    stages.kind = Kind::subset;
    stages.complete = system.blocks() && system.blocks()->lower.size() == 1;
    stages.picks = system.largest_member() - length(stages.forced);
    stages.removes = stages.complete && 2 * stages.picks > length(open);
    if (stages.removes) {
      stages.picks = length(open) - stages.picks;
      stages.forced.insert(stages.forced.end(), open.begin(), open.end());
    }
    for (const int e : open) stages.options.push_back({e});
    close_stage();
  }
  return stages.picks > 0 && stages.picks <= length(stages.options) ? std::optional(stages) : std::nullopt;
}

Member Stages::member(Elements picked) const {
  auto chosen = indicator(length(fix), forced);
  for (const int option : picked) {
    if (options[option].element >= 0) chosen[options[option].element] = removes ? 0 : 1;
  }
  return support(chosen);
}

double Stages::log2_leaves() const {
  if (kind == Kind::subset) return log2_binomial(length(options), picks);
  double bits = 0;
  for (int s = 0; s < picks; ++s)
    bits += std::log2(std::max(1, starts[s + 1] - starts[s] - (kind == Kind::distinct ? s : 0)));
  return bits;
}

Lanes::Lanes(const Part& side, int chunk) : fix(propagated(side)), group_of(side.size(), -1) {
  const SetSystem& system = *side.system;
  const auto pad = [&](int count) { return std::max(1, (count + chunk - 1) / chunk) * chunk; };
  forced = chosen_elements(fix);
  const auto groups = single_choices(system, fix);
  int layers = 1;
  for (int g = 0; groups && g < length(*groups); ++g) layers = std::max(layers, length((*groups)[g]));
  // One huge group among many small ones would leave the rows mostly filler.
  if (groups && std::int64_t{layers} * length(*groups) <= 4 * side.size()) {
    const int count = length(*groups);
    const auto* shape = system.as<Assignment>();
    const bool square =
        shape && count * count == side.size() && !side.has_fixings() && count <= kernels::largest_matched;
    reduction = {square ? kernels::Reduction::Kind::matched : kernels::Reduction::Kind::minima, pad(count), layers};
    element_at.assign(reduction.width(), -1);
    for (int g = 0; g < count; ++g) {
      const auto& group = (*groups)[g];
      for (int layer = 0; layer < layers; ++layer) {
        const int e = element_at[layer * reduction.lanes + g] = group[layer % group.size()];
        group_of[e] = g;
        if (square) element_at[(layers + g) * reduction.lanes + layer] = e;
      }
    }
    group_count.assign(count, 1);
    exact = shape == nullptr;
  } else {
    for (int e = 0; e < side.size(); ++e) {
      if (fix[e] == Fix::open) element_at.push_back(e);
    }
    if (const auto size = system.cardinality()) {
      wanted = *size - length(forced);
      group_count = {*wanted};
      for (const int e : element_at) group_of[e] = 0;
    }
    reduction.lanes = pad(length(element_at));
    element_at.resize(reduction.lanes, -1);
    exact = side.is_free();
  }
  std::vector<char> seen(side.size());
  for (int place = 0; place < length(element_at); ++place) {
    const int e = element_at[place];
    if (e < 0 || seen[e]) continue;
    seen[e] = 1;
    open.push_back(e);
    place_of.push_back(place);
  }
}

}  // namespace copic
