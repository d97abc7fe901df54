// A tied assignment that is not square gets items that cost nothing, until it is. The bounds and the search for
// quadratic assignment then apply.
#include "core/grid.hpp"
#include "presolve/rule.hpp"

namespace copic {
namespace {

/// With fewer members than this, listing them is as quick; with more places for each item, the added ones dominate.
constexpr double fewest_bits = 12;
constexpr int most_places_per_item = 2;
/// Other forms than Kronecker's gain only from the assignment tree.
constexpr int largest_in_any_form = 32;
/// Where several solutions are wanted, each is found once for every order of the added items.
constexpr int most_added_if_ranked = 4;

class Padding {
 public:
  explicit Padding(const Assignment& shape) : rows_(shape.rows), columns_(shape.columns), n_(Grid(shape).slots) {}

  int size() const { return n_ * n_; }
  int cell(int old) const { return old / columns_ * n_ + old % columns_; }
  Member cells(Member old) const {
    for (int& e : old) e = cell(e);
    return old;
  }
  std::vector<double> spread(Costs old) const {
    std::vector<double> values(size());
    for (int e = 0; e < std::min(length(old), rows_ * columns_); ++e) values[cell(e)] = old[e];
    return values;
  }

  Member completed(const Member& old) const {
    Member x = cells(old);
    std::vector<int> rows = indices(n_);
    std::vector<int> columns = rows;
    for (const int e : x) {
      std::erase(rows, e / n_);
      std::erase(columns, e % n_);
    }
    for (std::size_t k = 0; k < rows.size(); ++k) x.push_back(rows[k] * n_ + columns[k]);
    return sorted(std::move(x));
  }
  Member trimmed(const Member& x) const {
    Member old;
    for (const int e : x) {
      if (e / n_ < rows_ && e % n_ < columns_) old.push_back(e / n_ * columns_ + e % n_);
    }
    return old;
  }

  Interaction operator()(const Sparse& q) const {
    Sparse result = q;
    for (Entry& entry : result.entries) {
      entry.row = cell(entry.row);
      entry.column = cell(entry.column);
    }
    return result;
  }
  Interaction operator()(const Diagonal& q) const { return Diagonal{spread(q.values)}; }
  Interaction operator()(const Matrix& q) const { return wider(wider(q).transposed()).transposed(); }
  Interaction operator()(const Factors& q) const { return Factors{wider(q.left), wider(q.right)}; }
  Interaction operator()(const Kronecker& q) const { return Kronecker{framed(q.left), framed(q.right)}; }

 private:
  Matrix wider(const Matrix& old) const {
    Matrix result = Matrix::zeros(old.rows(), size());
    for (int i = 0; i < old.rows(); ++i) std::ranges::copy(spread(old.row(i)), result.row(i).begin());
    return result;
  }
  Matrix framed(const Matrix& old) const {
    Matrix result = Matrix::zeros(n_, n_);
    for (int i = 0; i < old.rows(); ++i) std::ranges::copy(old.row(i), result.row(i).begin());
    return result;
  }

  int rows_;
  int columns_;
  int n_;
};

}  // namespace

std::optional<Rewrite> fill_spare_places(const Problem& problem, const Instance& instance) {
  const auto* shape = instance.x().system->as<Assignment>();
  if (!shape || shape->rows == shape->columns || instance.x().system->log2_members() < fewest_bits) return std::nullopt;
  if (const auto* listed = std::get_if<Sparse>(&problem.interaction); listed && listed->parts > 1) return std::nullopt;
  const Grid grid(*shape);
  const auto* q = std::get_if<Kronecker>(&problem.interaction);
  const bool fits =
      q ? q->left.rows() == shape->rows && q->left.columns() == shape->rows : grid.slots <= largest_in_any_form;
  if (!fits || grid.slots > most_places_per_item * grid.lines) return std::nullopt;
  if (instance.solutions() > 1 && grid.slots - grid.lines > most_added_if_ranked) return std::nullopt;
  const Padding padding(*shape);
  std::vector<Constraint> constraints = problem.constraints;
  for (Constraint& row : constraints)
    row.x.elements = padding.cells(row.x.elements.empty() ? indices(length(row.x.values)) : row.x.elements);
  const auto tied = [](const Member& x) { return Solution{x, x}; };
  return Rewrite{
      .problem = {.x = {.family = Assignment{grid.slots, grid.slots},
                        .cost = padding.spread(problem.x.cost),
                        .include = padding.cells(problem.x.include),
                        .exclude = padding.cells(problem.x.exclude)},
                  .interaction = std::visit(padding, problem.interaction),
                  .offset = problem.offset,
                  .sense = problem.sense,
                  .constraints = std::move(constraints),
                  .remainders = {.x = padding.spread(problem.remainders.x), .offset = problem.remainders.offset}},
      .apply = [=](const Solution& old) { return tied(padding.completed(old.x)); },
      .undo = [=](const Solution& found) { return tied(padding.trimmed(found.x)); }};
}

}  // namespace copic
