#pragma once

#include "core/coupling.hpp"

namespace copic {

/// One sparse block that joins each part of the rows to each later part of the columns, or to each earlier one.
class RepeatedCoupling final : public Coupling {
 public:
  RepeatedCoupling(std::shared_ptr<const SparseCoupling> block, int parts, bool is_above = true);
  const SparseCoupling& block() const { return *block_; }
  int parts() const { return parts_; }

  double at(int i, int j) const override;
  void add_rows(Elements x, std::span<double> sum) const override;
  std::int64_t row_steps(int count) const override;
  int entry_roundings() const override { return block_->entry_roundings(); }
  Accumulator value(Elements x, Elements y) const override;
  Mass mass() const override;
  std::optional<std::vector<Entry>> entries(std::int64_t limit, Meter& meter) const override;

 private:
  /// Calls visit(column, value), in the order of the columns.
  template <class Visit>
  void for_each_in_row(int i, Visit visit) const;
  std::unique_ptr<Coupling> make_transposed() const override;
  /// The first of the columns' parts that this part of the rows is joined to, and their end.
  std::pair<int, int> partners_of(int part) const {
    return is_above_ ? std::pair(part + 1, parts_) : std::pair(0, part);
  }
  std::int64_t copies() const { return std::int64_t{parts_} * (parts_ - 1) / 2; }

  std::shared_ptr<const SparseCoupling> block_;
  int parts_;
  bool is_above_;
};

/// Visits each entry of a Q of this shape, however often its parts repeat them.
template <class Visit>
void for_each_repeated(const Sparse& q, int rows, int columns, Visit visit) {
  if (q.parts == 1) {
    for (const Entry& entry : q.entries) visit(entry);
  }
  for (int second = 1; second < q.parts; ++second) {
    for (int first = 0; first < second; ++first) {
      for (const auto [i, j, value] : q.entries)
        visit(Entry{first * (rows / q.parts) + i, second * (columns / q.parts) + j, value});
    }
  }
}

}  // namespace copic
