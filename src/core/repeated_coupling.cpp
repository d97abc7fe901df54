#include "core/repeated_coupling.hpp"

#include <utility>

namespace copic {

RepeatedCoupling::RepeatedCoupling(std::shared_ptr<const SparseCoupling> block, int parts, bool is_above)
    : Coupling(parts * block->rows(), parts * block->columns()),
      block_(std::move(block)),
      parts_(parts),
      is_above_(is_above) {}

double RepeatedCoupling::at(int i, int j) const {
  const auto [first, end] = partners_of(i / block_->rows());
  const int part = j / block_->columns();
  return part >= first && part < end ? block_->at(i % block_->rows(), j % block_->columns()) : 0;
}

template <class Visit>
void RepeatedCoupling::for_each_in_row(int i, Visit visit) const {
  const auto [first, end] = partners_of(i / block_->rows());
  const auto row = block_->row(i % block_->rows());
  for (int part = first; part < end; ++part) {
    for (const Entry& entry : row) visit(part * block_->columns() + entry.column, entry.value);
  }
}

void RepeatedCoupling::add_rows(Elements x, std::span<double> sum) const {
  for (const int i : x) for_each_in_row(i, [&](int j, double value) { sum[j] += value; });
}

std::int64_t RepeatedCoupling::row_steps(int count) const { return block_->row_steps(count) * (parts_ / 2 + 1); }

Accumulator RepeatedCoupling::value(Elements x, Elements y) const {
  const auto chosen = indicator(columns(), y);
  Accumulator total;
  for (const int i : x) {
    for_each_in_row(i, [&](int j, double value) {
      if (chosen[j]) total.add(value);
    });
  }
  return total;
}

Mass RepeatedCoupling::mass() const {
  Mass mass = block_->mass();
  mass.positive *= static_cast<double>(copies());
  mass.negative *= static_cast<double>(copies());
  mass.allow_for_rounding(1);
  return mass;
}

std::optional<std::vector<Entry>> RepeatedCoupling::entries(std::int64_t limit, Meter& meter) const {
  if (copies() * std::ssize(block_->all()) > limit) return std::nullopt;
  std::vector<Entry> result;
  result.reserve(copies() * block_->all().size());
  for (int i = 0; i < rows(); ++i) {
    meter.tick(row_steps(1));
    for_each_in_row(i, [&](int j, double value) { result.push_back({i, j, value}); });
  }
  return result;
}

std::unique_ptr<Coupling> RepeatedCoupling::make_transposed() const {
  const std::shared_ptr<const SparseCoupling> flipped(block_,
                                                      static_cast<const SparseCoupling*>(&block_->transposed()));
  return std::make_unique<RepeatedCoupling>(flipped, parts_, !is_above_);
}

}  // namespace copic
