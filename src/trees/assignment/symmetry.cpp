#include "trees/assignment/symmetry.hpp"

#include <algorithm>
#include <map>

namespace copic {
namespace {

/// Backtracking over the images of the indices, within classes that look alike.
class Renumbering {
 public:
  Renumbering(const Matrix& matrix, Elements fixed) : matrix_(matrix), n_(matrix.rows()) {
    const auto is_fixed = indicator(n_, fixed);
    std::map<std::vector<double>, int> classes;
    for (int v = 0; v < n_; ++v) {
      std::vector<double> look(matrix.row(v).begin(), matrix.row(v).end());
      std::sort(look.begin(), look.end());
      look.push_back(matrix(v, v));
      look.push_back(is_fixed[v] ? v : -1.0);
      for (const int f : fixed) {
        look.push_back(matrix(v, f));
        look.push_back(matrix(f, v));
      }
      class_of_.push_back(classes.emplace(std::move(look), v).first->second);
    }
  }

  bool exists(int from, int to, Meter& meter) {
    if (class_of_[from] != class_of_[to]) return false;
    order_ = indices(n_);
    std::swap(order_[0], order_[from]);
    image_.assign(n_, -1);
    taken_.assign(n_, 0);
    tries_left_ = 20 * n_;
    meter.tick(10 * n_ * n_);
    return place(0, to);
  }

  const std::vector<int>& image() const { return image_; }

 private:
  bool place(int depth, int image) {
    const int v = order_[depth];
    if (taken_[image] || class_of_[image] != class_of_[v] || --tries_left_ < 0) return false;
    for (int k = 0; k < depth; ++k) {
      const int u = order_[k];
      if (matrix_(u, v) != matrix_(image_[u], image) || matrix_(v, u) != matrix_(image, image_[u])) return false;
    }
    image_[v] = image;
    if (depth + 1 == n_) return true;
    taken_[image] = 1;
    // Most symmetries move few indices, so each tries to stay first.
    for (int shift = 0; shift < n_; ++shift) {
      if (place(depth + 1, (order_[depth + 1] + shift) % n_)) return true;
    }
    taken_[image] = 0;
    return false;
  }

  const Matrix& matrix_;
  int n_;
  std::vector<int> class_of_;
  std::vector<int> order_;
  std::vector<int> image_;
  std::vector<char> taken_;
  int tries_left_ = 0;
};

}  // namespace

std::vector<int> orbits(const Matrix& matrix, Elements fixed, Meter& meter) {
  meter.tick(30 * std::ssize(matrix.values()));
  Renumbering search(matrix, fixed);
  std::vector<int> first = indices(matrix.rows());
  for (int v = 0; v < length(first); ++v) {
    for (int u = 0; u < v && first[v] == v; ++u) {
      if (first[u] == u && search.exists(v, u, meter)) first[v] = u;
    }
  }
  return first;
}

std::vector<int> renumbering(const Matrix& matrix, Elements fixed, int from, int to, Meter& meter) {
  Renumbering search(matrix, fixed);
  return search.exists(from, to, meter) ? search.image() : indices(matrix.rows());
}

}  // namespace copic
