#include "solver/method_table.hpp"

#include <fmt/format.h>

#include <array>

#include "copic/error.hpp"
#include "tools/spelling.hpp"

namespace copic {
namespace {

struct Method {
  const char* name;
  Plan (*plan)(Structure&);
  /// Whether it can prove an optimum, so that `auto` may take it.
  bool proves = true;
};

/// Those that are quick to assess come first.
constexpr std::array methods{
    Method{"diagonal-free", plan_diagonal_free},
    Method{"diagonal-paths", plan_diagonal_paths},
    Method{"diagonal-uniform-path", plan_diagonal_uniform_path},
    Method{"diagonal-partition", plan_diagonal_partition},
    Method{"diagonal-matroid", plan_diagonal_matroid},
    Method{"band", plan_band},
    Method{"linear", plan_linear},
    Method{"min-cut", plan_min_cut},
    Method{"enumerate", plan_enumerate},
    Method{"rank-free", plan_rank_free},
    Method{"rank-parametric", plan_rank_parametric},
    Method{"branch-and-bound", plan_branch_and_bound},
    Method{"fptas", plan_fptas, false},
    Method{"local-search", plan_local_search, false},
};

Choice cheapest(Structure& structure) {
  // Looking further is not worth it once a method costs little more than reading the instance.
  const Instance& instance = structure.instance();
  const double near_linear = 100'000 + 50 * (instance.x().system->oracle_steps() + instance.y().system->oracle_steps());
  // Nor is it once a polynomial method costs less than the search for a low rank, which writes a small Q out.
  const double rank_search = 30 * std::min(1.0 * instance.x().size() * instance.y().size(), 4e6);
  Choice best;
  for (const Method& method : methods) {
    if (!method.proves || best.plan.steps <= near_linear + (best.plan.run ? rank_search : 0)) continue;
    Plan plan = method.plan(structure);
    if (plan.applies() && (!best.plan.applies() || plan.steps < best.plan.steps)) best = {method.name, std::move(plan)};
  }
  if (best.plan.tree) best.plan.searches = true;
  // Estimates can be far off, and that of branch and bound most of all, so it gets a short try before a long run.
  constexpr double long_run = 5e9;
  if (best.plan.steps > long_run && best.name != std::string_view("branch-and-bound")) {
    best.openings.push_back(
        {"branch-and-bound", plan_branch_and_bound(structure), std::min(best.plan.steps / 20, 3e9)});
  }
  if (best.plan.steps > 1e8 && best.plan.tree) {
    Plan part = plan_low_rank_part(structure);
    const double steps = std::min({20 * part.steps, best.plan.steps / 10, 1e9});
    if (part.applies()) best.openings.push_back({"rank-parametric", std::move(part), steps});
  }
  return best;
}

}  // namespace

std::vector<std::string> method_names() {
  std::vector<std::string> names{"auto"};
  for (const Method& method : methods) names.emplace_back(method.name);
  return names;
}

void require_known_method(const std::string& name) {
  const auto names = method_names();
  if (std::find(names.begin(), names.end(), name) != names.end()) return;
  throw InputError(fmt::format("method: {}", unknown_name("method", name, names)));
}

Choice choose_method(const std::string& name, Structure& structure) {
  const auto* method = std::find_if(methods.begin(), methods.end(), [&](const Method& m) { return m.name == name; });
  if (method == methods.end()) return cheapest(structure);
  Plan plan = method->plan(structure);
  if (!plan.applies()) throw InputError(fmt::format("the method {} does not apply: {}", name, plan.reason));
  plan.reason = "it was asked for";
  return {method->name, std::move(plan)};
}

}  // namespace copic
