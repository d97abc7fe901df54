// The local polytope as a bound to branch on. It is that of a labelling, and the usual linear programme of a
// three-index assignment. tables/table_ascent.hpp has the programme, its dual and why its prices are valid; here the
// families' oracles minimise them.
#include <cmath>

#include "bounds/estimates.hpp"
#include "bounds/relaxations.hpp"
#include "bounds/tables/table_ascent.hpp"
#include "core/exact_oracle.hpp"

namespace copic {
namespace {

/// Ascent goes on while the blur, and the drift of so many sweeps, are more than a part of the gap.
struct Patience {
  int phases;
  int sweeps;
  double horizon;
  double part_of_gap;
};
constexpr Patience root_patience{200, 20, 100, 0.05};
constexpr Patience child_patience{12, 5, 10, 1};
/// The first temperature, in typical costs; a child's, in its parent's last; and the step from phase to phase.
constexpr double hottest = 0.25;
constexpr double reheating = 2;
constexpr double cooling = 0.5;
constexpr double coldest = 1e-10;

struct AscentState final : WarmState {
  AscentState(TableAscent::Duals given, double last) : duals(std::move(given)), temperature(last) {}
  std::size_t bytes() const override { return sizeof(double) * (duals.messages.size() + duals.shares.size()); }
  TableAscent::Duals duals;
  double temperature;
};

class LocalPolytope final : public Relaxation {
 public:
  LocalPolytope(Instance instance, std::shared_ptr<const PairTables> model, Run& run, Meter& meter)
      : instance_(std::move(instance)),
        model_(std::move(model)),
        sides_(instance_.tied() ? 1 : 2),
        run_(run),
        meter_(meter),
        ascent_(*model_, meter),
        oracles_{instance_.x().system->oracle(meter), instance_.y().system->oracle(meter)} {
    // TableAscent::find_prices rounds a term once for each port and each group of its variable, 2 more times, and in a
    // Sum. Adding the offset, two oracles' bounds and a reduced cost makes 4 more.
    int most_ports = 0;
    int most_groups = 0;
    for (const Member& ports : model_->ports_of) most_ports = std::max(most_ports, length(ports));
    for (const Member& groups : model_->groups_of) most_groups = std::max(most_groups, length(groups));
    roundings_ = most_ports + most_groups + 2 + Sum::roundings + 4;
  }

  WarmStart warm_state() const override { return std::make_shared<AscentState>(ascent_.duals, temperature_); }
  void warm_up(const WarmStart& warm) override {
    const auto& state = static_cast<const AscentState&>(*warm);
    ascent_.duals = state.duals;
    temperature_ = state.temperature;
    is_warm_ = true;
  }

  Evaluation evaluate(const SideFixes& fix, const std::function<void(Bound)>* report) override {
    const bool is_warm = std::exchange(is_warm_, false);
    fix_ = fix[0];
    if (sides_ == 2) fix_.insert(fix_.end(), fix[1].begin(), fix[1].end());
    if (!ascent_.load(fix_)) return {};
    temperature_ = std::min(hottest * model_->typical_cost, is_warm ? reheating * temperature_ : infinity);
    const Patience& patience = is_warm ? child_patience : root_patience;
    Evaluation node{Bound()};
    for (int round = 1;; ++round) {
      const TableAscent::Phase phase = ascent_.ascend(temperature_, patience.sweeps);
      node.bound = std::max(node.bound, relax());
      if (report) (*report)(node.bound);
      if (!is_warm && !run_.prunes(node.bound)) offer_rounded();
      if (run_.prunes(node.bound)) return node;
      const double gap = std::min(run_.target() - node.bound, model_->typical_cost * length(model_->groups));
      const double rise = patience.horizon * std::abs(phase.drift);
      if (round == patience.phases || phase.blur + rise < patience.part_of_gap * gap) break;
      if (rise < phase.blur + temperature_)
        temperature_ = std::max(cooling * temperature_, coldest * model_->typical_cost);
    }
    if (is_warm) offer_rounded();
    if (run_.prunes(node.bound)) return node;
    fix_by_reduced_costs(node);
    branch(node);
    return node;
  }

 private:
  template <class T>
  std::span<T> of_side(int side, std::vector<T>& all) const {
    return std::span(all).subspan(model_->starts[side], model_->starts[side + 1] - model_->starts[side]);
  }

  Bound relax() {
    ascent_.find_prices(prices_);
    value_ = instance_.offset() + prices_.constant;
    for (int side = 0; side < sides_; ++side) {
      answers_[side] = &oracles_[side]->minimize(of_side(side, prices_.of_variables), of_side(side, fix_));
      value_ += answers_[side]->bound;
    }
    return bound_with(0);
  }
  Bound bound_with(double reduced_cost) const {
    return instance_.numbers().safe(value_ + reduced_cost, roundings_, prices_.size);
  }

  /// The member of x nearest to the smoothed solution, and the best response.
  void offer_rounded() {
    if (!rounders_[0]) rounders_ = {instance_.oracle(0, meter_), instance_.oracle(1, meter_)};
    cost_.resize(instance_.x().size());
    const std::vector<char> decoded = ascent_.decode();
    const double centre = instance_.x().system->cardinality() ? 1 : 0.5;
    for (int e = 0; e < length(cost_); ++e) cost_[e] = centre - 0.7 * decoded[e] - 0.3 * std::min(1.0, ascent_.mean(e));
    const Answer& x = rounders_[0]->minimize(cost_, of_side(0, fix_));
    if (!x.found) return;
    meter_.tick(3 * instance_.q().row_steps(length(x.member)));
    if (sides_ == 1) {
      run_.offer(instance_, x.member, x.member);
      return;
    }
    const double paid = instance_.response_costs(x.member, cost_, meter_);
    const Answer& y = rounders_[1]->minimize(cost_, instance_.y().fix);
    if (y.found) run_.offer(instance_, x.member, y.member, paid + y.value);
  }

  void fix_by_reduced_costs(Evaluation& node) {
    std::array<const ReducedCosts*, 2> reduced_costs{};
    for (int side = 0; side < sides_; ++side) reduced_costs[side] = &oracles_[side]->reduced_costs();
    for (int side = 0; side < sides_; ++side) {
      const std::span<Fix> fix = of_side(side, fix_);
      const std::span<double> prices = of_side(side, prices_.of_variables);
      for (int e = 0; e < length(fix); ++e) {
        if (fix[e] != Fix::open) continue;
        const double in = prices[e] == infinity ? infinity : reduced_costs[side]->in[e];
        const double reduced_cost = std::max(in, reduced_costs[side]->out[e]);
        if (reduced_cost <= 0 || !run_.prunes(bound_with(reduced_cost))) continue;
        fix[e] = reduced_cost == in ? Fix::out : Fix::in;
        node.implied.push_back(encode(side, e, fix[e]));
      }
    }
  }

  /// On an element that is in doubt, and has many tables.
  void branch(Evaluation& node) {
    int best = -1;
    double highest = -1;
    for (int v = 0; v < model_->elements(); ++v) {
      if (fix_[v] != Fix::open) continue;
      const double mean = std::min(1.0, ascent_.mean(v));
      const double score = mean * (1.001 - mean) * std::pow(ascent_.degree(v), 2);
      if (score > highest) {
        highest = score;
        best = v;
      }
    }
    if (best < 0) return add_children(node, 0, std::vector<Branch>(1));
    const int side = best < model_->starts[1] ? 0 : 1;
    const int element = best - model_->starts[side];
    add_children(node, side, {{{element, Fix::in}}, {{element, Fix::out}}});
  }

  Instance instance_;
  std::shared_ptr<const PairTables> model_;
  int sides_;
  Run& run_;
  Meter& meter_;
  TableAscent ascent_;
  std::array<std::unique_ptr<Oracle>, 2> oracles_;
  std::array<std::unique_ptr<Oracle>, 2> rounders_;
  int roundings_ = 0;
  double temperature_ = 0;
  bool is_warm_ = false;

  std::vector<Fix> fix_;
  TableAscent::Prices prices_;
  double value_ = 0;
  std::array<const Answer*, 2> answers_{};
  std::vector<double> cost_;
};

}  // namespace

RelaxationPlan plan_local_polytope(const Instance& view, Structure& structure) {
  /// Tables that are emptier than this add little to the multipliers' bound.
  constexpr double cells_per_product = 12;
  constexpr double most_cells = 2e7;
  constexpr double fullest_two_sides = 0.25;
  constexpr double few_cells = 300;
  constexpr double node_passes = 40;
  const auto sparse = structure.sparse();
  if (!sparse || sparse->all().empty()) return {.reason = "Q is not sparse"};
  ensure(!view.flipped(), "the products are in the order of the instance");
  const auto model =
      PairTables::of(view, *sparse, std::min(most_cells, cells_per_product * length(sparse->all())), structure.meter());
  if (!model) return {.reason = "the products do not fill tables between groups of which one element is chosen"};
  // With one side decided the other is easy, which the trees that branch on one side make use of.
  if (!view.tied() && length(model->cells) > 2 * fullest_two_sides * view.x().size() * view.y().size() + few_cells)
    return {.reason = "the tables join too many groups of one side to those of the other"};
  const double groups = length(model->groups);
  const double sides_of_tables = 1.0 * length(model->ports) / model->variables();
  const double bits = std::min(view.x().system->log2_members(), view.y().system->log2_members());
  // The bound is exact on a tree of tables, and weak once each group has many.
  const double nodes = std::exp2(std::min(most_tree_bits, bits * sides_of_tables / (sides_of_tables + 20) / 2));
  return {.reason = "the products fill tables between groups, so lifting them gives the bound of a graphical model",
          .name = "local polytope",
          .prepare = [view, model](Run& run, Meter& /*meter*/) -> RelaxationFactory {
            return [view, model, &run](Meter& own) { return std::make_unique<LocalPolytope>(view, model, run, own); };
          },
          .steps = 2 * tree_setup_steps + node_passes*(length(model->cells) + 50 * groups) * nodes,
          .strong = sides_of_tables <= 16,
          .self_reliant = true,
          .inherits = true,
          .rivals_spins = sides_of_tables <= std::max(8.0, 2.5 * model->variables() / groups)};
}

}  // namespace copic
