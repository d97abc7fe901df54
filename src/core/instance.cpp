#include "core/instance.hpp"

#include <utility>

#include "core/row_oracle.hpp"

namespace copic {
namespace {

/// Counts costs of which one solution takes at most `count`.
void add_terms(Numbers& numbers, const Mass& mass, double count) {
  numbers.positive += std::min(mass.positive, count * mass.highest);
  numbers.negative += std::min(mass.negative, -count * mass.lowest);
  numbers.largest = std::max(numbers.largest, mass.largest());
  numbers.integral = numbers.integral && mass.integral;
}

void add_costs(const Part& side, Elements chosen, Accumulator& total) {
  for (const int e : chosen) {
    total.add(side.cost[e]);
    if (!side.remainder.empty()) total.add(side.remainder[e]);
  }
}

}  // namespace

double size_on(const Part& side, Costs values) {
  const Mass mass = mass_of(values);
  return std::min(add_up(mass.positive, mass.negative), -multiply_down(-mass.largest(), side.system->largest_member()));
}

Instance::Instance(Part x, std::optional<Part> y, std::shared_ptr<const Coupling> q, double offset, Sense sense,
                   Rows rows, int solutions, double offset_remainder)
    : x_(std::make_shared<Part>(std::move(x))),
      q_(std::move(q)),
      stores_(std::make_shared<std::array<RowStore, 2>>()),
      solutions_(solutions),
      q_mass_(q_->mass()),
      offset_(offset),
      offset_remainder_(offset_remainder),
      sense_(sense),
      tied_(!y) {
  if (y) (*stores_)[1].rows = rows;
  for (Row& row : (*stores_)[1].rows) std::swap(row.terms[0], row.terms[1]);
  (*stores_)[0].rows = std::move(rows);
  y_ = std::make_shared<Part>(y ? std::move(*y) : Part{x_->system, std::vector<double>(x_->size()), x_->fix});
  const double x_count = std::max(1, x_->system->largest_member());
  const double y_count = std::max(1, y_->system->largest_member());
  for (const auto& [part, count] : {std::pair(x_.get(), x_count), std::pair(y_.get(), y_count)}) {
    const Mass mass = mass_of(part->cost);
    ensure(!mass.forbids, "the costs of a side are finite");
    add_terms(numbers_, mass, count);
  }
  add_terms(numbers_, q_mass_, x_count * y_count);
  add_terms(numbers_, mass_of({&offset, 1}), 1);
  Mass remainders = mass_of({&offset_remainder, 1});
  for (const Part* part : {x_.get(), y_.get()}) {
    for (const double rest : part->remainder) remainders.add(rest);
  }
  for (const Entry& rest : q_->remainders()) remainders.add(rest.value);
  numbers_.remainders = remainders.positive + remainders.negative;
  numbers_.integral = numbers_.integral && remainders.integral;
  numbers_.fixed_point_error = numbers_.integral ? 0 : 0x1p-77 * numbers_.largest * (x_count + 1) * (y_count + 1);
  numbers_.entry_roundings = std::max(q_->entry_roundings(), numbers_.remainders > 0 ? 1 : 0);
  numbers_.response_roundings = q_->sum_roundings(static_cast<int>(std::max(x_count, y_count))) + Sum::roundings + 1;
  if (!numbers_.integral) {
    // The lines above have rounded a term five times, and `highest` and `lowest` are entries.
    for (double* size : {&numbers_.positive, &numbers_.negative})
      *size += rounding_error(6 + numbers_.entry_roundings, *size);
  }
  ensure(x_->fix.size() == x_->cost.size() && y_->fix.size() == y_->cost.size(),
         "each element has a cost and a fixing");
  ensure(q_->rows() == x_->size() && q_->columns() == y_->size(), "Q has a row and a column for each element");
}

const RowColumns& Instance::columns() const {
  RowStore& store = (*stores_)[flipped_ && !tied_ ? 1 : 0];
  std::call_once(store.has_columns, [&] { store.columns.build(store.rows, x_->size(), tied_ ? 0 : y_->size()); });
  return store.columns;
}

Instance Instance::swapped() const {
  Instance result = *this;
  std::swap(result.x_, result.y_);
  result.flipped_ = !flipped_;
  return result;
}

Instance Instance::with_fixings(std::vector<Fix> x_fix) const {
  ensure(!tied_ && x_fix.size() == x_->fix.size(), "fixings are replaced on an independent side");
  Instance result = *this;
  result.x_ = std::make_shared<Part>(Part{x_->system, x_->cost, std::move(x_fix), x_->remainder});
  return result;
}

Instance Instance::for_one_solution() const {
  Instance result = *this;
  result.solutions_ = 1;
  return result;
}

Instance Instance::with_costs(std::array<std::vector<double>, 2> costs, double offset,
                              std::shared_ptr<const Coupling> q) const {
  if (flipped_) {
    if (q) q = {q, &q->transposed()};
    return swapped().with_costs({std::move(costs[1]), std::move(costs[0])}, offset, std::move(q)).swapped();
  }
  offset = add_down(offset, -2 * numbers_.remainders);
  std::optional<Part> y;
  if (!tied_) y = Part{y_->system, std::move(costs[1]), y_->fix};
  Instance result({x_->system, std::move(costs[0]), x_->fix}, std::move(y), q ? q : q_, offset, sense_, {}, solutions_);
  result.stores_ = stores_;
  return result;
}

std::unique_ptr<Oracle> Instance::oracle(int side, Meter& meter) const {
  const SetSystem& system = *(side == 0 ? x_ : y_)->system;
  Rows own = own_rows(rows(), tied_ ? 0 : side);
  if (own.empty()) return system.oracle(meter);
  return std::make_unique<RowOracle>(system, std::make_shared<const Rows>(std::move(own)), meter);
}

bool Instance::keeps_rows(Elements x, Elements y) const {
  return rows().empty() || !broken_row(rows(), indicator(x_->size(), x), indicator(y_->size(), y));
}

double Instance::objective(Elements x, Elements y) const {
  Accumulator total = flipped_ ? q_->value(y, x) : q_->value(x, y);
  total.add(offset_);
  total.add(offset_remainder_);
  add_costs(*x_, x, total);
  add_costs(*y_, y, total);
  return total.value();
}

double Instance::response_costs(Elements x, std::vector<double>& cost, Meter& meter) const {
  meter.tick(q().row_steps(length(x)) + y_->size() / 2);
  cost = y_->cost;
  q().add_rows(x, cost);
  return offset_ + sum_over(x_->cost, x);
}

}  // namespace copic
