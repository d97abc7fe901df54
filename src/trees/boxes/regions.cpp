#include "trees/boxes/regions.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <cmath>

#include "tools/spare_memory.hpp"

namespace copic {
namespace {

/// The polyhedron under the pieces, by its vertices: the double description method. Constraints 2p and 2p + 1 are the
/// box's sides in dimension p, and the pieces follow.
class Envelope {
 public:
  Envelope(const Box& box, Piece first, Meter& meter) : rank_(length(box.lower)), meter_(meter) {
    vertices_.push_back({{}, {}, {}, false});
    for (int p = 0; p < rank_; ++p) {
      const bool flat = box.lower[p] == box.upper[p];
      for (int k = 0, known = length(vertices_); k < known; ++k) {
        if (!flat) vertices_.emplace_back(Vertex(vertices_[k])).extend(box.upper[p], 2 * p + 1);
        vertices_[k].extend(box.lower[p], 2 * p);
      }
      if (flat) ++flat_sides_;
    }
    for (Vertex& vertex : vertices_) vertex.extend(value(first, vertex.point), 2 * rank_);
    pieces_.push_back(std::move(first));
  }

  void refine(const PieceOracle& oracle, double tolerance) {
    while (true) {
      const auto open =
          std::find_if(vertices_.rbegin(), vertices_.rend(), [](const Vertex& v) { return !v.confirmed; });
      if (open == vertices_.rend()) return;
      meter_.tick(500 * (rank_ + 1));
      Piece piece = oracle(Costs(open->rounded).first(rank_));
      open->confirmed = open->point[rank_] - value(piece, open->point) <= tolerance;
      if (!open->confirmed) cut(std::move(piece));
    }
  }

  /// A piece has a region of full dimension unless all its vertices lie on one other constraint.
  std::vector<PieceRegion> regions() {
    std::vector<std::vector<const Vertex*>> corners(pieces_.size());
    for (const Vertex& vertex : vertices_) {
      for (const int constraint : vertex.tight) {
        if (constraint >= 2 * rank_) corners[constraint - 2 * rank_].push_back(&vertex);
      }
    }
    std::vector<PieceRegion> result;
    for (int k = 0; k < length(pieces_); ++k) {
      if (corners[k].empty()) continue;
      std::vector<int> shared = corners[k][0]->tight;
      for (const Vertex* vertex : corners[k]) shared = common(shared, vertex->tight);
      if (length(shared) > 1 + flat_sides_) continue;
      auto& region = result.emplace_back(PieceRegion{std::move(pieces_[k]), {}});
      for (const Vertex* vertex : corners[k])
        region.vertices.emplace_back(vertex->rounded.begin(), vertex->rounded.end() - 1);
    }
    return result;
  }

 private:
  struct Vertex {
    std::vector<mpq_class> point;  // μ, then the height.
    std::vector<double> rounded;
    std::vector<int> tight;  // Ascending.
    bool confirmed;

    void extend(const mpq_class& coordinate, int constraint = -1) {
      point.push_back(coordinate);
      rounded.push_back(coordinate.get_d());
      if (constraint >= 0) tight.push_back(constraint);
    }
  };

  static std::vector<int> common(const std::vector<int>& a, const std::vector<int>& b) {
    std::vector<int> result;
    std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(result));
    return result;
  }
  mpq_class value(const Piece& piece, const std::vector<mpq_class>& point) const {
    mpq_class total = piece.constant;
    for (int p = 0; p < rank_; ++p) total += point[p] * mpq_class(piece.slope[p]);
    return total;
  }
  /// The sign of the piece's height above the vertex. Doubles settle all but the close calls: a term is truncated,
  /// which counts as 2 roundings, multiplied, and added up to rank + 1 times, and 1e-12 is 9,000 roundings.
  int side_of(const Piece& piece, const Vertex& vertex) const {
    double gap = piece.constant - vertex.rounded[rank_];
    double size = std::abs(piece.constant) + std::abs(vertex.rounded[rank_]);
    for (int p = 0; p < rank_; ++p) {
      gap += piece.slope[p] * vertex.rounded[p];
      size += std::abs(piece.slope[p] * vertex.rounded[p]);
    }
    return std::abs(gap) > 1e-12 * size ? (gap > 0 ? 1 : -1) : sgn(value(piece, vertex.point) - vertex.point[rank_]);
  }

  void cut(Piece piece) {
    const int constraint = 2 * rank_ + length(pieces_);
    std::vector<int> side;
    for (const Vertex& vertex : vertices_) side.push_back(side_of(piece, vertex));
    std::vector<Vertex> fresh;
    for (int v = 0; v < length(vertices_); ++v) {
      if (side[v] < 0) cross_edges(v, piece, side, fresh);
    }
    for (int v = length(vertices_) - 1; v >= 0; --v) {
      if (side[v] == 0) vertices_[v].tight.push_back(constraint);
      if (side[v] >= 0) continue;
      std::swap(vertices_[v], vertices_.back());
      vertices_.pop_back();
    }
    for (Vertex& vertex : fresh) vertices_.emplace_back(std::move(vertex)).tight.push_back(constraint);
    pieces_.push_back(std::move(piece));
  }

  /// The points where the piece crosses the edges at a vertex that it cuts off. Two vertices share an edge if no third
  /// lies on all the constraints that they share.
  void cross_edges(int v, const Piece& piece, const std::vector<int>& side, std::vector<Vertex>& fresh) const {
    meter_.tick(30 * length(vertices_) + 2000 * rank_ * rank_);
    if (vertices_.size() > 1000) require_spare_memory();
    const Vertex& lost = vertices_[v];

    std::vector<std::pair<int, std::vector<int>>> near;
    for (int w = 0; w < length(vertices_); ++w) {
      const auto& tight = vertices_[w].tight;
      const auto count = std::ranges::count_if(tight, [&](int c) { return std::ranges::binary_search(lost.tight, c); });
      if (w != v && count >= rank_) near.emplace_back(w, common(lost.tight, tight));
    }
    const mpq_class depth = lost.point[rank_] - value(piece, lost.point);
    for (const auto& edge : near) {
      const auto covers = [&](const auto& other) {
        return &other != &edge && std::ranges::includes(other.second, edge.second);
      };
      if (side[edge.first] <= 0 || std::any_of(near.begin(), near.end(), covers)) continue;
      const Vertex& kept = vertices_[edge.first];
      const mpq_class part = depth / (depth + value(piece, kept.point) - kept.point[rank_]);
      Vertex& crossing = fresh.emplace_back(Vertex{{}, {}, edge.second, false});
      for (int p = 0; p <= rank_; ++p) crossing.extend(lost.point[p] + part * (kept.point[p] - lost.point[p]));
    }
    // A corner of the box also has an edge straight down.
    std::vector<int> sides(lost.tight.begin(), std::lower_bound(lost.tight.begin(), lost.tight.end(), 2 * rank_));
    if (length(sides) < rank_) return;
    Vertex& below = fresh.emplace_back(Vertex{{}, {}, std::move(sides), false});
    for (int p = 0; p <= rank_; ++p) below.extend(p < rank_ ? lost.point[p] : mpq_class(lost.point[p] - depth));
  }

  int rank_;
  int flat_sides_ = 0;
  Meter& meter_;
  std::vector<Vertex> vertices_;
  std::vector<Piece> pieces_;
};

}  // namespace

std::vector<PieceRegion> find_regions(const Box& box, const PieceOracle& oracle, double tolerance, Meter& meter) {
  Envelope envelope(box, oracle(box.lower), meter);
  envelope.refine(oracle, tolerance);
  return envelope.regions();
}

void combine(Costs constant, const Matrix& rows, Costs weight, std::vector<double>& result, Meter& meter) {
  meter.tick((1 + rows.rows()) * std::ssize(constant) / 2);
  result.assign(constant.begin(), constant.end());
  for (int p = 0; p < rows.rows(); ++p) {
    const auto row = rows.row(p);
    const double factor = weight[p];
    for (std::size_t e = 0; e < row.size(); ++e) result[e] += factor * row[e];
  }
}

Piece piece_of(Costs constant, const Matrix& rows, Elements member) {
  Piece piece{sum_over(constant, member), {}, {member.begin(), member.end()}};
  for (int p = 0; p < rows.rows(); ++p) piece.slope.push_back(sum_over(rows.row(p), member));
  return piece;
}

}  // namespace copic
