// Tabu search for the Koopmans–Beckmann quadratic assignment problem, after Taillard. The change of every swap is
// kept up to date in O(n²) vector operations per move, on 32-bit integers; data that does not fit is scaled.
#include <cmath>
#include <limits>
#include <utility>

#include "analysis/outliers.hpp"
#include "kernels/kernels.hpp"
#include "search/search.hpp"

namespace copic {
namespace {

class Square {
 public:
  explicit Square(int n) : width_(kernels::padded<std::int32_t>(n)), cells_(std::size_t{1} * n * width_) {}
  std::int32_t* operator[](int i) { return &cells_[std::size_t{1} * i * width_]; }
  const std::int32_t* operator[](int i) const { return &cells_[std::size_t{1} * i * width_]; }
  int width() const { return width_; }

 private:
  int width_;
  std::vector<std::int32_t> cells_;
};

bool is_symmetric(const Matrix& matrix) {
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < i; ++j) {
      if (matrix(i, j) != matrix(j, i)) return false;
    }
  }
  return true;
}

/// An entry that outweighs its whole row many times over decides as much when it is lowered to this.
Matrix without_outliers(Matrix matrix) {
  constexpr double rows_outweighed = 64;
  const double most = rows_outweighed * matrix.rows() * typical_size({matrix.values().begin(), matrix.values().end()});
  for (int i = 0; i < matrix.rows(); ++i) {
    for (double& value : matrix.row(i)) value = std::clamp(value, -most, most);
  }
  return matrix;
}

/// Up to a constant, unit · objective = Σᵢ linear[i][p(i)] + Σ over terms Σ_{i<j} a[i][j] · b[p(i)][p(j)],
/// where a term's matrices are both symmetric or both antisymmetric.
struct SwapCosts {
  struct Term {
    Square a;
    Square b;
  };

  SwapCosts(const Instance& instance, const Kronecker& given) : n(given.left.rows()), linear(n) {
    const Kronecker q{without_outliers(given.left), without_outliers(given.right)};
    const double pairs = mass_of(q.left.values()).largest() * mass_of(q.right.values()).largest();
    const double most_linear = pairs > 0 ? 8.0 * n * std::max(pairs, typical_size(instance.x().cost)) : infinity;
    rough = !std::ranges::equal(q.left.values(), given.left.values()) ||
            !std::ranges::equal(q.right.values(), given.right.values()) ||
            mass_of(instance.x().cost).largest() > most_linear;
    const auto part = [](const Matrix& m, int i, int j, int sign) { return i == j ? 0 : m(i, j) + sign * m(j, i); };
    const auto linear_cost = [&](int i, int k) {
      return std::clamp(instance.x().cost[i * n + k], -most_linear, most_linear) + q.left(i, i) * q.right(k, k);
    };
    double heaviest_row = 0;
    double largest_linear = 0;
    for (int i = 0; i < n; ++i) {
      double row = 0;
      for (int j = 0; j < n; ++j) {
        row += std::abs(q.left(i, j)) + std::abs(q.left(j, i));
        largest_linear = std::max(largest_linear, std::abs(linear_cost(i, j)));
      }
      heaviest_row = std::max(heaviest_row, row);
    }
    // A swap's change is at most about 16 times this.
    const double largest_b = mass_of(q.right.values()).largest();
    const double reach = heaviest_row * largest_b + largest_linear;
    const bool fits = instance.numbers().integral && reach < 0x1p26 && std::max(heaviest_row, largest_b) < 0x1p26;
    const double product = fits || reach == 0 ? 1 : 0x1p25 / reach;
    const bool quadratic = heaviest_row * largest_b > 0;
    const double b_scale = !quadratic ? 0 : fits ? 1 : std::sqrt(product * heaviest_row / n / largest_b);
    const double a_scale = quadratic ? product / b_scale : 0;
    unit = 2 * product;
    const auto whole = [](double value) { return static_cast<std::int32_t>(std::lround(value)); };
    for (const int sign : {1, -1}) {
      if (sign < 0 && (is_symmetric(q.left) || is_symmetric(q.right))) break;
      Term& term = terms.emplace_back(Term{Square(n), Square(n)});
      for (int i = 0; i < n; ++i) {
        for (int j = 0; j < n; ++j) {
          term.a[i][j] = whole(a_scale * part(q.left, i, j, sign));
          term.b[i][j] = whole(b_scale * part(q.right, i, j, sign));
          linear[i][j] = whole(unit * linear_cost(i, j));
        }
      }
    }
    // Sparse rows agree for long, so their moments are compared first.
    std::vector<std::int64_t> moment(n);
    for (int i = 0; i < n; ++i) {
      for (int k = 0; k < n; ++k) moment[i] += std::int64_t{k} * terms[0].a[i][k];
    }
    const auto may_be_twins = [&](int i, int j) {
      return moment[i] - moment[j] == std::int64_t{j - i} * terms[0].a[j][i];
    };
    for (int i = 0; i < n; ++i) {
      int first = 0;
      while (first < i && (twin[first] != first || !may_be_twins(first, i) || !are_twins(first, i))) ++first;
      twin.push_back(first);
    }
  }

  bool are_twins(int i, int j) const {
    for (int k = 0; k < n; ++k) {
      const auto differs = [&](const Term& term) { return k != i && k != j && term.a[i][k] != term.a[j][k]; };
      if (linear[i][k] != linear[j][k] || std::any_of(terms.begin(), terms.end(), differs)) return false;
    }
    return terms.size() == 1 || terms[1].a[i][j] == 0;
  }

  int n;
  Square linear;
  std::vector<Term> terms;
  /// For each item, the first one that it can trade places with at no cost. Twins share their tabus.
  std::vector<int> twin;
  double unit = 1;
  bool rough = false;
};

class SwapTabu final : public Walker {
 public:
  SwapTabu(Instance instance, std::shared_ptr<const SwapCosts> costs, Random& random, Meter& meter)
      : instance_(std::move(instance)),
        costs_(std::move(costs)),
        n_(costs_->n),
        random_(random),
        meter_(meter),
        placed_(n_),
        change_(n_),
        free_from_(n_),
        place_(n_),
        left_(placed_.width()),
        right_(placed_.width()),
        permuted_(placed_.width()),
        least_(n_) {}

  void begin(const Member& x, double effort, bool /*bred*/) override {
    for (const int e : x) place_[e / n_] = e % n_;
    placed_ = costs_->linear;
    free_from_ = Square(n_);
    for (const auto& term : costs_->terms) {
      for (int j = 0; j < n_; ++j) {
        meter_.tick(n_ * n_ / 16 + 10);
        kernels_.add_outer(placed_[0], term.a[j], term.b[place_[j]], n_, placed_.width());
      }
    }
    meter_.tick(std::int64_t{10} * n_ * n_);
    for (int i = 0; i < n_; ++i) {
      for (int j = 0; j < i; ++j) change_[i][j] = change_of(i, j);
      least_[i] = std::numeric_limits<std::int32_t>::min();
    }
    start_value_ = best_value_ = instance_.objective(x, x);
    best_place_ = place_;
    total_ = best_total_ = 0;
    now_ = improved_at_ = 0;
    patience_ = static_cast<int>(std::min(effort * 4 * n_, 1e7));
    // Rugged instances want short tenures and structured ones long tenures, so walks try both.
    tenure_ = std::max(3, static_cast<int>(n_ * std::exp2(0.5 - 3.5 * random_.unit())));
  }

  bool advance() override {
    meter_.tick(length(costs_->terms) * (n_ * n_ / 12 + 14 * n_));
    ++now_;
    const auto [r, s] = best_swap();
    if (r >= 0) apply(r, s);
    if (total_ < best_total_) {
      best_total_ = total_;
      best_value_ = start_value_ + static_cast<double>(total_) / costs_->unit;
      best_place_ = place_;
      improved_at_ = now_;
    }
    return now_ - improved_at_ < patience_ && now_ < 100 * patience_;
  }

  bool is_rough() const override { return costs_->rough; }

  Solution best() const override {
    // Twins take their places in order, so that equal solutions look equal.
    std::vector<int> items = indices(n_);
    std::vector<int> by_place = items;
    const auto& twin = costs_->twin;
    std::sort(items.begin(), items.end(), [&](int a, int b) { return std::pair(twin[a], a) < std::pair(twin[b], b); });
    std::sort(by_place.begin(), by_place.end(),
              [&](int a, int b) { return std::pair(twin[a], best_place_[a]) < std::pair(twin[b], best_place_[b]); });
    Member x(n_);
    for (int k = 0; k < n_; ++k) x[k] = items[k] * n_ + best_place_[by_place[k]];
    return {x, x};
  }

 private:
  std::int32_t change_of(int i, int j) const {
    const int k = place_[i];
    const int l = place_[j];
    const auto& pair = costs_->terms[0];
    return placed_[i][l] - placed_[i][k] + placed_[j][k] - placed_[j][l] + 2 * pair.a[i][j] * pair.b[k][l];
  }

  /// A swap is tabu if it returns either item to a place that it left lately. One that changes nothing is skipped.
  std::pair<int, int> best_swap() const {
    std::pair<int, int> chosen{-1, -1};
    std::int32_t least = std::numeric_limits<std::int32_t>::max();
    const std::vector<int>& twin = costs_->twin;
    const auto scan = [&](int i) {
      const std::int32_t* row = change_[i];
      for (int j = 0; j < i; ++j) {
        if (row[j] >= least || (row[j] == 0 && (now_ + i + j) % 8 != 0)) continue;
        if (twin[i] == twin[j]) continue;
        const bool tabu = free_from_[twin[i]][place_[j]] > now_ || free_from_[twin[j]][place_[i]] > now_;
        if (!tabu || total_ + row[j] < best_total_) {
          least = row[j];
          chosen = {i, j};
        }
      }
    };
    const int first = static_cast<int>(std::min_element(least_.begin(), least_.end()) - least_.begin());
    scan(first);
    for (int i = 1; i < n_; ++i) {
      if (least_[i] < least && i != first) scan(i);
    }
    return chosen;
  }

  void apply(int r, int s) {
    total_ += change_[r][s];
    for (const int i : {r, s}) free_from_[costs_->twin[i]][place_[i]] = now_ + 1 + random_.below(tenure_);
    std::swap(place_[r], place_[s]);
    for (const auto& term : costs_->terms) {
      for (int i = 0; i < n_; ++i) {
        left_[i] = term.a[r][i] - term.a[s][i];
        right_[i] = term.b[place_[r]][i] - term.b[place_[s]][i];
      }
      kernels_.add_outer(placed_[0], left_.data(), right_.data(), n_, placed_.width());
      for (int i = 0; i < n_; ++i) permuted_[i] = -right_[place_[i]];
      kernels_.add_differences(change_[0], left_.data(), permuted_.data(), n_, placed_.width(), least_.data());
    }
    for (const int moved : {r, s}) {
      for (int other = 0; other < n_; ++other) {
        if (other == moved) continue;
        const int i = std::max(moved, other);
        const std::int32_t change = change_[i][std::min(moved, other)] = change_of(moved, other);
        least_[i] = std::min(least_[i], change);
      }
    }
  }

  Instance instance_;
  std::shared_ptr<const SwapCosts> costs_;
  const kernels::SearchKernels kernels_ = kernels::search_kernels();
  const int n_;
  Random& random_;
  Meter& meter_;
  Square placed_;  // What item i would cost at place k, with all items where they are.
  Square change_;  // Of swapping items i > j.
  Square free_from_;
  std::vector<int> place_;
  std::vector<int> best_place_;
  std::vector<std::int32_t> left_;
  std::vector<std::int32_t> right_;
  std::vector<std::int32_t> permuted_;
  std::vector<std::int32_t> least_;  // At most the least change in each row.
  double start_value_ = 0;
  std::int64_t total_ = 0;
  std::int64_t best_total_ = 0;
  int now_ = 0;
  int improved_at_ = 0;
  int patience_ = 0;
  int tenure_ = 0;
};

}  // namespace

WalkerFactory swap_tabu(const Instance& instance) {
  const Kronecker* q = koopmans_beckmann(instance);
  if (!q || instance.x().has_fixings() || q->left.rows() < 3) return {};
  return [instance, costs = std::make_shared<const SwapCosts>(instance, *q)](Random& random, Meter& meter) {
    return std::make_unique<SwapTabu>(instance, costs, random, meter);
  };
}

}  // namespace copic
