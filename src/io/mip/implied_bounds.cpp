// Bounds that the rows imply, and those beyond which a continuous variable would only cost more.
#include <deque>

#include "core/rows.hpp"
#include "io/mip/domains.hpp"

namespace copic {
namespace {

/// An integer with at most this many values keeps the bounds that it was given.
constexpr double wide_range = 0x1p10;
/// Rows in a cycle may narrow a bound by one at a time, so propagation ends after this many passes' worth of terms.
constexpr std::int64_t most_passes = 30;

/// The least that sign · a row's sum can be, rounded down.
class LeastSum {
 public:
  LeastSum(const MipModel& model, const MipMatrix::Line& row, double sign) : model_(model), sign_(sign) {
    for (const Term& term : row.terms) {
      const double least = least_of(term);
      if (std::isinf(least)) {
        ++unbounded_;
      } else {
        finite_ = add_down(finite_, least), size_ += std::abs(least);
      }
    }
  }

  /// The term's variable still has the bound that went into the sum.
  double without(const Term& term) const {
    const double least = least_of(term);
    if (unbounded_ > (std::isinf(least) ? 1 : 0)) return -infinity;
    return std::isinf(least) ? finite_ : add_down(finite_, -least);
  }
  double size() const { return size_; }

 private:
  double least_of(const Term& term) const {
    const MipModel::Variable& variable = model_.variables[term.element];
    const double weight = sign_ * term.weight;
    return multiply_down(weight, weight > 0 ? variable.lower : variable.upper);
  }

  const MipModel& model_;
  double sign_;
  double finite_ = 0;
  double size_ = 0;
  int unbounded_ = 0;
};

/// Lowers the upper bound to `reach`, or for a negative direction raises the lower one to −reach. Bounds that would
/// cross show that there is no solution, which the rows will then say.
bool narrow(MipModel::Variable& variable, double direction, double reach) {
  double& bound = direction > 0 ? variable.upper : variable.lower;
  reach = std::max(reach, direction * (direction > 0 ? variable.lower : variable.upper));
  if (!(reach < direction * bound) || std::isinf(reach)) return false;
  bound = direction * reach + 0.0;
  return true;
}

/// New bounds are integers, so those of continuous variables are rounded outwards.
void propagate_bounds(MipModel& model, const MipMatrix& matrix, Flags is_loose) {
  std::deque<int> queue;
  std::vector<char> is_queued(matrix.rows.size());
  const auto enqueue_rows_of = [&](int v) {
    for (const Term& use : matrix.columns[v]) {
      if (!std::exchange(is_queued[use.element], 1)) queue.push_back(use.element);
    }
    return length(matrix.columns[v]);
  };
  for (const int v : support(is_loose)) enqueue_rows_of(v);
  std::int64_t budget = 100'000;
  for (const int r : queue) budget += most_passes * length(matrix.rows[r].terms);
  for (; !queue.empty() && budget > 0; queue.pop_front()) {
    const int r = queue.front();
    const MipMatrix::Line& row = matrix.rows[r];
    is_queued[r] = 0;
    budget -= length(row.terms);
    for (const double sign : {1, -1}) {
      if (row.limit(sign) == infinity) continue;
      const LeastSum sum(model, row, sign);
      const double decimal_noise = rounding_error(4, std::abs(row.limit(sign)) + sum.size());
      for (const Term& term : row.terms) {
        if (!is_loose[term.element]) continue;
        MipModel::Variable& variable = model.variables[term.element];
        const double room = add_up(row.limit(sign), -sum.without(term));
        const double size = std::abs(term.weight);
        const double reach = variable.is_integer ? std::floor((room + decimal_noise) / size + bound_noise)
                                                 : std::ceil(quotient(room, size));
        if (!narrow(variable, sign * term.weight > 0 ? 1 : -1, reach)) continue;
        model.rows[r].is_premise = true;
        budget -= enqueue_rows_of(term.element);
      }
    }
  }
}

/// A variable that costs more as it grows need never be above the most that any row can ask of it; and likewise below.
void cut_off_dearer_values(MipModel& model, const MipMatrix& matrix, std::vector<char> is_candidate) {
  for (const Entry& product : model.products) is_candidate[product.row] = is_candidate[product.column] = 0;
  const double sense = model.sense == Sense::maximize ? -1 : 1;
  std::vector<double> dearer(model.variables.size());
  for (const int v : support(is_candidate)) {
    const MipModel::Variable& variable = model.variables[v];
    const double cost = sense * variable.cost.value();
    if (!variable.is_integer) dearer[v] = cost > 0 || (cost == 0 && variable.lower > -infinity) ? 1 : -1;
  }
  std::vector<double> asked(model.variables.size(), -infinity);
  for (const MipMatrix::Line& row : matrix.rows) {
    for (const double sign : {1, -1}) {
      if (row.limit(sign) == infinity) continue;
      const LeastSum negated(model, row, -sign);
      for (const Term& term : row.terms) {
        if (sign * term.weight * dearer[term.element] >= 0) continue;
        const double excess = add_up(-negated.without(term), -row.limit(sign));
        asked[term.element] = std::max(asked[term.element], std::ceil(quotient(excess, std::abs(term.weight))));
      }
    }
  }
  for (int v = 0; v < length(dearer); ++v) {
    if (dearer[v] != 0) narrow(model.variables[v], dearer[v], asked[v]);
  }
}

}  // namespace

MipMatrix::MipMatrix(const MipModel& model) : columns(model.variables.size()) {
  for (const MipModel::LinearRow& given : model.rows) {
    Line& row = rows.emplace_back(Line{{}, given.lower, given.upper});
    if (row.lower == -infinity && row.upper == infinity) continue;
    std::vector<Term> terms = terms_of(given.weights);
    std::ranges::stable_sort(terms, {}, &Term::element);
    for (const auto [v, weight] : terms) {
      const MipModel::Variable& variable = model.variables[v];
      if (!variable.is_binary && variable.lower == variable.upper) {
        row.lower -= weight * variable.lower, row.upper -= weight * variable.lower;
      } else if (!row.terms.empty() && row.terms.back().element == v) {
        row.terms.back().weight += weight;
      } else {
        row.terms.push_back({v, weight});
      }
    }
    std::erase_if(row.terms, [](const Term& term) { return term.weight == 0; });
    for (const auto [v, weight] : row.terms) columns[v].push_back({length(rows) - 1, weight});
  }
}

void narrow_bounds(MipModel& model) {
  std::vector<char> is_loose;
  for (const MipModel::Variable& variable : model.variables) {
    const double range = variable.upper - variable.lower;
    const bool is_unit = variable.lower == 0 && variable.upper == 1;
    is_loose.push_back(static_cast<char>(variable.is_integer ? range >= wide_range : range > 0 && !is_unit));
  }
  if (support(is_loose).empty()) return;
  const MipMatrix matrix(model);
  propagate_bounds(model, matrix, is_loose);
  cut_off_dearer_values(model, matrix, std::move(is_loose));
}

}  // namespace copic
