#include "lp/simplex.hpp"

#include <ClpEventHandler.hpp>
#include <ClpFactorization.hpp>
#include <ClpSimplex.hpp>
#include <cmath>
#include <exception>

namespace copic {
namespace {

/// Clp's tolerances are absolute, so costs and rows are scaled, by powers of two.
constexpr int typical_cost_bits = 5;
constexpr int largest_cost_bits = 30;
/// Cuts fill the factors quickly, so this is below Clp's default.
constexpr int pivots_per_factorization = 80;
constexpr unsigned always_give_ray = 32;
constexpr unsigned skip_matrix_checks = 128;
constexpr unsigned in_branch_and_bound = 1024;

double cost_scale_of(Costs cost) {
  double bits = 0;
  int count = 0;
  int most = std::numeric_limits<int>::min();
  for (const double value : cost) {
    if (value == 0) continue;
    bits += std::ilogb(value);
    most = std::max(most, std::ilogb(value));
    ++count;
  }
  if (count == 0) return 1;
  const int shift = std::min(typical_cost_bits - static_cast<int>(bits / count), largest_cost_bits - most);
  return std::ldexp(1, std::clamp(shift, -900, 900));
}

/// What a solve may still spend.
struct PivotBudget {
  Meter& meter;
  std::int64_t last_step = 0;
  /// Clp is not written to be unwound, so the meter's exception waits here.
  std::exception_ptr stop{};
};

class PivotCounter final : public ClpEventHandler {
 public:
  explicit PivotCounter(PivotBudget& budget) : budget_(&budget) {}

  ClpEventHandler* clone() const override { return new PivotCounter(*this); }
  int event(Event which) override {
    constexpr int go_on = -1;
    if (which != endOfIteration && which != endOfFactorization) return go_on;
    const std::int64_t rows = model_->numberRows();
    const std::int64_t cells = model_->getNumElements();
    const std::int64_t factors = model_->factorization()->numberElements();
    try {
      if (!budget_->stop)
        budget_->meter.tick(which == endOfIteration ? 1500 + 2 * rows + cells / 2 + 2 * factors
                                                    : 100 * rows + 30 * factors);
    } catch (...) {
      budget_->stop = std::current_exception();
    }
    return which == endOfIteration && (budget_->stop || budget_->meter.steps() > budget_->last_step) ? 0 : go_on;
  }

 private:
  PivotBudget* budget_;
};

}  // namespace

struct Simplex::Library {
  PivotBudget budget;
  double cost_scale;
  std::vector<double> row_scales{};
  ClpSimplex clp{};
};

Simplex::Simplex(Costs cost, Meter& meter) : library_(new Library{{meter}, cost_scale_of(cost)}) {
  ClpSimplex& clp = library_->clp;
  clp.setLogLevel(0);
  std::vector<double> scaled(cost.begin(), cost.end());
  for (double& value : scaled) value *= library_->cost_scale;
  const std::vector<CoinBigIndex> starts(cost.size() + 1);
  const std::vector<double> upper(cost.size(), 1);
  clp.loadProblem(length(cost), 0, starts.data(), nullptr, nullptr, nullptr, upper.data(), scaled.data(), nullptr,
                  nullptr);
  clp.createStatus();
  clp.scaling(0);
  clp.setSpecialOptions(always_give_ray | skip_matrix_checks | in_branch_and_bound);
  // The dense kernel is LAPACK's, whose results may differ between machines.
  clp.factorization()->setDenseThreshold(0);
  clp.setFactorizationFrequency(pivots_per_factorization);
  const PivotCounter counter(library_->budget);
  clp.passInEventHandler(&counter);
}

Simplex::~Simplex() = default;

void Simplex::set_fix(int column, Fix fix) {
  library_->clp.setColumnBounds(column, fix == Fix::in ? 1 : 0, fix == Fix::out ? 0 : 1);
}

void Simplex::add_rows(std::span<const SharedRow> rows) {
  if (rows.empty()) return;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<CoinBigIndex> starts{0};
  std::vector<int> columns;
  std::vector<double> weights;
  for (const SharedRow& row : rows) {
    double largest = 0;
    for (const Term& term : row->terms) largest = std::max(largest, std::abs(term.weight));
    const double scale = largest > 0 ? std::ldexp(1, std::min(-std::ilogb(largest), 900)) : 1;
    library_->row_scales.push_back(scale);
    // No sum reaches beyond this, and Clp takes huge limits badly.
    const double reach = 2.0 * length(row->terms) + 1;
    lower.push_back(row->lower * scale < -reach ? -COIN_DBL_MAX : std::min(row->lower * scale, reach));
    upper.push_back(row->upper * scale > reach ? COIN_DBL_MAX : std::max(row->upper * scale, -reach));
    for (const auto [column, weight] : row->terms) {
      if (std::abs(weight * scale) < 1e-11) continue;
      columns.push_back(column);
      weights.push_back(weight * scale);
    }
    starts.push_back(length(columns));
  }
  ClpSimplex& clp = library_->clp;
  clp.addRows(length(rows), lower.data(), upper.data(), starts.data(), columns.data(), weights.data());
  for (int row = clp.numberRows() - length(rows); row < clp.numberRows(); ++row)
    clp.setRowStatus(row, ClpSimplex::basic);
  library_->budget.meter.tick(3 * std::int64_t{clp.getNumElements()} + 10 * std::ssize(columns));
}

void Simplex::remove_rows(Elements rows) {
  if (rows.empty()) return;
  library_->clp.deleteRows(length(rows), rows.data());
  for (const int row : rows) library_->row_scales[row] = 0;
  std::erase(library_->row_scales, 0);
  library_->budget.meter.tick(4 * std::int64_t{library_->clp.getNumElements()});
}

Simplex::Outcome Simplex::solve(double cutoff, std::int64_t most_steps, int most_pivots) {
  ClpSimplex& clp = library_->clp;
  PivotBudget& budget = library_->budget;
  budget.meter.tick(20'000 + 60 * std::int64_t{clp.numberColumns() + clp.numberRows()} +
                    15 * std::int64_t{clp.getNumElements()});
  budget.last_step = budget.meter.steps() + most_steps;
  clp.setDualObjectiveLimit(std::clamp(cutoff * library_->cost_scale, -COIN_DBL_MAX, COIN_DBL_MAX));
  clp.setMaximumIterations(most_pivots);
  clp.dual();
  if (budget.stop) std::rethrow_exception(std::exchange(budget.stop, nullptr));
  switch (clp.status()) {
    case 0:
      return Outcome::optimal;
    case 1:
      return clp.secondaryStatus() == 1 ? Outcome::beyond_cutoff : Outcome::infeasible;
    case 3:
    case 5:
      return Outcome::unfinished;
    default:
      return Outcome::failed;
  }
}

std::span<const double> Simplex::point() const {
  return {library_->clp.getColSolution(), static_cast<std::size_t>(library_->clp.numberColumns())};
}

void Simplex::get_duals(std::vector<double>& duals) const {
  duals = library_->row_scales;
  const double* scaled = library_->clp.getRowPrice();
  for (int row = 0; row < length(duals); ++row) duals[row] *= scaled[row] / library_->cost_scale;
}

bool Simplex::get_ray(std::vector<double>& ray) const {
  const double* scaled = library_->clp.internalRay();
  if (!scaled) return false;
  ray = library_->row_scales;
  for (int row = 0; row < length(ray); ++row) ray[row] *= scaled[row];
  return true;
}

bool Simplex::is_slack(int row) const { return library_->clp.getRowStatus(row) == ClpSimplex::basic; }

Simplex::Statuses Simplex::statuses() const {
  static_assert(basic == ClpSimplex::basic);
  const ClpSimplex& clp = library_->clp;
  Statuses result(clp.statusArray(), clp.statusArray() + clp.numberColumns() + clp.numberRows());
  for (std::uint8_t& status : result) status &= 7;
  return result;
}

void Simplex::set_statuses(const Statuses& statuses) { std::ranges::copy(statuses, library_->clp.statusArray()); }

}  // namespace copic
