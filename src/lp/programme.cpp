#include "lp/programme.hpp"

#include <cmath>
#include <unordered_map>

namespace copic {
namespace {

/// A cut leaves for the pool once it has been slack for so many rounds.
constexpr int oldest_slack_cut = 3;
constexpr std::int64_t pool_terms_per_column = 30;
/// Cuts of up to so many terms are found again more quickly than the pool is searched.
constexpr std::size_t longest_unpooled = 3;
/// A separator that only rounds waits once the round has this many cuts, plus a part of the rows. One that tightens
/// waits for a few times as many.
constexpr std::size_t plenty_of_cuts = 10;
constexpr std::size_t rows_per_plenty = 20;
constexpr std::size_t plenty_for_tightening = 4;
constexpr int least_cuts_per_round = 100;
/// Each failure in a row doubles a separator's pause, up to so many times.
constexpr int longest_pause = 6;

}  // namespace

std::size_t Programme::Snapshot::bytes() const {
  // Most cuts are shared with many other snapshots.
  constexpr std::size_t bytes_per_cut = 48;
  return bytes_per_cut * cuts.size() + statuses.size();
}

Programme::Programme(const Formulation& model, Meter& meter)
    : model_(model),
      meter_(meter),
      simplex_(model.cost, meter),
      pool_(pool_terms_per_column * model.columns()),
      fix_(model.columns(), Fix::open),
      point_(model.columns()) {
  // Of more inequalities than columns, most are slack at any vertex.
  const auto is_inequality = [](const SharedRow& row) { return row->lower < row->upper; };
  const bool is_lazy = std::ranges::count_if(model.rows, is_inequality) > model.columns();
  std::vector<SharedRow> lasting;
  for (const SharedRow& row : model.rows) (is_lazy && is_inequality(row) ? lazy_rows_ : lasting).push_back(row);
  append(lasting);
  lasting_rows_ = length(lasting);
  for (const SeparatorEntry& entry : separator_table()) {
    if (Separator separate = entry.make(model)) separators_.push_back({&entry, std::move(separate)});
  }
}

void Programme::set_fixings(Fixes fix) {
  meter_.tick(length(fix));
  for (int column = 0; column < length(fix); ++column) {
    if (std::exchange(fix_[column], fix[column]) != fix[column]) simplex_.set_fix(column, fix[column]);
  }
}

void Programme::compute_floor() {
  simplex_.get_duals(multipliers_);
  floor_.compute(model_.cost, model_.offset, rows_, multipliers_, fix_, meter_);
}

bool Programme::proves_infeasibility() {
  if (!simplex_.get_ray(multipliers_)) return false;
  DualFloor farkas;
  for (int sign = 0; sign < 2; ++sign) {
    for (double& multiplier : multipliers_) multiplier = -multiplier;
    farkas.compute({}, 0, rows_, multipliers_, fix_, meter_);
    if (farkas.value > 0) return true;
  }
  return false;
}

bool Programme::solve(double cutoff, std::int64_t most_steps, int most_pivots) {
  using enum Simplex::Outcome;
  const double margin = 1e-7 * (std::abs(cutoff) + std::abs(model_.offset));
  outcome_ = simplex_.solve(cutoff - model_.offset + margin, most_steps, most_pivots);
  compute_floor();
  const auto is_settled = [&] {
    if (floor_.value <= cutoff && outcome_ != optimal && outcome_ != unfinished && proves_infeasibility())
      floor_.value = infinity;
    return floor_.value > cutoff || outcome_ == optimal || outcome_ == unfinished;
  };
  if (!is_settled()) {
    // The simplex perturbs the costs, and so may believe too soon that it has passed the cutoff.
    outcome_ = simplex_.solve(infinity, most_steps, most_pivots);
    compute_floor();
    if (!is_settled()) outcome_ = failed;
  }
  for (int column = 0; column < length(point_); ++column) {
    const double value = simplex_.point()[column];
    point_[column] = fix_[column] == Fix::in ? 1 : fix_[column] == Fix::out || !(value > 0) ? 0 : std::min(value, 1.0);
  }
  return outcome_ == optimal;
}

void Programme::run_separators(Separation& cuts, Effort effort) {
  const std::size_t plenty = plenty_of_cuts + rows_.size() / rows_per_plenty;
  for (SeparatorInUse& separator : separators_) {
    const SeparatorEntry::Role role = separator.entry->role;
    if (role != SeparatorEntry::Role::defines) {
      const bool is_last_resort = role == SeparatorEntry::Role::rounds;
      if (effort == Effort::defining || (is_last_resort && effort != Effort::thorough)) continue;
      if (cuts.found.size() > (is_last_resort ? 1 : plenty_for_tightening) * plenty) continue;
      if (effort == Effort::usual && separator.pause-- > 0) continue;
    }
    const std::size_t before = cuts.found.size();
    cuts.source = separator.entry->name;
    separator.separate(cuts);
    separator.failures = cuts.found.size() > before ? 0 : std::min(separator.failures + 1, longest_pause);
    separator.pause = (1 << separator.failures) / 4;
  }
}

bool Programme::add_cuts(Effort effort) {
  Separation cuts(point_, fix_, rows_, meter_);
  for (const SharedRow& row : lazy_rows_) {
    meter_.tick(5 + length(row->terms));
    cuts.add(row);
  }
  if (effort != Effort::defining) pool_.separate(cuts);
  run_separators(cuts, effort);
  const std::vector<SharedRow> chosen = select_cuts(cuts, least_cuts_per_round + model_.columns());
  if (chosen.empty()) return false;
  for (SeparatorInUse& separator : separators_)
    separator.chosen += static_cast<double>(std::ranges::count(chosen, separator.entry->name, &LpRow::source));
  remove_cuts_if([&](int row) {
    ages_[row] = simplex_.is_slack(row) ? ages_[row] + 1 : 0;
    return ages_[row] > oldest_slack_cut;
  });
  append(chosen);
  return true;
}

void Programme::for_each_count(const std::function<void(const char*, double)>& take) const {
  for (const SeparatorInUse& separator : separators_) {
    if (separator.chosen > 0) take(separator.entry->name, separator.chosen);
  }
}

void Programme::append(const std::vector<SharedRow>& cuts) {
  rows_.insert(rows_.end(), cuts.begin(), cuts.end());
  ages_.resize(rows_.size());
  simplex_.add_rows(cuts);
}

void Programme::remove_cuts_if(const std::function<bool(int)>& is_unwanted) {
  std::vector<int> leaving;
  int kept = lasting_rows_;
  for (int row = lasting_rows_; row < length(rows_); ++row) {
    if (is_unwanted(row)) {
      leaving.push_back(row);
      if (rows_[row]->terms.size() > longest_unpooled) pool_.add(std::move(rows_[row]));
    } else {
      std::swap(rows_[kept], rows_[row]);
      ages_[kept++] = ages_[row];
    }
  }
  rows_.resize(kept);
  ages_.resize(kept);
  simplex_.remove_rows(leaving);
}

Programme::Snapshot Programme::snapshot() const {
  meter_.tick(15 * std::ssize(rows_));
  return {{rows_.begin() + lasting_rows_, rows_.end()}, {ages_.begin() + lasting_rows_, ages_.end()}, basis()};
}

void Programme::restore(const Snapshot& snapshot) {
  meter_.tick(100 * (std::ssize(snapshot.cuts) + cut_count()));
  std::unordered_map<const LpRow*, int> place;
  for (int k = 0; k < length(snapshot.cuts); ++k) place.emplace(snapshot.cuts[k].get(), k);
  std::vector<int> order;
  std::vector<char> is_present(snapshot.cuts.size());
  remove_cuts_if([&](int row) {
    const auto found = place.find(rows_[row].get());
    if (found == place.end() || std::exchange(is_present[found->second], 1)) return true;
    order.push_back(found->second);
    return false;
  });
  std::vector<SharedRow> missing;
  for (int k = 0; k < length(snapshot.cuts); ++k) {
    if (is_present[k]) continue;
    order.push_back(k);
    missing.push_back(snapshot.cuts[k]);
  }
  append(missing);
  Simplex::Statuses statuses = snapshot.statuses;
  const int first = model_.columns() + lasting_rows_;
  for (int k = 0; k < length(order); ++k) {
    statuses[first + k] = snapshot.statuses[first + order[k]];
    ages_[lasting_rows_ + k] = snapshot.ages[order[k]];
  }
  set_basis(statuses);
}

}  // namespace copic
