// Matches two large sparse graphs. Nodes start out as alike as their degrees are. In each round a pair of nodes gets
// the votes of its pairs of neighbours, A·P·B, less what chance would give it, and Sinkhorn's scaling makes a soft
// assignment P of their exponentials. A round takes nodes × edges steps, where mirror descent takes nodes³.
#include <cmath>

#include "search/starts.hpp"

namespace copic {
namespace {

/// Below this many nodes, or above this share of all edges, mirror descent is quick enough.
constexpr int fewest_voting_nodes = 200;
constexpr double densest_voting_graph = 0.05;
/// The weights of the squared difference between the roots of two degrees, and of one edge's vote.
constexpr float degree_weight = 3;
constexpr float vote_weight = 4;
constexpr int most_voting_rounds = 20;
/// A round that adds less than this share to the weight of the matched edges is the last.
constexpr double least_voting_gain = 0.003;
constexpr int scalings_per_round = 4;

/// Undirected, with weights whose mean size is 1.
struct VotingGraph {
  struct Neighbour {
    int node;
    float weight;
  };

  VotingGraph(const Matrix& matrix, Meter& meter) : neighbours(matrix.rows()), roots(matrix.rows()) {
    double total = 0;
    for (int u = 0; u < matrix.rows(); ++u) {
      meter.tick(matrix.rows());
      for (int v = 0; v < matrix.rows(); ++v) total += u == v ? 0 : std::abs(matrix(u, v)), arcs += matrix(u, v) != 0;
    }
    is_sparse = total > 0 && arcs <= densest_voting_graph * static_cast<double>(matrix.values().size());
    for (int u = 0; u < matrix.rows() && is_sparse; ++u) {
      meter.tick(matrix.rows());
      for (int v = 0; v < matrix.rows(); ++v) {
        if (u == v || matrix(u, v) == 0) continue;
        const auto weight = static_cast<float>(std::abs(matrix(u, v)) / total * arcs);
        neighbours[u].push_back({v, weight});
        if (matrix(v, u) == 0) neighbours[v].push_back({u, weight});
      }
    }
  }

  /// From the degrees, scaled to this mean.
  void set_roots(double mean) {
    const double scale = mean / mean_degree();
    for (int u = 0; u < length(roots); ++u) roots[u] = static_cast<float>(std::sqrt(1 + length(neighbours[u]) * scale));
  }
  /// Of the nodes that have edges.
  double mean_degree() const {
    double total = 0;
    int used = 0;
    for (const auto& own : neighbours) total += length(own), used += own.empty() ? 0 : 1;
    return total / used;
  }

  std::vector<std::vector<Neighbour>> neighbours;
  std::vector<float> roots;
  double arcs = 0;
  bool is_sparse = false;
};

class NeighbourVotes {
 public:
  NeighbourVotes(const VotingGraph& left, const VotingGraph& right, Meter& meter)
      : left_(left),
        right_(right),
        meter_(meter),
        rows_(length(left.roots)),
        columns_(length(right.roots)),
        weights_(std::size_t{1} * rows_ * columns_),
        votes_(weights_.size()) {}

  /// The column of each row.
  std::vector<int> run() && {
    std::vector<int> best;
    double most = 0;
    normalize();
    for (int round = 0; round < most_voting_rounds; ++round) {
      count_votes();
      normalize();
      std::vector<int> match = rounded();
      const double matched = weight_matched(match);
      const bool gains = matched > most * (1 + least_voting_gain);
      if (matched >= most) most = matched, best = std::move(match);
      if (!gains) break;
    }
    return best;
  }

 private:
  std::span<float> row_of(std::vector<float>& cells, int i) const {
    return std::span(cells).subspan(std::size_t{1} * i * columns_, columns_);
  }

  void count_votes() {
    std::vector<float> near(columns_);
    std::vector<float> column_sums(columns_);
    std::vector<float> row_sums(rows_);
    for (int i = 0; i < rows_; ++i) {
      meter_.tick(static_cast<std::int64_t>(right_.arcs) +
                  std::int64_t{columns_} * (8 + length(left_.neighbours[i]) / 4));
      std::ranges::fill(near, 0);
      for (const auto [k, weight] : left_.neighbours[i]) {
        const std::span<const float> row = row_of(weights_, k);
        for (int l = 0; l < columns_; ++l) near[l] += weight * row[l];
      }
      const std::span<float> votes = row_of(votes_, i);
      for (int j = 0; j < columns_; ++j) {
        float sum = 0;
        for (const auto [l, weight] : right_.neighbours[j]) sum += weight * near[l];
        column_sums[j] += votes[j] = sum;
      }
      row_sums[i] = std::reduce(votes.begin(), votes.end());
    }
    const float total = std::reduce(row_sums.begin(), row_sums.end()) + 1e-20F;
    for (int i = 0; i < rows_; ++i) {
      const std::span<float> votes = row_of(votes_, i);
      const float share = row_sums[i] / total;
      for (int j = 0; j < columns_; ++j) votes[j] -= share * column_sums[j];
    }
  }

  /// Rows add up to 1, and columns to about 1 at most. A row without edges takes no part.
  void normalize() {
    constexpr float lowest_exponent = -25;
    std::vector<float> scales(columns_, 1);
    std::vector<float> sums(columns_);
    for (int pass = 0; pass <= scalings_per_round; ++pass) {
      for (int i = 0; i < rows_; ++i) {
        if (left_.neighbours[i].empty()) continue;
        meter_.tick(std::int64_t{columns_} * (pass == 0 ? 6 : 1));
        const std::span<float> row = row_of(weights_, i);
        if (pass == 0) {
          const std::span<const float> votes = row_of(votes_, i);
          for (int j = 0; j < columns_; ++j) {
            const float apart = left_.roots[i] - right_.roots[j];
            row[j] = vote_weight * votes[j] - degree_weight * apart * apart;
          }
          const float highest = std::ranges::max(row);
          for (float& value : row) value = std::exp(std::max(value - highest, lowest_exponent));
        }
        const float factor = 1 / std::transform_reduce(row.begin(), row.end(), scales.begin(), 0.0F);
        for (int j = 0; j < columns_; ++j) sums[j] += row[j] * scales[j] * factor;
        for (int j = 0; j < columns_ && pass == scalings_per_round; ++j) row[j] *= scales[j] * factor;
      }
      for (int j = 0; j < columns_; ++j)
        scales[j] = std::clamp(scales[j] / (std::exchange(sums[j], 0) + 1e-20F), 1e-9F, 1.0F);
    }
  }

  /// The surest rows choose first.
  std::vector<int> rounded() {
    std::vector<float> sureness(rows_);
    for (int i = 0; i < rows_; ++i) sureness[i] = std::ranges::max(row_of(weights_, i));
    std::vector<int> order = indices(rows_);
    std::ranges::stable_sort(order, std::greater(), [&](int i) { return sureness[i]; });
    std::vector<int> unused = indices(columns_);
    std::vector<int> match(rows_);
    for (const int i : order) {
      meter_.tick(3 * columns_);
      const std::span<const float> row = row_of(weights_, i);
      const auto best = std::ranges::max_element(unused, {}, [&](int j) { return row[j]; });
      match[i] = *best;
      unused.erase(best);
    }
    return match;
  }
  double weight_matched(const std::vector<int>& match) const {
    std::vector<float> to(columns_);
    double total = 0;
    for (int i = 0; i < rows_; ++i) {
      for (const auto [l, weight] : right_.neighbours[match[i]]) to[l] = weight;
      for (const auto [k, weight] : left_.neighbours[i]) total += weight * to[match[k]];
      for (const auto [l, weight] : right_.neighbours[match[i]]) to[l] = 0;
    }
    return total;
  }

  const VotingGraph& left_;
  const VotingGraph& right_;
  Meter& meter_;
  int rows_;
  int columns_;
  std::vector<float> weights_;
  std::vector<float> votes_;
};

}  // namespace

void offer_graph_match(const Instance& instance, Run& run, Meter& meter) {
  const auto* coupling = dynamic_cast<const KroneckerCoupling*>(&instance.q());
  const auto* shape = instance.x().system->as<Assignment>();
  if (!coupling || !shape || !instance.tied() || instance.q_mass().positive > 0 || instance.x().has_fixings()) return;
  const auto& [a, b] = coupling->parts();
  if (shape->rows < fewest_voting_nodes || shape->rows > shape->columns || a.rows() != shape->rows ||
      a.columns() != shape->rows)
    return;
  VotingGraph left(a, meter);
  VotingGraph right(b, meter);
  if (!left.is_sparse || !right.is_sparse) return;
  const double mean_degree = std::max(left.mean_degree(), right.mean_degree());
  left.set_roots(mean_degree), right.set_roots(mean_degree);
  Member x = NeighbourVotes(left, right, meter).run();
  for (int i = 0; i < length(x); ++i) x[i] += i * shape->columns;
  if (!x.empty()) run.offer(instance, x, x);
}

}  // namespace copic
