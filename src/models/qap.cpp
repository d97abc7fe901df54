// The quadratic assignment problem, from QAPLIB files: minimise Σ A[i][j] · B[p(i)][p(j)] over permutations p.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr int largest_size = 10'000;

Solution as_solution(const std::vector<int>& permutation) {
  Member x;
  for (int i = 0; i < length(permutation); ++i) x.push_back(i * length(permutation) + permutation[i]);
  return {x, x};
}

std::vector<int> as_permutation(const Solution& solution) {
  std::vector<int> permutation;
  for (const int e : solution.x) permutation.push_back(e % length(solution.x));
  return permutation;
}

double cost_of(const Kronecker& q, const std::vector<int>& p) {
  double total = 0;
  for (int i = 0; i < length(p); ++i) {
    for (int j = 0; j < length(p); ++j) total += q.left(i, j) * q.right(p[i], p[j]);
  }
  return total;
}

class QapModel final : public Model {
 public:
  QapModel() : Model("qap") {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    json.field("permutation", as_permutation(solution));
    const auto& shape = std::get<Assignment>(problem.x.family);
    if (!shape.row_names.empty() || !shape.column_names.empty()) write_pairs(json.key("places"), problem.x, solution.x);
  }
  std::string side_name(int /*side*/) const override { return "Places"; }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    if (!std::get<Assignment>(problem.x.family).row_names.empty()) return Model::describe(problem, solution);
    Listing listing{"Permutation (the place of each item, counted from 0)", {}, " "};
    for (const int place : as_permutation(solution)) listing.items.push_back(std::to_string(place));
    return {listing};
  }

  /// A .sln file: n, the value, and a permutation from 0 or from 1. Some list the inverse, which the value reveals.
  std::optional<Claim> read_solution(const Problem& problem, const Source& source) const override {
    const auto& q = std::get<Kronecker>(problem.interaction);
    const int n = q.left.rows();
    NumberReader reader(source);
    const int size = reader.integer("the size", 0, largest_size);
    if (size != n) reader.fail(fmt::format("the solution has size {}, but the instance has size {}", size, n));
    const double value = reader.number("the value");
    std::vector<int> permutation(n);
    for (int& place : permutation) place = reader.integer("a place of the permutation", 0, n);
    if (!reader.at_end()) reader.fail(fmt::format("more than {} places follow the value", n));
    const int base = std::count(permutation.begin(), permutation.end(), 0) > 0 ? 0 : 1;
    std::vector<int> inverse(n, -1);
    for (int i = 0; i < n; ++i) {
      const int place = permutation[i] -= base;
      if (place == n || inverse[place] >= 0)
        source.fail(fmt::format("the places are not a permutation: {} is out of range or repeated", place + base));
      inverse[place] = i;
    }
    const bool inverted = cost_of(q, permutation) != value && cost_of(q, inverse) == value;
    return Claim{as_solution(inverted ? inverse : permutation), value};
  }
};

}  // namespace

Kronecker read_qaplib(const Source& source) {
  NumberReader reader(source);
  const int n = reader.integer("the size n", 1, largest_size);
  const std::int64_t wanted = std::int64_t{2} * n * n;
  std::int64_t count = reader.count_remaining();
  // Some files give a known value beside n, or after B.
  NumberReader ahead = reader;
  int beside = 0;
  for (; beside < 3 && ahead.line_continues(); ++beside) ahead.number("a number");
  if (beside > 0 && beside < 3 && (count > wanted || n > 2)) {
    reader.skip_line();
    count -= beside;
  }
  if (count != wanted && count != wanted + 1) {
    source.fail(fmt::format("n is {}, so two matrices of {} numbers each should follow, but there are {} numbers", n,
                            n * n, count));
  }
  Kronecker q{Matrix::zeros(n, n), Matrix::zeros(n, n)};
  for (Matrix* matrix : {&q.left, &q.right}) {
    for (int i = 0; i < n; ++i) {
      for (double& value : matrix->row(i)) value = reader.number("an entry of a matrix");
    }
  }
  if (count > wanted && reader.line_continues()) reader.fail("there is one number more than two matrices hold");
  return q;
}

Input models::qap(const Table& flow, const Table& distance) {
  std::array tables{flow, distance};
  for (Table& table : tables) require_usable(table), align_columns(table);
  const int n = flow.rows;
  if (flow.columns != n || distance.rows != n || distance.columns != n)
    throw InputError("the two matrices must be square and of one size");
  return {{.x = {Assignment{n, n, flow.row_names, distance.row_names}},
           .interaction = Kronecker{dense_values(tables[0]), dense_values(tables[1])}},
          std::make_shared<QapModel>()};
}

Input read_qap(const Source& source, const ReadOptions& /*options*/) {
  Kronecker q = read_qaplib(source);
  const std::array tables{table_of(std::move(q.left)), table_of(std::move(q.right))};
  show_tables(source, tables);
  return naming(source, [&] { return models::qap(tables[0], tables[1]); });
}

}  // namespace copic
