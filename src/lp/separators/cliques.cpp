// Cliques. Two columns conflict if a row allows at most one of them, and of columns that all conflict at most one is
// chosen (Padberg, 1973). From each fractional column a clique grows greedily, by the largest values first; columns at
// zero then make it maximal.
#include "lp/separator.hpp"

namespace copic {
namespace {

constexpr double least_clique_violation = 0.02;
/// A call ends after this many steps for each term of the rows.
constexpr std::int64_t clique_steps_per_term = 300;

bool allows_at_most_one(const LpRow& row) {
  return row.upper == 1 && row.terms.size() > 1 && std::ranges::all_of(row.terms, [](Term t) { return t.weight == 1; });
}

class CliqueSearch {
 public:
  explicit CliqueSearch(const Formulation& model) : model_(model), seen_(model.rows.size()) {
    for (const SharedRow& row : model.rows) {
      is_packing_.push_back(allows_at_most_one(*row));
      terms_ += is_packing_.back() ? length(row->terms) : 0;
    }
  }
  bool has_conflicts() const { return std::ranges::count(is_packing_, 1) > 2; }

  void operator()(Separation& cuts) {
    const std::int64_t last_step = cuts.meter.steps() + clique_steps_per_term * terms_;
    std::vector<char> is_covered(model_.columns());
    for (int tried = 0; tried < model_.columns() && cuts.meter.steps() < last_step; ++tried) {
      seed_ = (seed_ + 1) % model_.columns();
      if (is_covered[seed_] || fractionality(cuts.point[seed_]) < least_clique_violation) continue;
      std::vector<Term> clique{{seed_, 1}};
      const auto is_positive = [&](int column) { return cuts.point[column] > whole_tolerance; };
      list_neighbours(seed_, is_positive, cuts.meter);
      std::ranges::stable_sort(candidates_, std::greater(), [&](int column) { return cuts.point[column]; });
      grow(clique, cuts.meter);
      double sum = 0;
      for (const Term& term : clique) sum += cuts.point[term.element];
      if (sum < 1 + least_clique_violation) continue;
      list_neighbours(seed_, std::not_fn(is_positive), cuts.meter);
      for (const Term& term : clique) {
        is_covered[term.element] = 1;
        keep_neighbours_of(term.element, cuts.meter);
      }
      grow(clique, cuts.meter);
      cuts.add(std::move(clique), 1);
    }
  }

 private:
  void list_neighbours(int column, auto is_wanted, Meter& meter) {
    candidates_.clear();
    for (const Term& cell : model_.rows_at[column]) {
      if (!is_packing_[cell.element]) continue;
      meter.tick(3 * length(model_.rows[cell.element]->terms));
      for (const Term& term : model_.rows[cell.element]->terms) {
        if (term.element != column && is_wanted(term.element)) candidates_.push_back(term.element);
      }
    }
    meter.tick(30 * length(candidates_));
    std::ranges::sort(candidates_);
    candidates_.erase(std::unique(candidates_.begin(), candidates_.end()), candidates_.end());
  }

  void keep_neighbours_of(int column, Meter& meter) {
    for (const Term& cell : model_.rows_at[column]) seen_[cell.element] = is_packing_[cell.element];
    std::int64_t steps = 4 * std::ssize(model_.rows_at[column]);
    std::erase_if(candidates_, [&](int other) {
      steps += 4 + std::ssize(model_.rows_at[other]);
      return other == column ||
             std::ranges::none_of(model_.rows_at[other], [&](const Term& cell) { return seen_[cell.element] != 0; });
    });
    for (const Term& cell : model_.rows_at[column]) seen_[cell.element] = 0;
    meter.tick(steps);
  }

  void grow(std::vector<Term>& clique, Meter& meter) {
    while (!candidates_.empty()) {
      clique.push_back({candidates_.front(), 1});
      keep_neighbours_of(candidates_.front(), meter);
    }
  }

  const Formulation& model_;
  std::vector<char> is_packing_;
  std::int64_t terms_ = 0;
  std::vector<char> seen_;
  std::vector<int> candidates_;
  int seed_ = 0;
};

}  // namespace

Separator separate_cliques(const Formulation& model) {
  CliqueSearch search(model);
  return search.has_conflicts() ? std::move(search) : Separator();
}

}  // namespace copic
