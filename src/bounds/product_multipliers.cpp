// Lagrangian bounds for sparse Q. Each product of two 0-1 variables gives way to a linear term below it:
//   q·u·v ≥ λ·(u + v − 1) for 0 ≤ λ ≤ q,    q·u·v ≥ λ·u + (q − λ)·v for q ≤ λ ≤ 0.
// The sides then part, one oracle call each, and subgradient steps tune the λ. Branching fixes a variable of the
// product that the linear terms have missed the most. Memory is linear in the elements and products.
#include <cmath>
#include <utility>

#include "bounds/estimates.hpp"
#include "bounds/relaxations.hpp"
#include "core/exact_oracle.hpp"

namespace copic {
namespace {

/// How long the multipliers are tuned: at most `rounds` steps, whose pace halves after `patience` without gain.
struct Effort {
  int rounds;
  int patience;
  double slowest_pace;
};
constexpr Effort root_effort{2000, 8, 0.005};
constexpr Effort distant_effort{150, 6, 0.05};
constexpr Effort child_effort{30, 3, 0.05};

constexpr double deflection = 0.6;   // The part of the last direction that a step keeps.
constexpr double miss_memory = 0.9;  // How slowly old misses fade.
constexpr double unused_miss = 0.3;  // A multiplier that neither variable pays is less of a reason to branch.
constexpr double hoped_gain = 0.2;   // A step aims at most this part above the bound.
constexpr int rounds_per_response = 4;

struct Multipliers final : WarmState {
  explicit Multipliers(std::vector<double> given) : values(std::move(given)) {}
  std::size_t bytes() const override { return sizeof(*this) + sizeof(double) * values.size(); }
  std::vector<double> values;
};

/// The products of an instance. Tied sides have one set of variables, and their squares are linear costs.
struct Products {
  Products(Instance given, const SparseCoupling& q, Meter& meter)
      : instance(std::move(given)), cost{instance.x().cost, instance.y().cost} {
    std::vector<Entry> pairs;
    for (const Entry& entry : q.all()) {
      if (!instance.tied()) {
        pairs.push_back(entry);
      } else if (entry.row == entry.column) {
        cost[0][entry.row] += entry.value;
      } else {
        pairs.push_back({std::min(entry.row, entry.column), std::max(entry.row, entry.column), entry.value});
      }
    }
    const SparseCoupling merged(q.rows(), q.columns(), std::move(pairs), &meter);
    terms.assign(merged.all().begin(), merged.all().end());
    // A cost gathers a term for each product in its row and its column; the rest are single steps and Sums.
    roundings = 2.0 * merged.sum_roundings(length(terms)) + 2 * Sum::roundings + 8;
  }

  Instance instance;
  std::array<std::vector<double>, 2> cost;
  std::vector<Entry> terms;
  double roundings = 0;
};

class ProductMultipliers final : public Relaxation {
 public:
  ProductMultipliers(std::shared_ptr<const Products> products, Run& run, Meter& meter)
      : products_(std::move(products)),
        instance_(products_->instance),
        second_(instance_.tied() ? 0 : 1),
        run_(run),
        meter_(meter),
        oracles_{instance_.x().system->oracle(meter), instance_.y().system->oracle(meter)} {
    for (const Entry& term : products_->terms) multiplier_.push_back(std::min(term.value / 2, 0.0));
  }

  Warmth warm_state() const override { return std::make_shared<Multipliers>(multiplier_); }
  void warm_up(const WarmState& state) override {
    multiplier_ = static_cast<const Multipliers&>(state).values;
    first_call_ = false;
  }

  Evaluation evaluate(const SideFixes& fix, const std::function<void(Bound)>* report) override {
    if (!linearize_decided(fix)) return {};
    const Effort effort = std::exchange(first_call_, false) ? root_effort : report ? distant_effort : child_effort;
    Evaluation node{Bound()};
    double pace = 1;
    for (int round = 0, idle = 0; round < effort.rounds && pace > effort.slowest_pace; ++round) {
      const Bound value = relax(fix);
      if (value > node.bound) {
        node.bound = value;
        idle = 0;
        for (Active& product : active_) product.best = multiplier_[product.term];
        if (report) (*report)(value);
      } else if (++idle >= effort.patience) {
        idle = 0;
        pace /= 2;
      }
      if (run_.prunes(node.bound)) return node;
      if (!members_found_) break;
      offer_solutions(round % rounds_per_response == 0, round / rounds_per_response % 2);
      if (run_.prunes(node.bound)) return node;
      if (!step(value, node.bound, pace)) break;
    }
    for (const Active& product : active_) multiplier_[product.term] = product.best;
    branch(fix, node);
    return node;
  }

 private:
  /// A product of two open variables.
  struct Active {
    int term;
    double best;  ///< Its multiplier at the best bound so far.
    double direction = 0;
    double miss = 0;  ///< A fading sum of the rounds in which the linear term was short of the product.
  };

  bool linearize_decided(const SideFixes& fix) {
    meter_.tick(6 * std::ssize(multiplier_));
    base_cost_ = products_->cost;
    constant_ = Sum(instance_.offset());
    split_gains_ = 0;
    active_.clear();
    for (int t = 0; t < length(multiplier_); ++t) {
      const auto [i, j, q] = products_->terms[t];
      const Fix first = fix[0][i];
      const Fix second = fix[second_][j];
      if (first == Fix::out || second == Fix::out) continue;
      if (first == Fix::open && second == Fix::open) {
        active_.push_back({t, multiplier_[t]});
        split_gains_ -= std::min(q, 0.0);
      } else if (first == Fix::open || second == Fix::open) {
        (first == Fix::open ? base_cost_[0][i] : base_cost_[second_][j]) += q;
      } else {
        constant_.add(q);
      }
    }
    return constant_.value() < infinity;
  }

  /// A valid bound at the current multipliers.
  Bound relax(const SideFixes& fix) {
    meter_.tick(12 * std::ssize(active_) + length(base_cost_[0]) + length(base_cost_[1]) + 100);
    cost_ = base_cost_;
    Sum collected;
    for (const Active& product : active_) {
      const auto [i, j, q] = products_->terms[product.term];
      const double multiplier = multiplier_[product.term];
      cost_[0][i] += multiplier;
      cost_[second_][j] += q > 0 ? multiplier : q - multiplier;
      if (multiplier > 0) collected.add(multiplier);
    }
    double value = constant_.value() - collected.value();
    members_found_ = true;
    for (int side = 0; side <= second_; ++side) {
      answers_[side] = oracles_[side]->minimize(cost_[side], fix[side]);
      value += answers_[side].bound;
      members_found_ = members_found_ && answers_[side].found;
      chosen_[side] = indicator(length(fix[side]), answers_[side].member);
    }
    return instance_.numbers().safe(value, products_->roundings, 3 * collected.value() + split_gains_);
  }

  void offer_solutions(bool with_response, int leader) {
    meter_.tick(instance_.q().row_steps(length(answers_[0].member)) + 2 * instance_.y().size());
    run_.offer(instance_, answers_[0].member, answers_[second_].member);
    if (instance_.tied() || !with_response) return;
    const Instance view = leader == 0 ? instance_ : instance_.swapped();
    const double paid = view.response_costs(answers_[leader].member, response_cost_, meter_);
    const Answer& answer = oracles_[1 - leader]->minimize(response_cost_, view.y().fix);
    if (answer.found) run_.offer(view, answers_[leader].member, answer.member, paid + answer.value);
  }

  /// A Polyak step along the deflected subgradient. False if the multipliers are optimal.
  bool step(double value, double bound, double pace) {
    double norm = 0;
    bool violated = false;
    for (Active& product : active_) {
      const auto [i, j, q] = products_->terms[product.term];
      const bool u = chosen_[0][i] != 0;
      const bool v = chosen_[second_][j] != 0;
      const double multiplier = multiplier_[product.term];
      const auto blocked = [&, q = q](double d) {
        return d > 0 ? multiplier >= std::max(q, 0.0) : multiplier <= std::min(q, 0.0);
      };
      const int slope = q > 0 ? u + v - 1 : u - v;
      const bool missed = slope != 0 && !blocked(slope);
      violated = violated || missed;
      product.miss = miss_memory * product.miss + (missed ? (slope > 0 || q < 0 ? 1 : unused_miss) : 0);
      product.direction = deflection * product.direction + slope;
      if (blocked(product.direction)) product.direction = 0;
      norm += product.direction * product.direction;
    }
    if (!violated || norm == 0) return violated;
    const double reach = hoped_gain * std::abs(bound) + instance_.numbers().largest;
    const double distance = std::min(run_.best(), bound + (reach > 0 ? reach : 1)) - value;
    for (const Active& product : active_) {
      const double q = products_->terms[product.term].value;
      double& multiplier = multiplier_[product.term];
      multiplier =
          std::clamp(multiplier + pace * distance / norm * product.direction, std::min(q, 0.0), std::max(q, 0.0));
    }
    return true;
  }

  void branch(const SideFixes& fix, Evaluation& node) {
    std::vector<double>& score = response_cost_;
    score.assign(fix[0].size(), 0);
    for (const Active& product : active_) {
      const auto [i, j, q] = products_->terms[product.term];
      const double multiplier = std::abs(multiplier_[product.term]);
      const double stake = std::min(multiplier, std::abs(q) - multiplier) + 1e-6 * instance_.numbers().largest + 1e-300;
      score[i] += product.miss * stake;
      if (instance_.tied()) score[j] += product.miss * stake;
    }
    const auto highest = std::max_element(score.begin(), score.end());
    if (*highest > 0) {
      const int element = static_cast<int>(highest - score.begin());
      node.add_children(0, {{{element, Fix::out}}, {{element, Fix::in}}});
      return;
    }
    // No product is to blame, so an oracle is inexact, or rounding is in the way.
    const int side = answers_[0].exact && !answers_[second_].exact && open_element(fix[1], {}) >= 0 ? 1 : 0;
    const SetSystem& system = *(side == 0 ? instance_.x() : instance_.y()).system;
    node.add_children(side, system.branch(fix[side], open_element(fix[side], answers_[side].member)));
  }

  std::shared_ptr<const Products> products_;
  const Instance& instance_;
  int second_;  // The side of a product's second variable.
  Run& run_;
  Meter& meter_;
  std::array<std::unique_ptr<Oracle>, 2> oracles_;
  std::vector<double> multiplier_;
  bool first_call_ = true;

  std::vector<Active> active_;
  Sum constant_;
  double split_gains_ = 0;  // The size of the active products that are negative.
  std::array<std::vector<double>, 2> base_cost_;
  std::array<std::vector<double>, 2> cost_;
  std::array<Answer, 2> answers_;
  std::array<std::vector<char>, 2> chosen_;
  bool members_found_ = false;
  std::vector<double> response_cost_;
};

}  // namespace

RelaxationPlan plan_product_multipliers(const Instance& view, Structure& structure) {
  constexpr double node_rounds = 500;
  /// With this many products at each element, the multipliers leave half of the gap.
  constexpr double crowded = 20;
  const auto sparse = structure.sparse();
  if (!sparse) return {.reason = "Q is not sparse"};
  ensure(!view.flipped(), "the products are in the order of the instance");
  const SetSystem& x = *view.x().system;
  const SetSystem& y = *view.y().system;
  const double products = length(sparse->all());
  const double per_element = products / std::max(1, x.size() + y.size());
  const double bits = std::min({x.log2_members(), y.log2_members(), products});
  const double nodes = std::exp2(std::min(most_tree_bits, bits * per_element / (per_element + crowded) / 2));
  return {.reason = "Q is sparse, so multipliers on its products give bounds, and branching settles the conflicts",
          .name = "product multipliers",
          .prepare = [view, sparse](Run& run, Meter& meter) -> RelaxationFactory {
            return [products = std::make_shared<const Products>(view, *sparse, meter), &run](Meter& own) {
              return std::make_unique<ProductMultipliers>(products, run, own);
            };
          },
          .steps = 2 * tree_setup_steps + node_rounds*(x.oracle_steps() + y.oracle_steps() + 20 * products) * nodes,
          .strong = per_element <= std::max(8.0, 0.01 * std::min(x.size(), y.size())),
          .self_reliant = true};
}

}  // namespace copic
