#include "bounds/dnn/product_separation.hpp"

#include <cmath>

#include "bounds/dnn/knapsack_cuts.hpp"
#include "kernels/sdp_kernels.hpp"

namespace copic {
namespace {

/// Of each kind, for each variable.
constexpr int new_cuts = 4;
/// The distance from the lifted matrix to a cut that is worth having.
constexpr float least_depth = 2e-3F;
/// A triangle's violation in signs is about so many times its depth.
constexpr float triangle_scale = 16;
/// A knapsack is looked at beside variables with this mean, if they leave it less room than this part of its heaviest
/// item. Its cuts must be this deep for the point that the variable stands for.
constexpr float least_given = 0.02F;
constexpr double tight_room = 0.25;
constexpr float least_knapsack_depth = 0.02F;

/// Not negative where the row keeps its upper limit, or with the sign −1 its lower.
PlaceForm room_in(const LiftedRow& row, double sign) {
  PlaceForm form{{0, sign > 0 ? row.upper : -row.lower}};
  for (const auto [place, weight] : row.terms) form.push_back({place, -sign * weight});
  return form;
}

class ProductSeparation {
 public:
  ProductSeparation(const DnnProblem& problem, const Lines& lifted, int stride, ProductPool& pool, Meter& meter)
      : problem_(problem),
        size_(problem.binaries()),
        lifted_(lifted),
        stride_(stride),
        pool_(pool),
        meter_(meter),
        knapsacks_(meter) {}

  int run() {
    for (const LiftedRow& row : problem_.rows) try_two_sums(row);
    keep_deepest(length(found_));
    for (const LiftedRow& row : problem_.rows) {
      for (const double sign : {1, -1}) {
        if (row.lower == row.upper || std::isinf(sign > 0 ? row.upper : row.lower)) continue;
        try_row(room_in(row, sign));
      }
    }
    keep_deepest(new_cuts * size_);
    for (const LiftedRow& row : problem_.rows) {
      const auto is_unit = [](const Term& term) { return std::abs(term.weight) == 1; };
      if (!row.is_whole || std::ranges::all_of(row.terms, is_unit)) continue;
      if (row.upper < infinity) try_knapsack(room_in(row, 1));
      if (row.lower > -infinity) try_knapsack(room_in(row, -1));
    }
    keep_deepest(new_cuts * size_);
    add_triangles(new_cuts * size_);
    return added_;
  }

 private:
  struct Found {
    float depth;
    PlaceForm left;
    PlaceForm right;
    bool is_tight = false;
  };

  float at(int i, int j) const { return lifted_[i * stride_ + j]; }

  void add(Found found) {
    for (PlaceForm* form : {&found.left, &found.right}) {
      std::erase_if(*form, [](const Term& term) { return term.weight == 0; });
      for (Term& term : *form) term.element = term.element == 0 ? -1 : problem_.open[term.element - 1];
    }
    ProductCut cut{std::move(found.left), std::move(found.right), found.is_tight};
    added_ += pool_.add({std::make_shared<const ProductCut>(std::move(cut))}) ? 1 : 0;
  }
  void keep_deepest(int most) {
    std::ranges::stable_sort(found_, std::greater(), &Found::depth);
    const int enough = added_ + most;
    for (std::size_t k = 0; k < found_.size() && added_ < enough; ++k) add(std::move(found_[k]));
    found_.clear();
  }

  void try_two_sums(const LiftedRow& row) {
    LiftedRow range{row.terms, 0, 0};
    for (const Term& term : row.terms) (term.weight < 0 ? range.lower : range.upper) += term.weight;
    range.lower = std::max(range.lower, row.lower);
    range.upper = std::min(range.upper, row.upper);
    if (!row.is_whole || range.upper - range.lower != 1) return;
    Found found{0, room_in(range, 1), room_in(range, -1), true};
    meter_.tick(100 + 2 * length(found.left) * length(found.right));
    double value = 0;
    for (const auto [i, a] : found.left) {
      for (const auto [j, b] : found.right) value += a * b * at(i, j);
    }
    found.depth = static_cast<float>(std::abs(value)) / static_cast<float>(row.terms.size());
    if (found.depth > least_depth) found_.push_back(std::move(found));
  }

  /// Sets `products_` to those of the form with each place.
  void multiply(const PlaceForm& form) {
    meter_.tick(50 + size_ * (4 + length(form)) / 4);
    products_.assign(size_, 0);
    for (const auto [i, weight] : form) {
      const float* row = &lifted_[i * stride_];
      for (int j = 0; j < size_; ++j) products_[j] += static_cast<float>(weight) * row[j];
    }
  }

  void try_row(const PlaceForm& room) {
    multiply(room);
    double squares = 0;
    for (const Term& term : room) squares += term.weight * term.weight;
    const auto norm = static_cast<float>(std::sqrt(squares));
    // A row keeps only its share of the places, so that many rows take little memory.
    std::vector<std::pair<float, int>> violated;
    for (int j = 1; j < size_; ++j) {
      if (const float depth = -products_[j] / norm; depth > least_depth) violated.emplace_back(depth, j);
      if (const float depth = (products_[j] - products_[0]) / norm; depth > least_depth)
        violated.emplace_back(depth, -j);
    }
    const int most = std::min(length(violated), 1 + 8 * size_ / length(problem_.rows));
    std::partial_sort(violated.begin(), violated.begin() + most, violated.end(), std::greater());
    for (const auto& [depth, j] : std::span(violated).first(most))
      found_.push_back({depth, j > 0 ? PlaceForm{{j, 1}} : PlaceForm{{0, 1}, {-j, -1}}, room});
  }

  void try_knapsack(const PlaceForm& room) {
    multiply(room);
    const auto terms = std::span(room).subspan(1);
    const double heaviest =
        std::abs(std::ranges::max(terms, {}, [](const Term& t) { return std::abs(t.weight); }).weight);
    for (int j = 0; j < size_; ++j) {
      if (at(0, j) > least_given && products_[j] < tight_room * heaviest * at(0, j)) try_knapsack_given(room, j);
    }
  }

  /// An item is a variable that takes room, or the complement of one that gives it.
  void try_knapsack_given(const PlaceForm& room, int given) {
    double capacity = 0;
    std::vector<Term> open;
    for (const auto [i, weight] : room) {
      const bool is_in = i == 0 || i == given;
      if (!is_in && problem_.cost(i, given) == infinity) continue;
      if (is_in || weight > 0) capacity += weight;
      if (!is_in) open.push_back({i, weight});
    }
    std::erase_if(open, [&](const Term& term) { return std::abs(term.weight) > capacity; });
    // Weights that are divided and rounded down keep every packing.
    const double unit =
        std::exp2(std::max(0, std::ilogb(std::max(1.0, capacity) / KnapsackSeparator::largest_capacity) + 1));
    std::vector<KnapsackItem> items;
    for (const auto [i, weight] : open) {
      const float share = std::clamp(at(given, i) / at(0, given), 0.0F, 1.0F);
      items.push_back({static_cast<float>(std::floor(std::abs(weight) / unit)), weight < 0 ? share : 1 - share});
    }
    if (items.size() < 2) return;
    const auto cut = knapsacks_.separate(items, static_cast<float>(std::floor(capacity / unit)),
                                         std::max(least_knapsack_depth, least_depth / at(0, given)));
    if (!cut) return;
    PlaceForm form{{0, 1.0 * cut->limit}};
    for (int k = 0; k < length(open); ++k) {
      if (open[k].weight > 0) form[0].weight -= cut->profits[k];
      form.push_back({open[k].element, std::copysign(cut->profits[k], open[k].weight)});
    }
    found_.push_back({cut->depth * at(0, given), {{given, 1}}, std::move(form)});
  }

  /// With signs s = 2x − 1, a triangle says |b·s| ≥ 1 for three of them.
  void add_triangles(int most) {
    const std::int64_t pairs = std::int64_t{size_} * size_ / 2;
    meter_.tick(pairs * (16 + size_ / 20));
    Lines gram;
    gram.assign(std::size_t{1} * size_ * stride_);
    for (int i = 0; i < size_; ++i) {
      for (int j = 0; j < size_; ++j) gram[i * stride_ + j] = 4 * at(i, j) - 2 * (at(0, i) + at(0, j)) + 1;
    }
    std::vector<kernels::Triangle> triangles(pairs);
    triangles.resize(kernels::sdp_kernels(kernels::highest_rank)
                         .find_triangles(gram.data(), size_, stride_, triangle_scale * least_depth, triangles.data()));
    most = std::min(most, length(triangles));
    std::partial_sort(triangles.begin(), triangles.begin() + most, triangles.end(),
                      [](const auto& a, const auto& b) { return a.violation > b.violation; });
    const auto product = [&](int u, int v) { return gram[u * stride_ + v]; };
    for (const auto [violation, i, j, k] : std::span(triangles).first(most)) {
      if (k >= size_) continue;
      const float alike = std::abs(product(i, k) + product(j, k)) - product(i, j);
      const float second = alike > std::abs(product(i, k) - product(j, k)) + product(i, j) ? 1 : -1;
      const float third = product(i, k) + second * product(j, k) > 0 ? -1 : 1;
      // These are (b·s − 1) / 2 and (b·s + 1) / 2.
      PlaceForm left{{0, -(2.0 + second + third) / 2}, {i, 1}, {j, second}, {k, third}};
      PlaceForm right = left;
      ++right[0].weight;
      add({violation, std::move(left), std::move(right)});
    }
  }

  const DnnProblem& problem_;
  int size_;
  const Lines& lifted_;
  int stride_;
  ProductPool& pool_;
  Meter& meter_;
  KnapsackSeparator knapsacks_;
  std::vector<float> products_;
  std::vector<Found> found_;
  int added_ = 0;
};

}  // namespace

int separate_products(const DnnProblem& problem, const Lines& lifted, int stride, ProductPool& pool, Meter& meter) {
  return ProductSeparation(problem, lifted, stride, pool, meter).run();
}

}  // namespace copic
