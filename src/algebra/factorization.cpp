#include "algebra/factorization.hpp"

#include <Eigen/QR>
#include <Eigen/SVD>

#include "algebra/exact_rank.hpp"
#include "tools/random.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

using Eigen::MatrixXd;
using PivotedQr = Eigen::ColPivHouseholderQR<MatrixXd>;

constexpr double noise_level = 0x1p-42;

/// The transpose, since Eigen stores by columns.
Eigen::Map<const MatrixXd> flipped_view(const Matrix& matrix) {
  return {matrix.values().data(), matrix.columns(), matrix.rows()};
}

bool is_zero(const Matrix& matrix) {
  return std::ranges::all_of(matrix.values(), [](double value) { return value == 0; });
}

Matrix flipped_copy(const MatrixXd& matrix) {
  return Matrix::from_values(static_cast<int>(matrix.cols()), static_cast<int>(matrix.rows()),
                             {matrix.data(), matrix.data() + matrix.size()});
}

MatrixXd orthonormal_basis(const MatrixXd& columns) {
  MatrixXd basis = MatrixXd::Identity(columns.rows(), std::min(columns.rows(), columns.cols()));
  basis.applyOnTheLeft(PivotedQr(columns).householderQ());
  return basis;
}

/// Of left · core · rightᵀ, where left and right are orthonormal.
Spectrum spectrum_of(const MatrixXd& left, const MatrixXd& core, const MatrixXd& right) {
  const Eigen::JacobiSVD<MatrixXd> svd(core, Eigen::ComputeThinU | Eigen::ComputeThinV);
  const auto& values = svd.singularValues();
  const MatrixXd scaled = svd.matrixU() * values.asDiagonal();
  return {{values.begin(), values.end()}, {flipped_copy(left * scaled), flipped_copy(right * svd.matrixV())}};
}

}  // namespace

int Spectrum::numerical_rank() const {
  return static_cast<int>(std::ranges::count_if(values, [&](double value) { return value > noise_level * values[0]; }));
}

Spectrum leading_spectrum(const Matrix& matrix, int count, Meter& meter, int passes) {
  if (matrix.values().empty()) return {{}, {Matrix::zeros(0, matrix.rows()), Matrix::zeros(0, matrix.columns())}};
  const auto flipped = flipped_view(matrix);
  Random random(1);
  MatrixXd right(matrix.columns(), std::min({count, matrix.rows(), matrix.columns()}));
  for (double& value : right.reshaped()) value = random.noise();
  MatrixXd left;
  MatrixXd image;
  for (int pass = 0; pass < passes; ++pass) {
    const std::int64_t steps = right.cols() * (flipped.size() / 2 + 10 * right.size());
    meter.tick(steps);
    left = orthonormal_basis(flipped.transpose() * right);
    meter.tick(steps);
    image = flipped * left;
    right = orthonormal_basis(image);
  }
  return spectrum_of(left, image.transpose() * right, right);
}

Spectrum product_spectrum(const Factors& factors, Meter& meter) {
  const auto a = flipped_view(factors.left);
  const auto b = flipped_view(factors.right);
  if (a.size() == 0 || b.size() == 0)
    return {{}, {Matrix::zeros(0, factors.left.columns()), Matrix::zeros(0, factors.right.columns())}};
  meter.tick(10 * a.cols() * a.size());
  const MatrixXd left = orthonormal_basis(a);
  meter.tick(10 * b.cols() * b.size());
  const MatrixXd right = orthonormal_basis(b);
  const MatrixXd left_part = left.transpose() * a;
  const MatrixXd right_part = b.transpose() * right;
  return spectrum_of(left, left_part * right_part, right);
}

int numerical_rank(const Matrix& matrix) {
  if (is_zero(matrix)) return 0;
  PivotedQr qr{MatrixXd(flipped_view(matrix))};
  return static_cast<int>(qr.setThreshold(noise_level).rank());
}

std::vector<int> spanning_columns(const Matrix& matrix, Meter& meter) {
  if (is_zero(matrix)) return {};
  const auto is_whole = [](double value) { return value == std::floor(value); };
  if (std::ranges::all_of(matrix.values(), is_whole))
    return independent_rows(RowSource::of(matrix.transposed()), infinity, meter).value();
  meter.tick(10 * matrix.rows() * std::ssize(matrix.values()));
  const PivotedQr qr{MatrixXd(flipped_view(matrix).transpose())};
  const auto& order = qr.colsPermutation().indices();
  return {order.begin(), order.begin() + std::min(matrix.rows(), matrix.columns())};
}

}  // namespace copic
