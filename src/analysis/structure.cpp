#include "analysis/structure.hpp"

#include "core/repeated_coupling.hpp"

namespace copic {

bool Structure::is_compact() const {
  const Coupling* q = &instance_.q();
  return dynamic_cast<const SparseCoupling*>(q) || dynamic_cast<const FactorCoupling*>(q) ||
         dynamic_cast<const KroneckerCoupling*>(q) || dynamic_cast<const RepeatedCoupling*>(q);
}

std::shared_ptr<const SparseCoupling> Structure::sparse() {
  if (sparse_) return *sparse_;
  const Coupling& q = instance_.q();
  // Writing a repeated block out takes memory that grows with the square of its parts.
  constexpr std::int64_t most_repeated_entries = 20'000'000;
  std::int64_t limit = std::int64_t{16} * (q.rows() + q.columns());
  if (dynamic_cast<const RepeatedCoupling*>(&q)) limit = most_repeated_entries;
  std::shared_ptr<const SparseCoupling> result;
  if (const auto* given = dynamic_cast<const SparseCoupling*>(&q)) {
    result = {std::make_shared<Instance>(instance_), given};
  } else if (auto entries = q.entries(limit, meter_)) {
    result = std::make_shared<SparseCoupling>(q.rows(), q.columns(), std::move(*entries), &meter_);
  }
  return sparse_.emplace(result);
}

std::shared_ptr<const std::vector<double>> Structure::diagonal() {
  if (diagonal_) return *diagonal_;
  const auto q = instance_.x().size() == instance_.y().size() ? sparse() : nullptr;
  const auto on_diagonal = [](const Entry& entry) { return entry.row == entry.column; };
  if (!q || !std::all_of(q->all().begin(), q->all().end(), on_diagonal)) return diagonal_.emplace();
  auto values = std::make_shared<std::vector<double>>(q->rows());
  for (const Entry& entry : q->all()) (*values)[entry.row] = entry.value;
  return diagonal_.emplace(std::move(values));
}

const Mass& Structure::sign() {
  if (sign_) return *sign_;
  const Coupling& q = instance_.q();
  const Mass& terms = instance_.q_mass();
  const auto* given = dynamic_cast<const FactorCoupling*>(&q);
  if (!given || given->factors().left.rows() == 1 || terms.positive == 0 || terms.negative == 0)
    return sign_.emplace(terms);
  Mass mass;
  std::vector<double> row(q.columns());
  for (int i = 0; i < q.rows() && (mass.positive == 0 || mass.negative == 0); ++i) {
    if (1.0 * i * q.columns() > 3e7) return sign_.emplace(terms);
    meter_.tick(q.row_steps(1) + 3 * q.columns());
    q.copy_row(i, row);
    for (const double value : row) mass.add(value);
  }
  return sign_.emplace(mass);
}

const Reduction* Structure::reduction() {
  if (!reduction_) reduction_ = Reduction::of(instance_, meter_, thorough_);
  return *reduction_ ? &**reduction_ : nullptr;
}

const Linearization& Structure::linearization() {
  if (!linearization_) linearization_ = find_linearization(*this);
  return *linearization_;
}

std::shared_ptr<const LowRank> Structure::low_rank() {
  if (!low_rank_) low_rank_ = find_low_rank(*this);
  return *low_rank_;
}

const Kronecker* permuted_matrices(const Instance& instance) {
  const auto* q = dynamic_cast<const KroneckerCoupling*>(&instance.q());
  const auto permutes = [](const Part& side, int left, int right) {
    const auto* shape = side.system->as<Assignment>();
    return shape && shape->rows == left && shape->columns == left && right == left;
  };
  if (!q || instance.q_mass().forbids) return nullptr;
  const auto& [left, right] = q->parts();
  return permutes(instance.x(), left.rows(), right.rows()) && permutes(instance.y(), left.columns(), right.columns())
             ? &q->parts()
             : nullptr;
}

const Kronecker* koopmans_beckmann(const Instance& instance) {
  const auto* shape = instance.x().system->as<Assignment>();
  if (!instance.tied() || !shape || shape->rows != shape->columns) return nullptr;
  const auto* q = dynamic_cast<const KroneckerCoupling*>(&instance.q());
  return q && q->parts().left.rows() == shape->rows && q->parts().left.columns() == shape->rows ? &q->parts() : nullptr;
}

}  // namespace copic
