#include "presolve/flat_problem.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/linear_system.hpp"
#include "core/products.hpp"
#include "families/families.hpp"

namespace copic {
namespace {

bool is_made_of_counts(const Side& side) {
  return std::ranges::all_of(plain_parts(side.family), [](const PlainPart& part) {
    const Family& family = *part.family;
    return std::holds_alternative<Free>(family) || std::holds_alternative<Uniform>(family) ||
           std::holds_alternative<Partition>(family) || std::holds_alternative<Assignment>(family);
  });
}

bool is_written_out(const Interaction& q) {
  const auto* sparse = std::get_if<Sparse>(&q);
  return sparse ? sparse->parts == 1 : std::holds_alternative<Matrix>(q) || std::holds_alternative<Diagonal>(q);
}

void add_family_rows(const Side& side, int first, std::vector<Range>& rows, Meter& meter) {
  LinearSystem system;
  for (const PlainPart& part : plain_parts(side.family))
    make_set_system(*part.family, meter)->describe(system, first + part.first);
  for (const auto& [terms, relation, limit] : system.rows) {
    Range& row = rows.emplace_back(Range{{}, relation == '<' ? -infinity : limit, relation == '>' ? infinity : limit});
    for (const auto [column, weight] : terms) row.terms.push_back({column, weight});
  }
}

}  // namespace

void Range::negate() {
  for (Term& term : terms) term.weight = -term.weight;
  upper = -std::exchange(lower, -upper + 0.0) + 0.0;
}

double Range::least() const {
  double total = 0;
  for (const Term& term : terms) total += std::min(term.weight, 0.0);
  return total;
}

double Range::most() const {
  double total = 0;
  for (const Term& term : terms) total += std::max(term.weight, 0.0);
  return total;
}

double Range::sum(Flags values) const {
  double total = 0;
  for (const auto [variable, weight] : terms) total += values[variable] ? weight : 0;
  return total;
}

bool Range::has_unit_weights() const {
  return std::ranges::all_of(terms, [](const Term& term) { return std::abs(term.weight) == 1; });
}

std::optional<Range> as_range(const Row& row, int m) {
  if (!row.is_whole() || !row.terms[Row::shared].empty()) return std::nullopt;
  Range range{row.terms[0], -infinity, row.allowed};
  for (const auto [e, weight] : row.terms[1]) range.terms.push_back({m + e, weight});
  return range;
}

std::optional<FlatProblem> FlatProblem::of(const Problem& problem, const Instance& instance, Meter& meter) {
  const auto is_shared = [](const Row& row) { return !row.terms[Row::shared].empty(); };
  if (!is_made_of_counts(problem.x) || (problem.y && !is_made_of_counts(*problem.y)) ||
      !is_written_out(problem.interaction) || std::ranges::any_of(instance.rows(), is_shared))
    return std::nullopt;
  FlatProblem flat(problem, instance);
  const int m = instance.x().size();
  flat.fix_ = instance.x().fix;
  add_family_rows(problem.x, 0, flat.rows_, meter);
  if (problem.y) {
    flat.fix_.insert(flat.fix_.end(), instance.y().fix.begin(), instance.y().fix.end());
    add_family_rows(*problem.y, m, flat.rows_, meter);
  }
  flat.must_stay_.resize(flat.size());
  int last_inexact = -1;
  for (const Row& row : instance.rows()) {
    meter.tick(50 + 5 * row.term_count());
    if (auto range = as_range(row, m)) {
      flat.rows_.push_back(std::move(*range));
    } else if (std::exchange(last_inexact, row.constraint) != row.constraint) {
      const Constraint& given = problem.constraints[row.constraint];
      Constraint& copy = flat.inexact_rows_.emplace_back(Constraint{.min = given.min, .max = given.max});
      for (const int side : {0, 1}) {
        for (const auto [e, weight] : terms_of(side == 0 ? given.x : given.y)) {
          copy.x.elements.push_back(side * m + e);
          copy.x.values.push_back(weight);
          flat.must_stay_[side * m + e] = 1;
        }
      }
    }
  }
  flat.merge_rows(meter);
  if (std::ranges::any_of(flat.rows_, [](const Range& row) { return row.lower > row.upper; })) return std::nullopt;
  return flat;
}

void FlatProblem::merge_rows(Meter& meter) {
  const auto is_out = [&](const Term& term) { return fix_[term.element] == Fix::out; };
  const auto is_negative = [](const Term& term) { return term.weight < 0; };
  // The second round reaches the products of variables that the first has ruled out.
  for (int round = 0; round < 2; ++round) {
    for (Range& row : rows_) {
      meter.tick(20 + 5 * length(row.terms));
      std::erase_if(row.terms, is_out);
      if (!row.terms.empty() && is_negative(row.terms[0])) row.negate();
      if (row.upper != 0 || !row.is_positive()) continue;
      for (const Term& term : row.terms) {
        if (fix_[term.element] == Fix::open) fix_[term.element] = Fix::out;
      }
    }
  }
  std::vector<std::pair<std::uint64_t, int>> hashes;
  for (Range& row : rows_) {
    std::erase_if(row.terms, is_out);
    if (!row.terms.empty() && is_negative(row.terms[0])) row.negate();
    std::uint64_t hash = 0;
    for (const auto [e, weight] : row.terms)
      hash = (std::rotl(hash, 23) + e + std::bit_cast<std::uint64_t>(weight)) * 0x9e3779b97f4a7c15;
    hashes.emplace_back(hash, length(hashes));
  }
  std::ranges::sort(hashes);
  meter.tick(80 * std::ssize(hashes));
  const auto is_same = [](const Term& a, const Term& b) { return a.element == b.element && a.weight == b.weight; };
  for (int first = 0, k = 1; k < length(hashes); ++k) {
    Range& kept = rows_[hashes[first].second];
    Range& row = rows_[hashes[k].second];
    if (hashes[first].first != hashes[k].first || !std::ranges::equal(kept.terms, row.terms, is_same)) {
      first = k;
      continue;
    }
    kept.lower = std::max(kept.lower, row.lower);
    kept.upper = std::min(kept.upper, row.upper);
    row = {};
  }
  for (Range& row : rows_) {
    if (row.lower == row.upper && !row.terms.empty()) continue;
    if (row.lower <= row.least() && row.upper > row.least()) row.lower = -infinity;
    if (row.upper >= row.most() && row.lower < row.most()) row.upper = infinity;
  }
  std::erase_if(rows_, [](const Range& row) { return row.lower <= row.least() && row.upper >= row.most(); });
  Rows borrowed(rows_.size());
  for (int r = 0; r < length(rows_); ++r) borrowed[r].terms[0].swap(rows_[r].terms);
  columns_.build(borrowed, size(), 0);
  for (int r = 0; r < length(rows_); ++r) borrowed[r].terms[0].swap(rows_[r].terms);
}

Polynomial FlatProblem::objective(Meter& meter) const {
  const double sign = instance_->maximizing() ? -1 : 1;
  const int first_of_y = problem_->y ? instance_->x().size() : 0;
  Polynomial result{.cost = std::vector<Accumulator>(size())};
  result.offset.add(sign * problem_->offset);
  result.offset.add(sign * problem_->remainders.offset);
  for (int side = 0; side < (problem_->y ? 2 : 1); ++side) {
    const Part& part = side == 0 ? instance_->x() : instance_->y();
    for (int e = 0; e < part.size(); ++e) {
      result.cost[side * first_of_y + e].add(part.cost[e]);
      if (!part.remainder.empty()) result.cost[side * first_of_y + e].add(part.remainder[e]);
    }
  }
  const Coupling& q = instance_->q();
  result.products = q.entries(std::numeric_limits<std::int64_t>::max(), meter).value_or(std::vector<Entry>());
  result.products.insert(result.products.end(), q.remainders().begin(), q.remainders().end());
  meter.tick(10 * std::ssize(result.products));
  for (auto& [i, j, value] : result.products) {
    j += first_of_y;
    if (i > j) std::swap(i, j);
    if (i == j && value < infinity) result.cost[i].add(std::exchange(value, 0));
  }
  std::erase_if(result.products, [&](const Entry& entry) {
    return entry.value == 0 || fix_[entry.row] == Fix::out || fix_[entry.column] == Fix::out;
  });
  return result;
}

std::string FlatProblem::name(int variable) const {
  const bool is_x = variable < instance_->x().size();
  const int element = is_x ? variable : variable - instance_->x().size();
  const std::vector<std::string>& labels = (is_x ? problem_->x : *problem_->y).labels;
  return labels.empty() ? fmt::format("{}[{}]", is_x ? 'x' : 'y', element) : labels[element];
}

std::string FlatProblem::text_of(const Range& row) const {
  constexpr int most_shown = 6;
  const bool has_lower = row.lower > row.least();
  const bool has_upper = row.upper < row.most() || !has_lower;
  std::string text = has_lower && has_upper && row.lower < row.upper ? fmt::format("{} ≤ ", row.lower) : "";
  for (int k = 0; k < std::min(length(row.terms), most_shown); ++k) {
    const auto [variable, weight] = row.terms[k];
    text += k == 0 ? (weight < 0 ? "−" : "") : (weight < 0 ? " − " : " + ");
    text += (std::abs(weight) == 1 ? "" : fmt::format("{} ", std::abs(weight))) + name(variable);
  }
  if (length(row.terms) > most_shown) text += fmt::format(" … ({} terms)", row.terms.size());
  if (row.lower == row.upper) return fmt::format("{} = {}", text, row.upper);
  return has_upper ? fmt::format("{} ≤ {}", text, row.upper) : fmt::format("{} ≥ {}", text, row.lower);
}

std::function<std::vector<char>(const Solution&)> FlatProblem::to_values() const {
  return [size = size(), m = instance_->x().size(), tied = instance_->tied()](const Solution& solution) {
    std::vector<char> values = indicator(size, solution.x);
    for (const int e : tied ? Member{} : solution.y) values[m + e] = 1;
    return values;
  };
}

const FlatProblem* RuleInput::flat() {
  if (!flat_) flat_ = FlatProblem::of(problem, instance, meter);
  return *flat_ ? &**flat_ : nullptr;
}

const Probed& RuleInput::probed() { return probed_ ? *probed_ : probed_.emplace(probe(instance, meter)); }

std::string how_many(std::size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

}  // namespace copic
