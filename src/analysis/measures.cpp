#include "analysis/measures.hpp"

#include "algebra/exact_rank.hpp"
#include "algebra/factorization.hpp"

namespace copic {
namespace {

constexpr double most_rank_steps = 1e10;
constexpr double most_cells = 2.5e7;

std::optional<int> exact_rank(const RowSource& source, Meter& meter) {
  const auto rows = independent_rows(source, most_rank_steps, meter);
  return rows ? std::optional(length(*rows)) : std::nullopt;
}

std::optional<int> matrix_rank(Matrix matrix, Meter& meter) {
  if (mass_of(matrix.values()).integral) return exact_rank(RowSource::of(std::move(matrix)), meter);
  constexpr int few = 16;
  if (const int rank = leading_spectrum(matrix, few, meter).numerical_rank(); rank < few) return rank;
  const double steps = static_cast<double>(matrix.values().size()) * std::min(matrix.rows(), matrix.columns());
  return steps <= most_rank_steps ? std::optional(numerical_rank(matrix)) : std::nullopt;
}

/// Spanning columns of the two factors give a small matrix of the same rank.
std::optional<int> product_rank(const Factors& factors, Meter& meter) {
  if (!mass_of(factors.left.values()).integral || !mass_of(factors.right.values()).integral)
    return product_spectrum(factors, meter).numerical_rank();
  const FactorCoupling product(factors);
  const auto rows = spanning_columns(factors.left, meter);
  const auto columns = spanning_columns(factors.right, meter);
  Matrix small = Matrix::zeros(length(rows), length(columns));
  for (int a = 0; a < small.rows(); ++a) {
    for (int b = 0; b < small.columns(); ++b) small(a, b) = product.at(rows[a], columns[b]);
  }
  return matrix_rank(std::move(small), meter);
}

RowSource sparse_rows(const SparseCoupling& q) {
  return {q.rows(), q.columns(), [&q](int i, std::vector<double>& stretch) {
            const auto row = q.row(i);
            stretch.assign(row.empty() ? 0 : row.back().column - row.front().column + 1, 0);
            for (const Entry& entry : row) stretch[entry.column - row.front().column] = entry.value;
            return row.empty() ? 0 : row.front().column;
          }};
}

}  // namespace

std::optional<int> rank_of(Structure& structure) {
  const Instance& instance = structure.instance();
  const Coupling& q = instance.q();
  Meter& meter = structure.meter();
  if (structure.diagonal()) return length(structure.sparse()->all());
  if (instance.q_mass().forbids) return std::nullopt;
  if (const auto* given = dynamic_cast<const FactorCoupling*>(&q)) return product_rank(given->factors(), meter);
  if (const auto* given = dynamic_cast<const KroneckerCoupling*>(&q)) {
    const auto outer = matrix_rank(given->parts().left, meter);
    const auto inner = matrix_rank(given->parts().right, meter);
    return outer && inner ? std::optional(*outer * *inner) : std::nullopt;
  }
  const auto sparse = structure.sparse();
  if (sparse && (instance.q_mass().integral || 1.0 * q.rows() * q.columns() > 1e6))
    return exact_rank(sparse_rows(*sparse), meter);
  return matrix_rank(expand(q, meter), meter);
}

std::optional<int> effective_rank_of(Structure& structure) {
  const Instance& instance = structure.instance();
  if (structure.linearization().part) return 0;
  if (!instance.tied() && instance.x().is_free() && instance.y().is_free() && !instance.q_mass().forbids)
    return rank_of(structure);
  const Reduction* reduction = structure.reduction();
  if (!reduction) return std::nullopt;
  if (const auto* given = dynamic_cast<const FactorCoupling*>(&instance.q()))
    return product_rank(reduction->of_factors(given->factors()), structure.meter());
  const int rows = reduction->hulls[0].dimension();
  const int columns = reduction->hulls[1].dimension();
  if (structure.is_compact() && 1.0 * rows * columns > most_cells) return std::nullopt;
  Matrix reduced = Matrix::zeros(rows, columns);
  for (int k = 0; k < rows; ++k) reduction->row(instance.q(), k, reduced.row(k), structure.meter());
  return matrix_rank(std::move(reduced), structure.meter());
}

std::optional<int> bandwidth_of(Structure& structure) {
  const Coupling& q = structure.instance().q();
  int width = 0;
  if (const auto sparse = structure.sparse()) {
    for (const Entry& entry : sparse->all()) width = std::max(width, std::abs(entry.row - entry.column));
    return width;
  }
  // From the far corners inwards, so that a full matrix takes no time.
  double looks = 0;
  for (width = std::max(q.rows(), q.columns()) - 1; width > 0; --width) {
    for (int i = width; i < std::min(q.rows(), q.columns() + width); ++i, ++looks) {
      if (q.at(i, i - width) != 0) return width;
    }
    for (int j = width; j < std::min(q.columns(), q.rows() + width); ++j, ++looks) {
      if (q.at(j - width, j) != 0) return width;
    }
    if (looks > 1e9) return std::nullopt;
  }
  return 0;
}

}  // namespace copic
