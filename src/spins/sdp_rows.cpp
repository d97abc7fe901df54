#include "spins/sdp_rows.hpp"

#include <cmath>
#include <numeric>

namespace copic {
namespace {

/// The penalty on a row, and the part of a full step that its multipliers take in a sweep.
constexpr double equation_stiffness = 4;
constexpr float equation_part = 0.1F;
constexpr double inequality_stiffness = 1;
constexpr float inequality_part = 0.3F;
constexpr double proof_stiffness = 1e5;
/// Of a product, for a row of length 1.
constexpr float waking_violation = 0.05F;

/// Adds a·bᵀ + b·aᵀ, but for the diagonal.
void add_product(std::span<const float> a, std::span<const float> b, int stride, std::span<float> matrix) {
  for (int u = 0; u < length(a); ++u) {
    for (int v = 0; v < length(a); ++v) matrix[u * stride + v] += a[u] * b[v] + b[u] * a[v];
    matrix[u * stride + u] = 0;
  }
}

}  // namespace

void SdpRows::load(const std::vector<SpinRow>& rows, SdpShape shape, double scale) {
  shape_ = shape;
  scale_ = scale;
  rows_.clear();
  for (const SpinRow& row : rows) {
    // Node 0 stands for a constant, and is made as heavy as its part needs.
    double squares = 0;
    for (int v = 1; v < shape.nodes; ++v) squares += row.weights[v] * row.weights[v];
    Own& own = rows_.emplace_back(
        Own{&row, std::vector<float>(shape.stride), std::sqrt(squares), 0, std::vector<float>(shape.nodes), {}});
    if (squares == 0) continue;
    for (int v = 0; v < shape.nodes; ++v) own.weights[v] = static_cast<float>(row.weights[v] / own.length);
    own.prices.of_equation.resize(row.is_equation ? shape.rank : 0);
    own.is_awake = row.is_equation;
  }
  sum_.resize(shape.rank);
  products_.resize(shape.stride);
  shares_.resize(shape.stride);
}

std::vector<SdpRows::Prices> SdpRows::prices() const {
  std::vector<Prices> all;
  for (const Own& row : rows_) {
    Prices& prices = all.emplace_back(row.prices);
    for (float& value : prices.of_equation) value /= static_cast<float>(row.length);
    for (auto& pair : prices.of_inequality)
      pair = {pair[0] / static_cast<float>(row.length), pair[1] / static_cast<float>(row.length)};
  }
  return all;
}

void SdpRows::start_from(const std::vector<Prices>& earlier, std::span<const Image> images) {
  for (std::size_t r = 0; r < rows_.size(); ++r) {
    Prices& own = rows_[r].prices;
    const auto length = static_cast<float>(rows_[r].length);
    for (std::size_t k = 0; k < std::min(own.of_equation.size(), earlier[r].of_equation.size()); ++k)
      own.of_equation[k] = length * earlier[r].of_equation[k];
    if (earlier[r].of_inequality.empty() || length == 0) continue;
    own.of_inequality.resize(shape_.nodes);
    rows_[r].is_awake = true;
    for (std::size_t v = 0; v < earlier[r].of_inequality.size(); ++v) {
      for (const int k : {0, 1})
        own.of_inequality[images[v].node][images[v].sign > 0 ? k : 1 - k] += length * earlier[r].of_inequality[v][k];
    }
  }
}

void SdpRows::centre(std::span<float> weights) {
  for (Own& row : rows_) {
    if (row.prices.of_equation.empty()) continue;
    const auto others = std::span(row.weights).subspan(1, shape_.nodes - 1);
    for (int u = 0; u < shape_.nodes; ++u)
      row.factor[u] = -std::inner_product(others.begin(), others.end(), &weights[u * shape_.stride + 1], 0.0F);
    const float both = std::inner_product(others.begin(), others.end(), &row.factor[1], 0.0F);
    for (int u = 0; u < shape_.nodes; ++u) row.factor[u] -= both / 2 * row.weights[u];
    add_product(row.factor, row.weights, shape_.stride, weights);
  }
}

void SdpRows::stiffen(std::span<float> weights, std::span<const float> masses) {
  for (Own& row : rows_) {
    if (row.length == 0) continue;
    float yield = 0;
    for (int v = 1; v < shape_.nodes; ++v) yield += row.weights[v] * row.weights[v] / masses[v];
    const auto stiffness =
        static_cast<float>((row.given->is_equation ? equation_stiffness : inequality_stiffness) / yield);
    row.pace = row.given->is_equation ? stiffness : stiffness / static_cast<float>(shape_.nodes);
    if (!row.given->is_equation) continue;
    std::vector<float> half(shape_.nodes);
    for (int v = 0; v < shape_.nodes; ++v) {
      half[v] = stiffness / 2 * row.weights[v];
      row.factor[v] += half[v];
    }
    add_product(half, row.weights, shape_.stride, weights);
  }
}

void SdpRows::add_terms(std::span<float> weights) const {
  for (const Own& row : rows_) {
    if (!row.prices.of_equation.empty()) add_product(row.factor, row.weights, shape_.stride, weights);
  }
}

double SdpRows::diagonal_at(int node) const {
  double total = 0;
  for (const Own& row : rows_) total += 2 * row.factor[node] * row.weights[node];
  return total;
}

double SdpRows::share_of(int node) const {
  double total = 0;
  for (const Own& row : rows_) total += row.is_awake ? row.weights[node] * row.weights[node] : 0;
  return total;
}

void SdpRows::transpose(const float* vectors) {
  const auto [nodes, stride, rank] = shape_;
  columns_.resize(rank * stride);
  for (int v = 0; v < nodes; ++v) {
    for (int k = 0; k < rank; ++k) columns_[k * stride + v] = vectors[v * rank + k];
  }
}

bool SdpRows::wake_violated(const float* vectors, const kernels::SdpKernels& kernels, Meter& meter) {
  bool has_prices = false;
  if (!empty()) transpose(vectors);
  for (Own& row : rows_) {
    if (row.pace == 0 || row.given->is_equation) continue;
    meter.tick(12 * shape_.nodes);
    kernels.combine(vectors, row.weights.data(), shape_.nodes, sum_.data());
    kernels.project(sum_.data(), columns_.data(), shape_.stride, products_.data());
    const auto is_violated = [&](float product) { return std::abs(product) - products_[0] > waking_violation; };
    const bool is_priced =
        std::ranges::any_of(row.prices.of_inequality, [](auto pair) { return pair[0] + pair[1] > 0; });
    row.is_awake = is_priced || std::ranges::any_of(std::span(products_).first(shape_.nodes), is_violated);
    row.prices.of_inequality.resize(row.is_awake ? shape_.nodes : 0);
    has_prices = has_prices || is_priced;
  }
  return has_prices;
}

double SdpRows::add_gradient(const float* vectors, float* gradient, bool with_inequalities,
                             const kernels::SdpKernels& kernels, Meter& meter) {
  const auto [nodes, stride, rank] = shape_;
  double priced = 0;
  bool has_columns = false;
  for (Own& row : rows_) {
    if (row.pace == 0 || !row.is_awake || (!row.given->is_equation && !with_inequalities)) continue;
    meter.tick(row.given->is_equation ? 4 * nodes : 30 * nodes);
    kernels.combine(vectors, row.weights.data(), nodes, sum_.data());
    if (row.given->is_equation) {
      std::vector<float>& price = row.prices.of_equation;
      for (int k = 0; k < rank; ++k) price[k] += equation_part * row.pace * sum_[k];
      for (int k = 0; k < rank; ++k) priced += 2 * sum_[k] * price[k];
      kernels.spread(price.data(), row.weights.data(), nodes, gradient);
      continue;
    }
    if (!std::exchange(has_columns, true)) transpose(vectors);
    kernels.project(sum_.data(), columns_.data(), stride, products_.data());
    float all = 0;
    for (int v = 0; v < nodes; ++v) {
      shares_[v] = 0;
      for (const int k : {0, 1}) {
        const float sign = k == 0 ? 1 : -1;
        const float violation = -products_[0] - sign * products_[v];
        float& price = row.prices.of_inequality[v][k];
        const float ahead = std::max(0.0F, price + row.pace * violation);
        priced += price * violation;
        price = std::max(0.0F, price + inequality_part * row.pace * violation);
        all += ahead;
        shares_[v] -= sign * ahead / 2;
      }
    }
    shares_[0] -= all / 2;
    kernels.spread(sum_.data(), shares_.data(), nodes, gradient);
    kernels.combine(vectors, shares_.data(), nodes, sum_.data());
    kernels.spread(sum_.data(), row.weights.data(), nodes, gradient);
  }
  return priced;
}

void SdpRows::add_inequalities(SignForm& form) const {
  for (const Own& row : rows_) {
    if (row.prices.of_inequality.empty()) continue;
    // All prices end in z, with z_0 at least the sum of the other sizes, so that s_0 · Σ z·s is never negative.
    std::vector<double> z(shape_.nodes);
    double first = 0;
    double others = 0;
    for (int v = 0; v < shape_.nodes; ++v) {
      const auto [plus, minus] = row.prices.of_inequality[v];
      z[v] = (double{plus} - minus) * scale_ / row.length;
      first += (double{plus} + minus) * scale_ / row.length;
      others = add_up(others, v > 0 ? std::abs(z[v]) : 0);
    }
    z[0] = std::max(others, z[0] + first);
    // z, as rounded, is the multiplier. A term is one product; an entry gets 2 of them, and the constant one for each
    // node.
    form.count_terms(shape_.nodes + 2);
    for (int u = 0; u < shape_.nodes; ++u) {
      for (int v = 0; v < shape_.nodes && z[u] != 0; ++v) form.add(u, v, -z[u] * row.given->weights[v]);
    }
  }
}

void SdpRows::add_equations(SignForm& form, std::span<double> diagonal) const {
  for (const Own& row : rows_) {
    if (row.prices.of_equation.empty()) continue;
    const std::vector<double>& weights = row.given->weights;
    const double stiffness = proof_stiffness * scale_ / (row.length * row.length + weights[0] * weights[0]);
    // A term is two products; an entry gets 1 of them, and the constant one for each node. Any diagonal is valid.
    form.count_terms(shape_.nodes + 2);
    for (int u = 0; u < shape_.nodes; ++u) {
      diagonal[u] += stiffness * weights[u] * weights[u];
      for (int v = 0; v <= u && weights[u] != 0; ++v)
        form.add(u, v, (u == v ? 1 : 2) * stiffness * weights[u] * weights[v]);
    }
  }
}

}  // namespace copic
