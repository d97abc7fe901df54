// Lagrangian bounds for a sparse Q, on the variables, products and rows of sparse_model.hpp.
//
// Primal. Each product u·v becomes a variable with McCormick's inequalities (Fortet 1960; McCormick 1976), each side
// ranges over the convex hull of its family, and the rows a·z ≤ b hold.
//
// Dual. Those inequalities and the rows get multipliers. A product then gives way to a linear term:
//
//     q·u·v ≥ λ·(u + v − 1) for 0 ≤ λ ≤ q,    q·u·v ≥ λ·u + (q − λ)·v for q ≤ λ ≤ 0,
//
// and a row adds μ·(a·z − b) with μ ≥ 0. The sides part, one oracle call each. Subgradient steps of Polyak's length,
// deflected as by Camerini, Fratta and Maffioli, tune λ and μ.
//
// Validity. Both inequalities hold at all four values of (u, v), and the row's term is at most 0 on a solution. So any
// multipliers within those ranges give a bound, and `step` clamps them. SparseModel::roundings counts the roundings,
// and `extra_terms_` is the size of what the multipliers have added to a solution's terms.
//
// Branching fixes the variable that is most to blame for the gap. Memory is linear in the elements, products and rows.
#include <cmath>
#include <utility>

#include "bounds/estimates.hpp"
#include "bounds/relaxations.hpp"
#include "bounds/sequential_repair.hpp"
#include "bounds/sparse_model.hpp"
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
/// Two sides clash in few places, which branching settles sooner than more steps do.
constexpr Effort two_sided_root_effort{2000, 4, 0.02};

constexpr double deflection = 0.6;   // The part of the last direction that a step keeps.
constexpr double miss_memory = 0.9;  // How slowly old misses fade.
constexpr double unused_miss = 0.3;  // A multiplier that neither variable pays is less of a reason to branch.
constexpr double hoped_gain = 0.2;   // A step aims at most this part above the bound.
constexpr int rounds_per_response = 4;
constexpr int rounds_per_repair = 12;

struct Multipliers final : WarmState {
  explicit Multipliers(std::vector<double> given) : values(std::move(given)) {}
  std::size_t bytes() const override { return sizeof(*this) + sizeof(double) * values.size(); }
  std::vector<double> values;
};

class ProductMultipliers final : public Relaxation {
 public:
  ProductMultipliers(std::shared_ptr<const SparseModel> model, Run& run, Meter& meter)
      : model_(std::move(model)),
        instance_(model_->instance),
        run_(run),
        meter_(meter),
        oracles_{instance_.x().system->oracle(meter), instance_.y().system->oracle(meter)} {
    for (const SparseModel::Product& product : model_->products) multiplier_.push_back(std::min(product.cost / 2, 0.0));
    multiplier_.resize(multiplier_.size() + model_->rows.size());
    if (instance_.tied() && instance_.x().system->part_starts().size() > 2) repair_.emplace(instance_, run, meter);
  }

  WarmStart warm_state() const override { return std::make_shared<Multipliers>(multiplier_); }
  void warm_up(const WarmStart& state) override {
    multiplier_ = static_cast<const Multipliers&>(*state).values;
    first_call_ = false;
  }

  Evaluation evaluate(const SideFixes& fix, const std::function<void(Bound)>* report) override {
    if (!linearize_decided(fix)) return {};
    const Effort first_effort = instance_.tied() || !instance_.rows().empty() ? root_effort : two_sided_root_effort;
    const Effort distant_effort{static_cast<int>(run_.settings().distant_multiplier_rounds), 6, 0.05};
    const Effort child_effort{static_cast<int>(run_.settings().multiplier_rounds), 3, 0.05};
    const Effort effort = std::exchange(first_call_, false) ? first_effort : report ? distant_effort : child_effort;
    Evaluation node{Bound()};
    double pace = 1;
    bool is_at_best = false;
    for (int round = 0, idle = 0; round < effort.rounds && pace > effort.slowest_pace; ++round) {
      const Bound value = relax();
      is_at_best = value > node.bound;
      if (is_at_best) {
        node.bound = value;
        idle = 0;
        for_each_active([&](Active& active) { active.best = multiplier_[active.number]; });
        if (report) (*report)(value);
      } else if (++idle >= effort.patience) {
        idle = 0;
        pace /= 2;
      }
      if (run_.prunes(node.bound)) return node;
      if (!members_found_) break;
      offer_solutions(round);
      if (run_.prunes(node.bound)) return node;
      if (!step(value, node.bound, pace)) break;
      is_at_best = false;
    }
    for_each_active([&](const Active& active) { multiplier_[active.number] = active.best; });
    if (!is_at_best) node.bound = std::max(node.bound, relax());
    if (run_.prunes(node.bound)) return node;
    fix_by_reduced_costs(node);
    branch(node);
    return node;
  }

 private:
  struct Active {
    int number;   ///< Of its multiplier.
    double best;  ///< That at the best bound so far.
    double direction = 0;
  };
  /// A product of two open variables.
  struct ActiveProduct : Active {
    double miss = 0;  ///< A fading sum of the rounds in which the linear term was short of the product.
  };
  /// A row that its open variables could break. Its multiplier is for an excess of one unit.
  struct ActiveRow : Active {
    int begin = 0;
    int end = 0;
    double limit = 0;
    double unit = 1;
    double size = 0;
    double excess = 0;
  };

  template <class Visit>
  void for_each_active(Visit visit) {
    for (ActiveProduct& product : products_) visit(product);
    for (ActiveRow& row : rows_) visit(row);
  }
  std::span<const Term> terms_of(const ActiveRow& row) const {
    return {terms_.data() + row.begin, terms_.data() + row.end};
  }
  Fixes fix_of(int side) const { return model_->of_side<const Fix>(side, fix_); }

  bool linearize_decided(const SideFixes& fix) {
    meter_.tick(6 * std::ssize(multiplier_));
    fix_ = fix[0];
    if (!instance_.tied()) fix_.insert(fix_.end(), fix[1].begin(), fix[1].end());
    for (int e = 0; length(fix_) < model_->size(); ++e)
      fix_.push_back(fix[0][e] == Fix::out || fix[1][e] == Fix::out ? Fix::out
                     : fix[0][e] == fix[1][e]                       ? fix[0][e]
                                                                    : Fix::open);
    base_cost_ = model_->cost;
    constant_ = Sum(instance_.offset());
    split_gains_ = 0;
    products_.clear();
    for (int t = 0; t < length(model_->products); ++t) {
      const auto [i, j, q, in_clique] = model_->products[t];
      if (fix_[i] == Fix::out || fix_[j] == Fix::out) continue;
      if (fix_[i] == Fix::open && fix_[j] == Fix::open) {
        if (!in_clique) products_.push_back({{t, multiplier_[t]}});
        split_gains_ -= std::min(q, 0.0);
      } else if (fix_[i] == Fix::open || fix_[j] == Fix::open) {
        base_cost_[fix_[i] == Fix::open ? i : j] += q;
      } else {
        constant_.add(q);
      }
    }
    return constant_.value() < infinity && activate_rows();
  }

  bool activate_rows() {
    rows_.clear();
    terms_.clear();
    for (int r = 0; r < length(model_->rows); ++r) {
      const SparseModel::Inequality& given = model_->rows[r];
      meter_.tick(10 + 4 * length(given.terms));
      const int number = length(model_->products) + r;
      ActiveRow row{{number, multiplier_[number]}, length(terms_), 0, given.limit, given.unit};
      double highest = 0;
      for (const Term& term : given.terms) {
        if (fix_[term.element] == Fix::in) row.limit -= term.weight;
        if (fix_[term.element] != Fix::open || base_cost_[term.element] == infinity) continue;
        terms_.push_back(term);
        highest += std::max(term.weight, 0.0);
        row.size += std::abs(term.weight);
      }
      if (row.limit < 0 && row.size == 0) return false;
      row.end = length(terms_);
      highest > row.limit ? rows_.push_back(row) : terms_.resize(row.begin);
    }
    mean_.assign(rows_.empty() ? 0 : fix_.size(), 0);
    mean_weight_ = 0;
    return true;
  }

  /// A valid bound at the current multipliers.
  Bound relax() {
    meter_.tick(12 * std::ssize(products_) + 2 * std::ssize(rows_) + model_->size() + 100);
    cost_ = base_cost_;
    Sum collected;
    for (const ActiveProduct& active : products_) {
      const SparseModel::Product& product = model_->products[active.number];
      const double multiplier = multiplier_[active.number];
      cost_[product.first] += multiplier;
      cost_[product.second] += product.cost > 0 ? multiplier : product.cost - multiplier;
      if (multiplier > 0) collected.add(multiplier);
    }
    extra_terms_ = 3 * collected.value() + split_gains_;
    for (const ActiveRow& row : rows_) {
      if (multiplier_[row.number] == 0) continue;
      const double price = multiplier_[row.number] / row.unit;
      for (const auto [v, weight] : terms_of(row)) cost_[v] += price * weight;
      collected.add(price * row.limit);
      extra_terms_ += 2 * price * (row.size + std::abs(row.limit));
    }
    value_ = constant_.value() - collected.value();
    members_found_ = true;
    chosen_.assign(cost_.size(), 0);
    for (int side = 0; side < model_->sides(); ++side) {
      answers_[side] = &oracles_[side]->minimize(model_->of_side<const double>(side, cost_), fix_of(side));
      value_ += answers_[side]->bound;
      members_found_ = members_found_ && answers_[side]->found;
      for (const int e : answers_[side]->member) chosen_[model_->starts[side] + e] = 1;
    }
    Sum shared;
    for (int v = model_->starts[2]; v < model_->size(); ++v) {
      chosen_[v] = fix_[v] == Fix::in || (fix_[v] == Fix::open && cost_[v] < 0) ? 1 : 0;
      if (chosen_[v]) shared.add(cost_[v]);
    }
    value_ += shared.value();
    return bound_with(0);
  }
  Bound bound_with(double reduced_cost) const {
    return instance_.numbers().safe(value_ + reduced_cost, model_->roundings, extra_terms_);
  }

  void offer_solutions(int round) {
    const Member& x = answers_[0]->member;
    meter_.tick(instance_.q().row_steps(length(x)) + 2 * instance_.y().size());
    run_.offer(instance_, x, answers_[model_->sides() - 1]->member);
    if (repair_ && round % rounds_per_repair == 0) repair_->offer(x, cost_, ++repairs_);
    if (instance_.tied() || round % rounds_per_response != 0) return;
    const int leader = round / rounds_per_response % 2;
    const Instance view = leader == 0 ? instance_ : instance_.swapped();
    const Member& lead = answers_[leader]->member;
    const double paid = view.response_costs(lead, response_cost_, meter_);
    if (!responders_[leader]) responders_[leader] = view.oracle(1, meter_);
    const Answer& answer = responders_[leader]->minimize(response_cost_, view.y().fix);
    if (answer.found) run_.offer(view, lead, answer.member, paid + answer.value);
  }

  /// A Polyak step along the deflected subgradient. False if the multipliers are optimal.
  bool step(double value, double bound, double pace) {
    double norm = 0;
    bool violated = false;
    for (ActiveProduct& active : products_) {
      const auto [i, j, q, in_clique] = model_->products[active.number];
      const double multiplier = multiplier_[active.number];
      const auto blocked = [&, q = q](double d) {
        return d > 0 ? multiplier >= std::max(q, 0.0) : multiplier <= std::min(q, 0.0);
      };
      const int slope = q > 0 ? chosen_[i] + chosen_[j] - 1 : chosen_[i] - chosen_[j];
      const bool missed = slope != 0 && !blocked(slope);
      violated = violated || missed;
      active.miss = miss_memory * active.miss + (missed ? (slope > 0 || q < 0 ? 1 : unused_miss) : 0);
      active.direction = deflection * active.direction + slope;
      if (blocked(active.direction)) active.direction = 0;
      norm += active.direction * active.direction;
    }
    meter_.tick(std::ssize(terms_) + 5 * std::ssize(rows_) + std::ssize(mean_) / 2);
    for (ActiveRow& row : rows_) {
      row.excess = -row.limit;
      for (const auto [v, weight] : terms_of(row)) row.excess += weight * chosen_[v];
      const bool is_priced = multiplier_[row.number] > 0;
      violated = violated || row.excess > 0 || (row.excess < 0 && is_priced);
      row.direction = deflection * row.direction + row.excess / row.unit;
      if (row.direction < 0 && !is_priced) row.direction = 0;
      norm += row.direction * row.direction;
    }
    for (int v = 0; v < length(mean_); ++v) mean_[v] = miss_memory * mean_[v] + chosen_[v];
    mean_weight_ = miss_memory * mean_weight_ + 1;
    if (!violated || norm == 0) return violated;
    const double reach = hoped_gain * std::abs(bound) + instance_.numbers().largest;
    const double stride = pace * (std::min(run_.level(), bound + (reach > 0 ? reach : 1)) - value) / norm;
    for (const ActiveProduct& active : products_) {
      const double q = model_->products[active.number].cost;
      double& multiplier = multiplier_[active.number];
      multiplier = std::clamp(multiplier + stride * active.direction, std::min(q, 0.0), std::max(q, 0.0));
    }
    for (const ActiveRow& row : rows_)
      multiplier_[row.number] = std::clamp(multiplier_[row.number] + stride * row.direction, 0.0, largest_float_sum);
    return true;
  }

  void fix_by_reduced_costs(Evaluation& node) {
    std::array<const ReducedCosts*, 2> reduced_costs{};
    for (int side = 0; side < model_->sides(); ++side) reduced_costs[side] = &oracles_[side]->reduced_costs();
    for (int side = 0; side < model_->sides(); ++side) {
      const auto fix = model_->of_side<Fix>(side, fix_);
      for (int e = 0; e < length(fix); ++e) {
        const double reduced_cost = std::max(reduced_costs[side]->in[e], reduced_costs[side]->out[e]);
        if (fix[e] != Fix::open || reduced_cost <= 0 || !run_.prunes(bound_with(reduced_cost))) continue;
        fix[e] = reduced_costs[side]->in[e] > reduced_costs[side]->out[e] ? Fix::out : Fix::in;
        node.implied.push_back(encode(side, e, fix[e]));
      }
    }
  }

  /// How much each variable of x, and for rows of y too, is to blame for the gap.
  std::vector<double>& blame() {
    std::vector<double>& score = response_cost_;
    score.assign(fix_.size(), 0);
    const double least_stake = 1e-6 * instance_.numbers().largest + 1e-300;
    for (const ActiveProduct& active : products_) {
      const auto [i, j, q, in_clique] = model_->products[active.number];
      const double multiplier = std::abs(multiplier_[active.number]);
      const double stake = std::min(multiplier, std::abs(q) - multiplier) + least_stake;
      score[i] += active.miss * stake;
      if (instance_.tied()) score[j] += active.miss * stake;
    }
    for (const ActiveRow& row : rows_) {
      if (mean_weight_ == 0 || (multiplier_[row.number] == 0 && row.excess <= 0)) continue;
      const double stake = (multiplier_[row.number] + least_stake) / row.unit;
      for (const auto [v, weight] : terms_of(row)) {
        const double doubt = std::max(0.0, std::min(mean_[v], mean_weight_ - mean_[v]));
        const bool breaks = row.excess > 0 && (mean_[v] > 0) == (weight > 0);
        score[v] += stake * std::abs(weight) * (doubt + (breaks ? unused_miss : 0));
      }
    }
    for (int v = model_->starts[2]; v < model_->size(); ++v) {
      const int e = v - model_->starts[2];
      score[fix_[e] == Fix::open ? e : model_->starts[1] + e] += std::exchange(score[v], 0);
    }
    for (int v = 0; v < model_->size(); ++v) score[v] = fix_[v] == Fix::open ? score[v] : 0;
    return score;
  }

  void branch(Evaluation& node) {
    const std::vector<double>& score = blame();
    if (const auto highest = std::max_element(score.begin(), score.end()); *highest > 0) {
      const int variable = static_cast<int>(highest - score.begin());
      const int side = variable < model_->starts[1] ? 0 : 1;
      const int element = variable - model_->starts[side];
      return add_children(node, side, {{{element, Fix::out}}, {{element, Fix::in}}});
    }
    // An oracle is inexact, rounding is in the way, or more solutions are wanted.
    const int last = model_->sides() - 1;
    const int side = answers_[0]->exact && !answers_[last]->exact && open_element(fix_of(last), {}) >= 0 ? 1 : 0;
    const SetSystem& system = *(side == 0 ? instance_.x() : instance_.y()).system;
    const int element = element_to_branch_on(fix_of(side), *answers_[side]);
    add_children(node, side, element < 0 ? std::vector<Branch>(1) : system.branch(fix_of(side), element));
  }

  std::shared_ptr<const SparseModel> model_;
  const Instance& instance_;
  Run& run_;
  Meter& meter_;
  std::array<std::unique_ptr<Oracle>, 2> oracles_;
  std::array<std::unique_ptr<Oracle>, 2> responders_;  // By the side that is answered.
  std::optional<SequentialRepair> repair_;
  int repairs_ = 0;
  std::vector<double> multiplier_;  // Of the products, then of the rows.
  bool first_call_ = true;

  std::vector<Fix> fix_;
  std::vector<ActiveProduct> products_;
  std::vector<ActiveRow> rows_;
  std::vector<Term> terms_;
  Sum constant_;
  double split_gains_ = 0;  // The size of the active products that are negative.
  std::vector<double> base_cost_;
  std::vector<double> mean_;  // A fading sum of what was chosen, if there are rows.
  double mean_weight_ = 0;

  std::vector<double> cost_;
  double value_ = 0;
  double extra_terms_ = 0;
  std::array<const Answer*, 2> answers_{};
  std::vector<char> chosen_;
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
  // A row counts as a product for each of its terms, at most.
  double terms = products;
  for (const Row& row : view.rows()) terms += row.term_count();
  const double density = terms / std::max(1, x.size() + y.size());
  const double bits = std::min({x.log2_members(), y.log2_members(), terms});
  const double nodes = std::exp2(std::min(most_tree_bits, bits * density / (density + crowded) / 2));
  return {.reason = "Q is sparse, so multipliers on its products give bounds, and branching settles the conflicts",
          .name = "product multipliers",
          .evidence = Evidence::termwise_floor,
          .prepare = [view, sparse](Run& run, Meter& meter) -> RelaxationFactory {
            return [model = std::make_shared<const SparseModel>(view, *sparse, meter), &run](Meter& own) {
              return std::make_unique<ProductMultipliers>(model, run, own);
            };
          },
          .steps = 2 * tree_setup_steps + node_rounds*(x.oracle_steps() + y.oracle_steps() + 20 * terms) * nodes,
          .strong = per_element <= std::max(8.0, 0.01 * std::min(x.size(), y.size())),
          .self_reliant = true};
}

}  // namespace copic
