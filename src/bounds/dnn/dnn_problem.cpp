#include "bounds/dnn/dnn_problem.hpp"

#include <cmath>

namespace copic {
namespace {

/// A slack makes the matrix larger, but brings all products of its row at once, also those with other rows.
constexpr int fewest_slacks = 32;
constexpr int variables_for_a_slack = 4;

bool is_count(const LiftedRow& row) {
  return row.is_whole && std::ranges::all_of(row.terms, [](const Term& term) { return term.weight == 1; });
}

/// The least and the most that the terms can add up to, rounded outwards.
std::pair<double, double> reach_of(const LiftedRow& row) {
  double least = 0;
  double most = 0;
  for (const Term& term : row.terms) {
    least = add_down(least, std::min(term.weight, 0.0));
    most = add_up(most, std::max(term.weight, 0.0));
  }
  return {least, most};
}

}  // namespace

DnnProblem::DnnProblem(const LiftedModel& model, Fixes given, Meter& meter)
    : fix(given.begin(), given.end()), place_of(given.size()), constant(infinity) {
  std::vector<Member> conflicts(fix.size());
  if (!probe(model, conflicts, meter)) return;
  for (int e = 0; e < length(fix); ++e) {
    if (fix[e] == Fix::in) chosen.push_back(e);
    if (fix[e] != Fix::open) continue;
    open.push_back(e);
    place_of[e] = length(open);
  }
  load_costs(model, conflicts, meter);
  for (int side = 0; side < model.sides(); ++side) {
    const auto own = model.on(side, fix);
    const auto room = model.system(side).largest_member() - std::ranges::count(own, Fix::in);
    most_to_come += static_cast<int>(std::clamp<std::ptrdiff_t>(room, 0, std::ranges::count(own, Fix::open)));
  }
  largest_sum = 1 + most_to_come;
  for (const LiftedRow& row : model.counts(fix)) add_row(row);
  for (const LiftedRow& row : model.rows) add_row(row);
  merge_parallel_rows(rows, meter);
  find_groups();
  add_equations();
}

bool DnnProblem::probe(const LiftedModel& model, std::vector<Member>& conflicts, Meter& meter) {
  Propagator propagator(model.inequalities, model.columns, meter);
  if (!propagator.reset(fix)) return false;
  const Fixes now = propagator.fix(0);
  for (int e = 0; e < length(fix); ++e) {
    if (now[e] != Fix::open) continue;
    meter.tick(50 + 4 * length(fix));
    const std::size_t before = propagator.trail().size();
    bool may_be_in = propagator.decide(0, {e, Fix::in});
    std::ranges::copy(now, fix.begin());
    propagator.undo(before);
    for (int side = 0; side < model.sides() && may_be_in; ++side) model.system(side).propagate(model.on(side, fix));
    for (int f = 0; f < length(fix) && may_be_in; ++f) {
      if (fix[f] == Fix::out && now[f] == Fix::open && f != e) conflicts[e].push_back(f);
      may_be_in = fix[f] != Fix::in || model.cost(e, f) != infinity;
    }
    if (!may_be_in && !propagator.decide(0, {e, Fix::out})) return false;
  }
  std::ranges::copy(now, fix.begin());
  return true;
}

void DnnProblem::load_costs(const LiftedModel& model, const std::vector<Member>& conflicts, Meter& meter) {
  Sum paid(model.instance.offset());
  for (const int e : chosen) paid.add(sum_over(model.cost.row(e), chosen));
  constant = paid.value();
  cost = Matrix::zeros(binaries(), binaries());
  for (int i = 1; i < binaries(); ++i) {
    meter.tick(2 * binaries() + 3 * length(chosen));
    const int e = open[i - 1];
    // A clash with one that probing has chosen since then is left to the next subproblem.
    const double with_chosen = sum_over(model.cost.row(e), chosen);
    cost(0, i) = cost(i, 0) = with_chosen == infinity ? 0 : with_chosen;
    for (int j = 1; j < binaries(); ++j) cost(i, j) = model.cost(e, open[j - 1]);
  }
  for (const int e : open) {
    for (const int f : conflicts[e]) {
      if (fix[f] == Fix::open) cost(place_of[e], place_of[f]) = cost(place_of[f], place_of[e]) = infinity;
    }
  }
}

void DnnProblem::add_row(const LiftedRow& row) {
  LiftedRow rest{{}, row.lower, row.upper, row.is_whole, row.name};
  for (const auto [e, weight] : row.terms) {
    if (fix[e] == Fix::open) rest.terms.push_back({place_of[e], weight});
    if (fix[e] != Fix::in) continue;
    rest.lower = add_down(rest.lower, -weight);
    rest.upper = add_up(rest.upper, -weight);
  }
  auto [least, most] = reach_of(rest);
  if (is_count(rest)) most = std::min<double>(most, most_to_come);
  if (rest.lower != rest.upper) {
    if (rest.lower <= least) rest.lower = -infinity;
    if (rest.upper >= most) rest.upper = infinity;
  }
  if (rest.lower > -infinity || rest.upper < infinity) rows.push_back(std::move(rest));
}

void DnnProblem::find_groups() {
  std::vector<char> is_taken(binaries());
  for (const LiftedRow& row : rows) {
    if (row.upper > 1 || !is_count(row)) continue;
    Member places;
    for (const Term& term : row.terms) {
      for (const int other : places) cost(term.element, other) = cost(other, term.element) = infinity;
      places.push_back(term.element);
    }
    if (row.lower < 1 || std::ranges::any_of(places, [&](int i) { return is_taken[i] != 0; })) continue;
    for (const int i : places) is_taken[i] = 1;
    groups.push_back(std::move(places));
  }
}

void DnnProblem::add_equations() {
  std::vector<const LiftedRow*> inequalities;
  for (const LiftedRow& row : rows) {
    const auto [least, most] = reach_of(row);
    if (row.lower == row.upper) {
      equations.emplace_back(row.terms).push_back({0, -row.upper});
    } else if (row.terms.size() > 2 && std::min(row.upper, most) - std::max(row.lower, least) != 1) {
      inequalities.push_back(&row);
    }
  }
  std::ranges::stable_sort(inequalities, std::greater(), [](const LiftedRow* row) { return row->terms.size(); });
  const int most_slacks = std::max(fewest_slacks, binaries() / variables_for_a_slack);
  for (const LiftedRow* row : inequalities) {
    if (row->upper < infinity && length(slacks) < most_slacks) add_slack(*row, 1);
    if (row->lower > -infinity && length(slacks) < most_slacks) add_slack(*row, -1);
  }
}

/// For the upper limit, or with the sign −1 for the lower.
void DnnProblem::add_slack(const LiftedRow& row, double sign) {
  PlaceForm terms{{0, sign > 0 ? -row.upper : row.lower}};
  double squares = 0;
  double range = std::abs(terms[0].weight);
  for (const auto [place, weight] : row.terms) {
    terms.push_back({place, sign * weight});
    squares += weight * weight;
    range += std::abs(weight);
  }
  if (!(squares > 1e-200)) return;
  const auto [least, most] = reach_of(row);
  const double top = std::max(0.0, sign > 0 ? add_up(row.upper, -least) : add_up(most, -row.lower));
  const double norm = std::sqrt(squares);
  // A slack that is about as large as a variable converges best. A tight capacity has a small one.
  const double unit = is_count(row) ? 1.5 * norm : std::clamp(2 * top, 0.5 * norm, 1.5 * norm);
  slack_tops.push_back(-just_below(-top / unit));
  terms.push_back({size(), unit});
  slacks.push_back(2 * row.name + (sign > 0 ? 0 : 1));
  // The slack is −Σ weight · z / unit, and no binary is above 1.
  largest_sum += range / unit;
  equations.push_back(std::move(terms));
}

}  // namespace copic
