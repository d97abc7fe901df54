// Continuous variables that may be taken for integers. Either the rows leave such a variable only whole values, or it
// ranges over an interval with whole ends, whatever the others are, and is best at one of them. One of the second kind
// shares no row with a variable that is still open, so no later proof rests on it.
#include <deque>

#include "io/mip/domains.hpp"

namespace copic {
namespace {

/// So many of a variable's rows are tried for the two factors of a product.
constexpr int most_factor_rows = 8;

bool is_integral(double value) { return value == std::floor(value); }

class WholeFinder {
 public:
  explicit WholeFinder(MipModel& model)
      : model_(model), matrix_(model), open_in_(model.rows.size()), is_queued_(model.variables.size()) {
    const double sense = model.sense == Sense::maximize ? -1 : 1;
    is_convex_.resize(model.variables.size());
    for (const auto [u, v, weight] : model.products) is_convex_[u] |= static_cast<char>(u == v && sense * weight > 0);
    for (int v = 0; v < length(model.variables); ++v) {
      if (!is_open(v)) continue;
      for (const Term& use : matrix_.columns[v]) ++open_in_[use.element];
      enqueue(v);
    }
  }

  void run() {
    follow_queue();
    if (std::ranges::count(open_in_, 0) == length(open_in_)) return;
    find_multiplied_rows();
    follow_queue();
  }

 private:
  using Line = MipMatrix::Line;

  const MipModel::Variable& at(int v) const { return model_.variables[v]; }
  bool is_open(int v) const { return !at(v).is_integer && !at(v).is_whole && at(v).lower < at(v).upper; }
  bool is_bit(int v) const { return !is_open(v) && at(v).lower >= 0 && at(v).upper <= 1; }
  void enqueue(int v) {
    if (is_open(v) && !std::exchange(is_queued_[v], 1)) queue_.push_back(v);
  }
  void accept(int v) {
    if (!is_open(v)) return;
    model_.variables[v].is_whole = true;
    for (const Term& use : matrix_.columns[v]) {
      if (--open_in_[use.element] != 1) continue;
      for (const Term& term : matrix_.rows[use.element].terms) enqueue(term.element);
    }
  }
  void follow_queue() {
    for (; !queue_.empty(); queue_.pop_front()) {
      const int v = queue_.front();
      is_queued_[v] = 0;
      if (is_open(v) && (has_whole_ends(v) || is_whole_sum(v) || is_pinned(v))) accept(v);
    }
  }

  /// Whether the row limits its one open variable, which has this weight, by integers.
  bool has_whole_limits(const Term& use) const {
    const Line& row = matrix_.rows[use.element];
    const auto divides = [&](double value) { return is_integral(quotient(value, use.weight)); };
    return open_in_[use.element] == 1 && divides(row.lower) && divides(row.upper) &&
           std::ranges::all_of(row.terms, divides, &Term::weight);
  }
  bool has_whole_ends(int v) const {
    return !is_convex_[v] && is_integral(at(v).lower) && is_integral(at(v).upper) &&
           std::ranges::all_of(matrix_.columns[v], [&](const Term& use) { return has_whole_limits(use); });
  }
  bool is_whole_sum(int v) {
    for (const Term& use : matrix_.columns[v]) {
      const Line& row = matrix_.rows[use.element];
      if (row.lower == row.upper && has_whole_limits(use)) return model_.rows[use.element].is_premise = true;
    }
    return false;
  }

  /// As by McCormick's rows, in any scale and with either factor negated.
  bool is_pinned(int v) {
    int tried = 0;
    for (const Term& use : matrix_.columns[v]) {
      const std::vector<Term>& terms = matrix_.rows[use.element].terms;
      if (terms.size() != 3) continue;
      const int first = terms[terms[0].element == v ? 1 : 0].element;
      const int second = terms[terms[2].element == v ? 1 : 2].element;
      if (!is_bit(first) || !is_bit(second)) continue;
      if (is_pinned_by(v, first, second)) return true;
      if (++tried == most_factor_rows) break;
    }
    return false;
  }
  /// Whether each choice of the two leaves one integer, or nothing.
  bool is_pinned_by(int v, int first, int second) {
    std::array<std::pair<double, double>, 4> ranges;
    ranges.fill({at(v).lower, at(v).upper});
    const auto is_among = [&](int u) { return u == v || u == first || u == second; };
    std::vector<int> used;
    for (const auto [r, weight] : matrix_.columns[v]) {
      const Line& row = matrix_.rows[r];
      if (!std::ranges::all_of(row.terms, is_among, &Term::element)) continue;
      used.push_back(r);
      for (int choice = 0; choice < 4; ++choice) {
        double rest = 0;
        for (const Term& term : row.terms) {
          if (term.element != v && (choice & (term.element == first ? 1 : 2)) != 0) rest += term.weight;
        }
        const double from = quotient(row.lower - rest, weight);
        const double to = quotient(row.upper - rest, weight);
        ranges[choice].first = std::max(ranges[choice].first, weight > 0 ? from : to);
        ranges[choice].second = std::min(ranges[choice].second, weight > 0 ? to : from);
      }
    }
    for (const auto& [least, most] : ranges) {
      if (least <= most + bound_noise && (least != most || !is_integral(least))) return false;
    }
    for (const int r : used) model_.rows[r].is_premise = true;
    return true;
  }

  /// A row Σ a·z ≤ m·y with a > 0, z ≥ 0 and a binary y, which is then a guard of each z: without y, z is 0.
  struct Guarded {
    int guard = -1;  ///< Negative if the row has none, and each z is always 0.
    double multiple = 0;
  };
  std::optional<Guarded> as_guarded(const Line& row, double sign) const {
    if (row.limit(sign) != 0) return std::nullopt;
    Guarded form;
    for (const auto [v, weight] : row.terms) {
      if (sign * weight > 0 ? at(v).lower < 0 : form.guard >= 0 || !is_bit(v)) return std::nullopt;
      if (sign * weight < 0) form = {v, -sign * weight};
    }
    return form;
  }

  /// Equations times variables, as in the linearisation of Adams and Johnson.
  void find_multiplied_rows() {
    guards_.resize(model_.variables.size());
    is_zero_.resize(model_.variables.size());
    counts_.resize(model_.variables.size());
    std::vector<std::pair<int, Guarded>> equations;
    for (int r = 0; r < length(matrix_.rows); ++r) {
      const Line& row = matrix_.rows[r];
      if (open_in_[r] == 0 && most_chosen(row) < infinity) {
        for (const Term& term : row.terms) counts_[term.element].push_back(r);
      }
      for (const double sign : {1, -1}) {
        const auto form = as_guarded(row, sign);
        if (!form) continue;
        model_.rows[r].is_premise = true;
        if (form->guard >= 0 && row.lower == row.upper) equations.emplace_back(r, *form);
        for (const Term& term : row.terms) {
          if (form->guard < 0) is_zero_[term.element] = 1;
          if (form->guard >= 0 && term.element != form->guard) guards_[term.element].push_back(form->guard);
        }
      }
    }
    for (const int v : support(is_zero_)) accept(v);
    for (std::vector<int>& guards : guards_) {
      std::ranges::sort(guards);
      guards.erase(std::unique(guards.begin(), guards.end()), guards.end());
    }
    for (const auto& [r, form] : equations) {
      if (open_in_[r] == 0 || !fills_its_guards(matrix_.rows[r], form)) continue;
      for (const Term& term : matrix_.rows[r].terms) accept(term.element);
    }
  }
  /// If the row counts binaries, how many it allows.
  double most_chosen(const Line& row) const {
    const auto counts = [&](const Term& term) { return is_bit(term.element) && term.weight == row.terms[0].weight; };
    if (row.terms.empty() || !std::ranges::all_of(row.terms, counts)) return infinity;
    return std::floor(row.limit(row.terms[0].weight) / std::abs(row.terms[0].weight) + bound_noise);
  }
  /// Let Σ z = m·y, where each z is at most 1 and has a guard of its own, and with y at most m of those are chosen.
  /// Without y each z is 0. With it m = Σ z ≤ Σ guards ≤ m, so each z equals its guard.
  bool fills_its_guards(const Line& row, const Guarded& form) {
    std::vector<int> products;
    double unit = 0;
    for (const auto [z, weight] : row.terms) {
      if (z == form.guard || is_zero_[z]) continue;
      if (products.empty()) unit = std::abs(weight);
      if (std::abs(weight) != unit || (at(z).upper > 1 && form.multiple > unit)) return false;
      products.push_back(z);
    }
    if (products.empty()) return false;
    for (const int guard : guards_[products[0]]) {
      if (guard == form.guard) continue;
      for (const int r : counts_[guard]) {
        const Line& count = matrix_.rows[r];
        if (count.terms.size() < products.size() || !has_distinct_guards(products, count, form.guard)) continue;
        if (most_chosen(count) - (holds(count, form.guard) ? 1 : 0) <= quotient(form.multiple, unit))
          return model_.rows[r].is_premise = true;
      }
    }
    return false;
  }
  static bool holds(const Line& row, int v) { return std::ranges::binary_search(row.terms, v, {}, &Term::element); }
  bool has_distinct_guards(const std::vector<int>& products, const Line& count, int common) const {
    std::vector<int> own;
    for (const int z : products) {
      const auto found = std::ranges::find_if(guards_[z], [&](int v) { return v != common && holds(count, v); });
      if (found == guards_[z].end()) return false;
      own.push_back(*found);
    }
    std::ranges::sort(own);
    return std::ranges::adjacent_find(own) == own.end();
  }

  MipModel& model_;
  MipMatrix matrix_;
  std::vector<int> open_in_;  // By row.
  std::deque<int> queue_;
  std::vector<char> is_queued_;
  std::vector<char> is_convex_;
  std::vector<char> is_zero_;
  std::vector<std::vector<int>> guards_;
  std::vector<std::vector<int>> counts_;  // The rows that count each binary.
};

}  // namespace

void find_whole_variables(MipModel& model) {
  const auto is_continuous = [](const MipModel::Variable& v) { return !v.is_integer && v.lower < v.upper; };
  if (std::ranges::any_of(model.variables, is_continuous)) WholeFinder(model).run();
}

}  // namespace copic
