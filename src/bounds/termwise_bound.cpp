#include "bounds/termwise_bound.hpp"

#include "core/repeated_coupling.hpp"

namespace copic {
namespace {

constexpr double most_compact_cells = 1 << 20;
constexpr int steps_per_entry = 10;

/// A linear function of the variables: the elements of x, and then those of y unless it is tied.
struct Minorant {
  void add(int variable, double value) { cost[variable] = add_down(cost[variable], value); }

  std::vector<double> cost;
  Sum constant;
};

class TermwiseBound {
 public:
  TermwiseBound(const Instance& instance, Meter& meter)
      : instance_(instance), meter_(meter), fix_(instance.x().fix), halved_{instance.x().cost, Sum(instance.offset())} {
    if (!instance.tied()) {
      fix_.insert(fix_.end(), instance.y().fix.begin(), instance.y().fix.end());
      halved_.cost.insert(halved_.cost.end(), instance.y().cost.begin(), instance.y().cost.end());
    }
    meter.tick(std::int64_t{40} * length(fix_));
    for (int v = 0; v < length(fix_) && instance.tied(); ++v) {
      if (const double square = instance.q().at(v, v); square < infinity) halved_.add(v, square);
    }
    fitted_ = halved_;
    group_of_.assign(fix_.size(), -1);
    for (int side = 0; side < sides(); ++side) find_groups(side);
  }

  double value() && {
    std::vector<Term> partners;
    for (int u = 0; u < instance_.x().size(); ++u) {
      if (fix_[u] == Fix::out) continue;
      list_partners(u, partners);
      meter_.tick(10 + steps_per_entry * length(partners));
      add_products(u, partners);
    }
    return std::max(least_under_rows(std::move(halved_)), least_under_rows(std::move(fitted_)));
  }

 private:
  struct Group {
    int size = 0;
    bool is_required = false;
    int seen = 0;  // Entries of the present element, with their least.
    double least = infinity;
  };

  int sides() const { return instance_.tied() ? 1 : 2; }
  const Part& part(int side) const { return side == 0 ? instance_.x() : instance_.y(); }
  int first_of(int side) const { return side * instance_.x().size(); }

  void find_groups(int side) {
    // A tree's counts take long to list, and only parallel edges would make a group.
    if (part(side).system->as<SpanningTree>()) return;
    for (Count& count : part(side).system->counts(part(side).fix)) {
      for (int& e : count.elements) e += first_of(side);
      std::erase_if(count.elements, [&](int v) { return fix_[v] == Fix::out; });
      if (count.most != 1 || std::ranges::any_of(count.elements, [&](int v) { return group_of_[v] >= 0; })) continue;
      for (const int v : count.elements) group_of_[v] = length(groups_);
      groups_.push_back({length(count.elements), count.least == 1});
    }
  }

  /// Each pair belongs to one of its two: that in the earlier group, or in none, or else the earlier.
  void list_partners(int u, std::vector<Term>& partners) {
    partners.clear();
    const auto add = [&](int v, double value) {
      const bool is_own =
          !instance_.tied() || (group_of_[u] < 0 && group_of_[v] < 0 ? u < v : group_of_[u] < group_of_[v]);
      if (value != 0 && is_own && fix_[v] != Fix::out) partners.push_back({v, value});
    };
    const int shift = first_of(sides() - 1);
    if (const auto* sparse = dynamic_cast<const SparseCoupling*>(&instance_.q())) {
      for (const Entry& entry : sparse->row(u)) add(shift + entry.column, entry.value);
      if (!instance_.tied()) return;
      const auto middle = std::ssize(partners);
      for (const Entry& entry : static_cast<const SparseCoupling&>(sparse->transposed()).row(u))
        add(entry.column, entry.value);
      std::ranges::inplace_merge(partners, partners.begin() + middle, {}, &Term::element);
      for (int k = 1; k < length(partners); ++k) {
        if (partners[k].element == partners[k - 1].element)
          partners[k].weight = add_down(partners[k].weight, std::exchange(partners[k - 1].weight, 0));
      }
      std::erase_if(partners, [](const Term& term) { return term.weight == 0; });
      return;
    }
    meter_.tick(instance_.q().row_steps(2) + 2 * instance_.y().size());
    for (std::vector<double>& line : lines_) line.resize(instance_.y().size());
    instance_.q().copy_row(u, lines_[0]);
    if (instance_.tied()) instance_.q_transposed().copy_row(u, lines_[1]);
    for (int j = 0; j < instance_.y().size(); ++j) add(shift + j, add_down(lines_[0][j], lines_[1][j]));
  }

  void add_products(int u, std::span<const Term> partners) {
    for (const auto [v, value] : partners) {
      if (value < infinity) {
        halved_.add(u, value / 2), halved_.add(v, value / 2);
        if (value > 0) halved_.constant.add(-value / 2);
      }
      if (group_of_[v] < 0) {
        fit(u, v, value);
        continue;
      }
      Group& group = groups_[group_of_[v]];
      group.least = std::min(group.least, value);
      if (group.seen++ == 0) met_.push_back(group_of_[v]);
    }
    for (const int number : met_) {
      Group& group = groups_[number];
      fitted_.add(u, group.is_required && group.seen == group.size ? group.least : std::min(group.least, 0.0));
      group.seen = 0, group.least = infinity;
    }
    met_.clear();
  }
  void fit(int u, int v, double value) {
    if (value > 0) {
      const double used = std::min({value, -fitted_.cost[u], -fitted_.cost[v]});
      if (used > 0) fitted_.add(u, used), fitted_.add(v, used), fitted_.constant.add(-used);
      return;
    }
    // The dearer of the two gives what it has, and the other the rest.
    if (fitted_.cost[u] < fitted_.cost[v]) std::swap(u, v);
    const double share = std::clamp(-fitted_.cost[u], value, 0.0);
    fitted_.add(u, share), fitted_.add(v, add_down(value, -share));
  }

  double least_under_rows(Minorant minorant) {
    const bool is_free = instance_.x().is_free() && instance_.y().is_free();
    const double plain = is_free && !instance_.rows().empty() ? -infinity : least_of(minorant);
    bool is_priced = false;
    for (const bool is_long : {true, false}) {
      for (const Row& row : instance_.rows()) {
        if ((row.term_count() > 2) == is_long) is_priced = price(row, minorant) || is_priced;
      }
    }
    return is_priced || plain == -infinity ? std::max(plain, least_of(minorant)) : plain;
  }
  bool price(const Row& row, Minorant& minorant) {
    meter_.tick(10 + 6 * row.term_count());
    if (!row.terms[Row::shared].empty() || row.limit < 0 || row.limit >= row.term_count()) return false;
    gains_.clear();
    for (int side = 0; side < 2; ++side) {
      for (const auto [e, weight] : row.terms[side]) {
        if (weight != 1) return false;
        gains_.push_back(fix_[first_of(side) + e] == Fix::out ? 0 : -minorant.cost[first_of(side) + e]);
      }
    }
    const auto first_refused = gains_.begin() + static_cast<int>(row.limit);
    std::ranges::nth_element(gains_, first_refused, std::greater());
    if (!(*first_refused > 0)) return false;
    for (int side = 0; side < 2; ++side) {
      for (const Term& term : row.terms[side]) minorant.add(first_of(side) + term.element, *first_refused);
    }
    minorant.constant.add(multiply_down(-*first_refused, row.limit));
    return true;
  }
  double least_of(const Minorant& minorant) {
    Sum total = minorant.constant;
    for (int side = 0; side < sides(); ++side) {
      const auto first = minorant.cost.begin() + first_of(side);
      std::vector<double> cost(first, first + part(side).size());
      std::vector<Fix> fix = part(side).fix;
      // An element that has a forbidden pair with all of a group. A user's oracle is promised finite costs.
      for (int e = 0; e < length(cost); ++e) {
        if (cost[e] < infinity) continue;
        if (fix[e] == Fix::in) return infinity;
        cost[e] = 0, fix[e] = Fix::out;
      }
      const double least = part(side).system->oracle(meter_)->minimize(cost, fix).bound;
      if (std::isinf(least)) return least;
      total.add(least);
    }
    return total.at_least();
  }

  const Instance& instance_;
  Meter& meter_;
  std::vector<Fix> fix_;
  Minorant halved_;
  Minorant fitted_;
  std::vector<Group> groups_;
  std::vector<int> group_of_;  // Or -1.
  std::vector<int> met_;
  std::array<std::vector<double>, 2> lines_;
  std::vector<double> gains_;
};

}  // namespace

double termwise_steps(const Instance& instance) {
  const Coupling& q = instance.q();
  double entries = 1.0 * q.rows() * q.columns();
  const bool is_compact = dynamic_cast<const FactorCoupling*>(&q) || dynamic_cast<const KroneckerCoupling*>(&q) ||
                          dynamic_cast<const RepeatedCoupling*>(&q);
  if (is_compact && entries > most_compact_cells) return infinity;
  if (const auto* sparse = dynamic_cast<const SparseCoupling*>(&q)) entries = length(sparse->all());
  return steps_per_entry * entries + 50.0 * (q.rows() + q.columns() + length(instance.rows()));
}

Bound termwise_bound(const Instance& instance, Meter& meter) {
  return instance.numbers().rounded_down(TermwiseBound(instance, meter).value());
}

}  // namespace copic
