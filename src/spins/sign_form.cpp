#include "spins/sign_form.hpp"

namespace copic {

void SignForm::reset(int nodes) {
  entries_ = Matrix::zeros(nodes, nodes);
  constant_ = size_ = terms_ = 0;
}

std::optional<double> SignForm::bound_with(std::span<const double> diagonal, Meter& meter) {
  if (!cholesky_.factor(entries_, diagonal, meter)) return std::nullopt;
  // A weight is rounded twice before it comes, and then once for each counted term that joins it.
  const double error = rounding_error(2 + terms_, size_) + cholesky_.allowance(entries_.rows(), cholesky_.trace());
  return add_down(add_down(constant_, -cholesky_.trace()), -error);
}

// Signs within the gap have |Lᵀs|² ≤ gap. Let a = e_u − sign · e_v, so that |a·s| = 2 if they break the tie. Forward
// substitution finds a z with (L + Δ)·z = a, where each entry of Δ is at most n roundings of that of L. Then
//
//     |a·s| = |z·(Lᵀs + Δᵀs)| ≤ |z| · (√gap + |Δᵀs|),
//
// and |Δᵀs| is at most n roundings of the sum of the lengths of L's rows, which is at most √(n · trace). So the tie
// holds if |z|² · reach² < 4. Taking 3.99 covers the n + 5 roundings of that test.
bool SignForm::implies(int u, int v, int sign, double gap, Meter& meter) const {
  const int nodes = entries_.rows();
  const double reach = std::sqrt(gap) + rounding_error(nodes, std::sqrt(nodes * cholesky_.trace()));
  const double limit = 3.99 / (reach * reach);
  const int first = std::min(u, v);
  std::vector<double> z(nodes);
  double squares = 0;
  for (int i = first; i < nodes && squares < limit; ++i) {
    meter.tick(10 + (i - first) / 2);
    const double* row = cholesky_.row(i);
    const double wanted = i == u ? 1 : i == v ? -sign : 0;
    z[i] = (wanted - std::transform_reduce(row + first, row + i, &z[first], 0.0)) / row[i];
    squares += z[i] * z[i];
  }
  return squares < limit;
}

}  // namespace copic
