#include "presolve/probing.hpp"

#include "presolve/flat_problem.hpp"

namespace copic {
namespace {

constexpr double least_steps = 1e5;
constexpr double steps_per_term = 20;

class Prober {
 public:
  Prober(const Instance& instance, Meter& meter)
      : instance_(instance),
        meter_(meter),
        m_(instance.x().size()),
        rows_(instance.rows(), instance.columns(), meter),
        seen_(instance.columns().variables(), {-1, Fix::open}),
        is_tied_(seen_.size()) {}

  Probed run() && {
    if (!rows_.reset(instance_.x().fix, instance_.tied() ? Fixes() : Fixes(instance_.y().fix))) return {};
    const double last_step = static_cast<double>(meter_.steps()) + steps_on_rows(instance_);
    for (int v = 0; v < length(seen_) && static_cast<double>(meter_.steps()) < last_step; ++v) {
      if (fix(v) == Fix::open && !is_tied_[v] && !instance_.columns().of(v).empty() && !try_both(v)) return {};
    }
    for (const auto& step : rows_.trail()) found_.fixings.push_back({step.variable, fix(step.variable)});
    return std::move(found_);
  }

 private:
  Fix fix(int v) const { return v < m_ ? rows_.fix(0)[v] : rows_.fix(1)[v - m_]; }
  bool decide(int v, Fix value) { return v < m_ ? rows_.decide(0, {v, value}) : rows_.decide(1, {v - m_, value}); }

  bool try_both(int v) {
    const std::size_t root = rows_.trail().size();
    std::vector<Decision> certain;
    for (const Fix value : {Fix::in, Fix::out}) {
      if (!decide(v, value)) {
        rows_.undo(root);
        return decide(v, value == Fix::in ? Fix::out : Fix::in);
      }
      for (const auto& step : rows_.trail().subspan(root + 1)) {
        const int u = step.variable;
        const auto [prober, if_chosen] = std::exchange(seen_[u], {v, fix(u)});
        if (prober != v) continue;
        if (if_chosen == fix(u)) {
          certain.push_back({u, if_chosen});
        } else if (!std::exchange(is_tied_[u], 1)) {
          found_.ties.push_back({u, v, if_chosen == Fix::out});
        }
      }
      rows_.undo(root);
    }
    return std::ranges::all_of(certain, [&](const Decision& each) { return decide(each.element, each.fix); });
  }

  const Instance& instance_;
  Meter& meter_;
  int m_;
  Propagator rows_;
  std::vector<std::pair<int, Fix>> seen_;  // Which variable's probe last fixed it, and to what.
  std::vector<char> is_tied_;
  Probed found_;
};

}  // namespace

double steps_on_rows(const Instance& instance) {
  return least_steps + steps_per_term * static_cast<double>(instance.columns().cells());
}

Probed probe(const Instance& instance, Meter& meter) {
  return instance.rows().empty() ? Probed{} : Prober(instance, meter).run();
}

std::optional<Rewrite> fix_by_probing(RuleInput& input) {
  const std::vector<Decision>& fixings = input.probed().fixings;
  if (fixings.empty()) return std::nullopt;
  const int m = input.instance.x().size();
  Problem result = input.problem;
  for (const auto [v, fix] : fixings) {
    Side& side = v < m ? result.x : *result.y;
    (fix == Fix::in ? side.include : side.exclude).push_back(v < m ? v : v - m);
  }
  return Rewrite{std::move(result), std::identity(), std::identity(),
                 how_many(fixings.size(), "variable") + " with only one possible value"};
}

}  // namespace copic
