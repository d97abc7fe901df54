// Splits an objective into penalties and the rest, without rounding, and tells slack bits from the user's variables.
#include <cmath>
#include <set>

#include "presolve/penalties/penalty.hpp"

namespace copic {
namespace {

/// Couplings this many times the rest's are hardly chance.
constexpr double convincing_gap = 4;
/// Beyond this size, slack is taken out even if the file has rounded its terms, up to so many times.
constexpr int most_exact_variables = 30;
constexpr int most_roundings = 16;

bool stands_out(Scale scale) { return scale.noise > 0 && scale.least_large >= convincing_gap * scale.noise; }

/// A few random couplings can always be read as penalties, if each may have a weight of its own.
bool explains_enough(const std::vector<Penalty>& penalties) {
  constexpr double couplings_per_weight = 10;
  std::set<int> weights;
  double couplings = 0;
  bool has_unit_weights = true;
  for (const Penalty& penalty : penalties) {
    weights.insert(static_cast<int>(std::lround(8 * std::log2(penalty.weight))));
    const int terms = length(penalty.row.terms) + length(penalty.slack.terms);
    couplings += terms * (terms - 1.0) / 2;
    has_unit_weights = has_unit_weights && penalty.row.has_unit_weights();
  }
  return couplings >= (weights.size() == 1 && has_unit_weights ? 3 : couplings_per_weight * length(weights));
}

/// Each cell once, and then what rounding has left over.
void merge(std::vector<Entry>& products, int size, Meter& meter) {
  // Two passes of counting are far quicker than the sort that would follow.
  std::vector<Entry> other(products.size());
  for (const auto key : {&Entry::column, &Entry::row}) {
    std::vector<std::size_t> next(size + 1);
    for (const Entry& entry : products) ++next[entry.*key + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const Entry& entry : products) other[next[entry.*key]++] = entry;
    products.swap(other);
  }
  const SparseCoupling merged(size, size, std::move(products), &meter);
  products.assign(merged.all().begin(), merged.all().end());
  products.insert(products.end(), merged.remainders().begin(), merged.remainders().end());
}

/// False if a sum would be too large to stay exact.
bool subtract(Penalty& penalty, bool stays_whole, Polynomial& rest, Meter& meter) {
  const Range& row = penalty.row;
  // The product of two neighbouring whole numbers is even.
  const double units = 1 + penalty.width;
  if (stays_whole) penalty.weight = std::nearbyint(penalty.weight * units) / units;
  if (!(penalty.weight > 0) || row.most() - row.least() > 0x1p25) return false;
  rest.offset.add_product(-penalty.weight, row.lower * row.upper);
  for (auto first = row.terms.begin(); first != row.terms.end(); ++first) {
    meter.tick(10 * length(row.terms));
    rest.cost[first->element].add_product(-penalty.weight, first->weight * (first->weight - row.lower - row.upper));
    for (auto second = first + 1; second != row.terms.end(); ++second) {
      const double times = -2 * first->weight * second->weight;
      const double value = times * penalty.weight;
      for (const double part : {value, std::fma(times, penalty.weight, -value)}) {
        if (part != 0) rest.products.push_back({first->element, second->element, part});
      }
    }
  }
  return true;
}

void take_out_slack(Penalty& penalty, Flags is_idle) {
  std::vector<Term> idle = penalty.row.terms;
  std::erase_if(idle, [&](const Term& term) { return !is_idle[term.element]; });
  std::ranges::stable_sort(idle, {}, [](const Term& term) { return std::abs(term.weight); });
  double reach = 0;
  std::vector<int> taken;
  for (const Term& term : idle) {
    if (std::abs(term.weight) > reach + 1) break;
    reach += std::abs(term.weight);
    penalty.slack.terms.push_back(term);
    taken.push_back(term.element);
  }
  std::ranges::sort(taken);
  Range& row = penalty.row;
  std::erase_if(row.terms, [&](const Term& term) { return std::ranges::binary_search(taken, term.element); });
  row.lower -= penalty.slack.most();
  row.upper -= penalty.slack.least();
  if (row.most() > 0) return;
  row.negate();
  penalty.slack.negate();
}

std::vector<std::vector<Term>> columns_of(const std::vector<Penalty>& penalties, int size) {
  std::vector<std::vector<Term>> columns(size);
  for (int r = 0; r < length(penalties); ++r) {
    for (const auto [v, weight] : penalties[r].row.terms) columns[v].push_back({r, weight});
  }
  return columns;
}

/// Whether the objective stays the same when all variables flip, as for a cut: its pairs only look like rows.
bool has_no_field(const Polynomial& objective) {
  std::vector<double> field;
  for (const Accumulator& cost : objective.cost) field.push_back(2 * cost.value());
  double largest = 0;
  for (const auto [i, j, value] : objective.products) {
    field[i] += value;
    field[j] += value;
    largest = std::max(largest, std::abs(value));
  }
  return mass_of(field).largest() <= 1e-9 * largest;
}

}  // namespace

void Penalty::set_slack(std::vector<char>& values) const {
  // Above the slack's least sum. The heaviest bit that fits is always right, as the lighter ones leave no gaps.
  double wanted = std::clamp(row.upper - row.sum(values), 0.0, slack.most() - slack.least());
  for (auto term = slack.terms.rbegin(); term != slack.terms.rend(); ++term) {
    const bool adds = std::abs(term->weight) <= wanted;
    wanted -= adds ? std::abs(term->weight) : 0;
    values[term->element] = adds == (term->weight > 0);
  }
}

PenalisedObjective::PenalisedObjective(const FlatProblem& flat, Meter& meter)
    : flat_(flat), meter_(meter), objective_(flat.objective(meter)), is_held_(flat.size()) {
  merge(objective_.products, flat.size(), meter);
  for (const Accumulator& each : objective_.cost) cost_.push_back(each.value());
  for (int v = 0; v < flat.size(); ++v)
    is_held_[v] = flat.fix(v) != Fix::open || flat.must_stay(v) || !flat.column(v).empty();
  for (const auto [i, j, value] : objective_.products) {
    if (value == infinity) is_held_[i] = is_held_[j] = 1;
  }
  const auto& products = objective_.products;
  const auto is_out_of_order = [](const Entry& a, const Entry& b) {
    return std::tie(a.row, a.column) >= std::tie(b.row, b.column);
  };
  const auto last = std::ranges::adjacent_find(products, is_out_of_order);
  cell_count_ = last == products.end() ? products.size() : last - products.begin() + 1;
}

std::vector<Scale> PenalisedObjective::scales() const {
  // Where every coupling is a penalty's, those of a cut show only as small differences between them.
  Mass sizes;
  for (const Entry& cell : cells()) sizes.add(cell.value);
  const auto may_hide_a_cut = [&](Scale scale) {
    return stands_out(scale) ||
           (scale.noise == 0 && sizes.largest() > scale.least_large && sizes.largest() < 1.5 * scale.least_large);
  };
  std::vector<Scale> scales = scales_of(cells());
  if (has_no_field(objective_)) std::erase_if(scales, std::not_fn(may_hide_a_cut));
  return scales;
}

std::optional<Penalised> PenalisedObjective::split(Scale scale) const {
  const bool wants_one = flat_.instance().solutions() == 1;
  std::vector<Penalty> penalties = find_blocks(cost_, cells(), scale, meter_);
  if (penalties.empty()) return std::nullopt;
  fit_limits(penalties, cost_, meter_);
  Penalised model{std::move(penalties), objective_, {}};
  for (Penalty& penalty : model.penalties) {
    if (!subtract(penalty, flat_.instance().numbers().integral, model.rest, meter_)) return std::nullopt;
  }
  // One large gain is no row, though its square can be completed.
  const auto is_a_gain = [&](const Penalty& penalty) {
    const auto is_large = [&](const Term& term) {
      return model.rest.cost[term.element].value() < -0.9 * penalty.weight;
    };
    return length(penalty.row.terms) == 2 && !penalty.row.is_positive() &&
           std::ranges::any_of(penalty.row.terms, is_large);
  };
  if (std::ranges::any_of(model.penalties, is_a_gain)) return std::nullopt;
  merge(model.rest.products, flat_.size(), meter_);
  model.columns = columns_of(model.penalties, flat_.size());
  if (!flat_.instance().numbers().integral && wants_one && flat_.size() > most_exact_variables) drop_rounding(model);
  std::vector<char> is_idle(flat_.size());
  for (int v = 0; v < flat_.size(); ++v)
    is_idle[v] = wants_one && !is_held_[v] && model.columns[v].size() == 1 && model.rest.cost[v].value() == 0;
  for (const Entry& product : model.rest.products) is_idle[product.row] = is_idle[product.column] = 0;
  // Chance makes pairs and conflicts; but it seldom makes long equations, or long rows alone.
  const auto is_long = [](const Penalty& penalty) { return length(penalty.row.terms) > 2; };
  const bool all_are_long = std::ranges::all_of(model.penalties, is_long);
  int covered = 0;
  for (Penalty& penalty : model.penalties) {
    if (is_long(penalty) && (penalty.width == 0 || all_are_long)) covered += length(penalty.row.terms);
    take_out_slack(penalty, is_idle);
  }
  model.columns = columns_of(model.penalties, flat_.size());
  model.is_convincing = (2 * covered >= flat_.size() || stands_out(scale)) && explains_enough(model.penalties);
  return model;
}

/// A weight with many digits leaves a little of each of its rounded products, which would hide the slack.
void PenalisedObjective::drop_rounding(Penalised& model) const {
  std::vector<double> largest(flat_.size());
  std::vector<double> left(flat_.size());
  for (int v = 0; v < flat_.size(); ++v) {
    largest[v] = std::abs(objective_.cost[v].value());
    left[v] = is_held_[v] || model.columns[v].size() != 1 ? infinity : std::abs(model.rest.cost[v].value());
  }
  for (const auto [i, j, value] : objective_.products) {
    for (const int v : {i, j}) largest[v] = std::max(largest[v], std::abs(value));
  }
  for (const auto [i, j, value] : model.rest.products) {
    for (const int v : {i, j}) left[v] = std::max(left[v], std::abs(value));
  }
  const auto is_slack = [&](int v) { return left[v] < rounding_error(most_roundings, largest[v]); };
  Sum error;
  for (int v = 0; v < flat_.size(); ++v) {
    if (is_slack(v)) error.add(2 * std::abs(std::exchange(model.rest.cost[v], {}).value()));
  }
  std::erase_if(model.rest.products, [&](const Entry& product) {
    const bool goes = is_slack(product.row) || is_slack(product.column);
    if (goes) error.add(std::abs(product.value));
    return goes;
  });
  model.error = error.at_most();
}

}  // namespace copic
