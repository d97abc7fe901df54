#include <fmt/format.h>
#include <gmp.h>

#include <cmath>
#include <string_view>

#include "copic/error.hpp"
#include "copic/problem.hpp"
#include "core/rows.hpp"
#include "core/size_limits.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// Checks fields below one key, such as "x" or "interaction".
class Checker {
 public:
  Checker(std::string key, Sense sense)
      : key_(std::move(key)), forbidden_(sense == Sense::minimize ? infinity : -infinity) {}

  [[noreturn]] void fail(std::string_view field, std::string_view cause) const {
    throw InputError(fmt::format("{}.{}: {}", key_, field, cause));
  }
  Checker below(std::string_view field) const {
    Checker inner = *this;
    inner.key_ += fmt::format(".{}", field);
    return inner;
  }
  void count(std::string_view field, std::int64_t value) const {
    if (value < 0) fail(field, fmt::format("{} is negative", value));
    if (value > max_elements) fail(field, fmt::format("{} is above the limit of {}", value, max_elements));
  }
  void same_length(std::string_view field, std::int64_t given, std::int64_t wanted, std::string_view what) const {
    if (given != wanted) fail(field, fmt::format("length {}, but there are {} {}", given, wanted, what));
  }
  /// `field` makes the name only on failure, since this is called for every index.
  template <class Name>
  void index(Name field, int value, std::int64_t size, std::string_view what) const {
    if (value < 0 || value >= size)
      fail(field(), fmt::format("{} is out of range: there are {} {}", value, size, what));
  }
  void index_list(const std::string& field, const std::vector<int>& values, std::int64_t size,
                  std::string_view what) const {
    for (int k = 0; k < length(values); ++k)
      index([&] { return fmt::format("{}[{}]", field, k); }, values[k], size, what);
  }
  template <class Name>
  void number(Name field, double value, bool may_forbid) const {
    if (std::isfinite(value) || (may_forbid && value == forbidden_)) return;
    if (std::isnan(value)) fail(field(), "NaN is not a cost");
    if (!may_forbid) fail(field(), "must be finite");
    fail(field(), forbidden_ > 0 ? R"("-inf" has no meaning when minimising; "inf" forbids)"
                                 : R"("inf" has no meaning when maximising; "-inf" forbids)");
  }
  void numbers(std::string_view field, std::span<const double> values) const {
    for (int k = 0; k < length(values); ++k) number([&] { return fmt::format("{}[{}]", field, k); }, values[k], true);
  }
  void matrix(std::string_view field, const Matrix& values, bool may_forbid) const {
    for (int i = 0; i < values.rows(); ++i) {
      for (int j = 0; j < values.columns(); ++j) {
        number([&] { return fmt::format("{}[{}][{}]", field, i, j); }, values(i, j), may_forbid);
      }
    }
  }

 private:
  std::string key_;
  double forbidden_;
};

bool is_prime(std::int64_t value) {
  mpz_t number;
  mpz_init_set_si(number, value);
  // GMP's Baillie–PSW test has no false positives below 2^64.
  const bool prime = value > 1 && mpz_probab_prime_p(number, 25) > 0;
  mpz_clear(number);
  return prime;
}

struct FamilyChecker {
  const Checker& check;

  void graph(const Graph& g) const {
    check.count("nodes", g.nodes);
    if (!g.names.empty()) check.same_length("nodes", length(g.names), g.nodes, "nodes");
    for (int e = 0; e < length(g.edges); ++e) {
      for (const int end : {g.edges[e].from, g.edges[e].to}) {
        check.index([&] { return fmt::format("edges[{}]", e); }, end, g.nodes, "nodes");
      }
    }
  }
  void terminals(const Graph& g, int source, int target) const {
    check.index([] { return "source"; }, source, g.nodes, "nodes");
    check.index([] { return "target"; }, target, g.nodes, "nodes");
  }
  void sets(const std::vector<std::vector<int>>& lists, int size, std::string_view what) const {
    for (int k = 0; k < length(lists); ++k) check.index_list(fmt::format("sets[{}]", k), lists[k], size, what);
  }

  void operator()(const Free& f) const { check.count("size", f.size); }
  void operator()(const Uniform& f) const {
    check.count("size", f.size);
    check.count("k", f.k);
    if (f.k > f.size) check.fail("k", fmt::format("{} is above the size, {}", f.k, f.size));
  }
  void operator()(const Partition& f) const {
    const bool ranged = !f.upper.empty();
    const int blocks = length(f.lower);
    check.index_list("block", f.block, blocks, ranged ? "blocks in lower" : "blocks in count");
    if (ranged) check.same_length("upper", length(f.upper), blocks, "blocks in lower");
    std::vector<int> sizes(blocks);
    for (const int b : f.block) ++sizes[b];
    std::int64_t least = 0;
    std::int64_t most = 0;
    for (int b = 0; b < blocks; ++b) {
      const int lower = f.lower[b];
      const int upper = ranged ? f.upper[b] : lower;
      const auto field = [&] { return fmt::format("{}[{}]", ranged ? "lower" : "count", b); };
      if (lower < 0) check.fail(field(), fmt::format("{} is negative", lower));
      if (lower > sizes[b]) check.fail(field(), fmt::format("{} is above the block's size, {}", lower, sizes[b]));
      if (lower > upper) check.fail(field(), fmt::format("{} is above upper, {}", lower, upper));
      least += lower;
      most += std::min(upper, sizes[b]);
    }
    if (!f.k && least != most) check.fail("k", "missing: lower and upper need a total k");
    if (f.k && (*f.k < least || *f.k > most)) {
      check.fail("k", fmt::format("{} is outside what the blocks allow, {} to {}", *f.k, least, most));
    }
  }
  void operator()(const SpanningTree& f) const { graph(f.graph); }
  void operator()(const LinearMatroid& f) const {
    for (int i = 1; i < length(f.matrix); ++i) {
      check.same_length(fmt::format("matrix[{}]", i), length(f.matrix[i]), length(f.matrix[0]), "columns");
    }
    if (f.modulus && !is_prime(*f.modulus)) check.fail("modulus", fmt::format("{} is not a prime", *f.modulus));
  }
  void operator()(const Assignment& f) const {
    check.count("rows", f.rows);
    check.count("columns", f.columns);
    if (!f.row_names.empty()) check.same_length("rows", length(f.row_names), f.rows, "rows");
    if (!f.column_names.empty()) check.same_length("columns", length(f.column_names), f.columns, "columns");
    check.count("rows × columns", std::int64_t{f.rows} * f.columns);
  }
  void operator()(const Matching& f) const { graph(f.graph); }
  void operator()(const Path& f) const {
    graph(f.graph);
    terminals(f.graph, f.source, f.target);
  }
  void operator()(const Cut& f) const {
    graph(f.graph);
    if (f.source && f.target) {
      terminals(f.graph, *f.source, *f.target);
      if (*f.source == *f.target) check.fail("target", "a cut cannot separate a node from itself");
    } else if (f.source || f.target) {
      check.fail(f.source ? "target" : "source", "missing: give both source and target, or neither");
    } else if (f.directed) {
      check.fail("directed", "a directed cut needs a source and a target");
    }
  }
  void operator()(const SetCover& f) const {
    check.count("items", f.items);
    sets(f.sets, f.items, "items");
  }
  void operator()(const Tour& f) const {
    graph(f.graph);
    if (f.graph.nodes < 3) check.fail("nodes", fmt::format("a tour needs 3 or more, not {}", f.graph.nodes));
  }
  void operator()(const IndependentSet& f) const { graph(f.graph); }
  void operator()(const Ordering& f) const {
    check.count("items", f.items);
    if (!f.names.empty()) check.same_length("items", length(f.names), f.items, "items");
    if (const std::int64_t pairs = element_count(Ordering{f.items}); pairs > max_elements)
      check.fail("items", fmt::format("{} items make {} pairs, above the limit of {}", f.items, pairs, max_elements));
  }
  void operator()(const Explicit& f) const {
    check.count("size", f.size);
    sets(f.sets, f.size, "elements");
  }
  void operator()(const Custom& f) const {
    check.count("size", f.size);
    if (!f.minimize) check.fail("minimize", "missing");
    if (!f.contains) check.fail("contains", "missing");
  }
  void operator()(const Matroid& f) const {
    check.count("size", f.size);
    if (!f.independent) check.fail("independent", "missing");
  }
  void operator()(const Product& f) const {
    if (f.parts.empty()) check.fail("parts", "a product needs at least one");
    for (int k = 0; k < length(f.parts); ++k) {
      const Checker inner = check.below(fmt::format("parts[{}]", k));
      std::visit(FamilyChecker{inner}, f.parts[k].family);
      const std::int64_t size = element_count(f.parts[k].family);
      inner.index_list("include", f.parts[k].include, size, "elements");
      inner.index_list("exclude", f.parts[k].exclude, size, "elements");
    }
  }
};

std::int64_t validate_side(const Side& side, const Checker& check) {
  std::visit(FamilyChecker{check}, side.family);
  const std::int64_t size = element_count(side.family);
  check.count("size", size);
  if (!side.cost.empty()) check.same_length("cost", length(side.cost), size, "elements");
  if (!side.labels.empty()) check.same_length("labels", length(side.labels), size, "elements");
  check.numbers("cost", side.cost);
  check.index_list("include", side.include, size, "elements");
  check.index_list("exclude", side.exclude, size, "elements");
  return size;
}

struct InteractionChecker {
  const Checker& check;
  std::int64_t m;
  std::int64_t n;

  void shape(std::string_view field, std::int64_t rows, std::int64_t columns) const {
    if (rows == m && (columns == n || m == 0)) return;
    check.fail(field, fmt::format("has {} rows of length {}, but x has {} elements and y has {}", rows, columns, m, n));
  }
  void operator()(const Matrix& q) const {
    shape("dense", q.rows(), q.columns());
    check.matrix("dense", q, true);
  }
  void operator()(const Sparse& q) const {
    if (q.parts < 1 || m % q.parts != 0 || n % q.parts != 0)
      check.fail("parts", fmt::format("sides of {} and {} elements do not fall into {} equal parts", m, n, q.parts));
    for (int k = 0; k < length(q.entries); ++k) {
      const auto field = [&] { return fmt::format("sparse[{}]", k); };
      check.index(field, q.entries[k].row, m / q.parts, "elements in x");
      check.index(field, q.entries[k].column, n / q.parts, "elements in y");
      check.number(field, q.entries[k].value, true);
    }
  }
  void operator()(const Diagonal& q) const {
    if (m != n)
      check.fail("diagonal", fmt::format("needs sides of one size, but x has {} elements and y has {}", m, n));
    check.same_length("diagonal", length(q.values), m, "elements");
    check.numbers("diagonal", q.values);
  }
  void operator()(const Factors& q) const {
    check.same_length("factors.right", q.right.rows(), q.left.rows(), "rows in left");
    if (q.left.rows() == 0) return;
    check.same_length("factors.left[0]", q.left.columns(), m, "elements in x");
    check.same_length("factors.right[0]", q.right.columns(), n, "elements in y");
    check.matrix("factors.left", q.left, false);
    check.matrix("factors.right", q.right, false);
  }
  void operator()(const Kronecker& q) const {
    shape("kronecker", std::int64_t{q.left.rows()} * q.right.rows(),
          std::int64_t{q.left.columns()} * q.right.columns());
    check.matrix("kronecker.left", q.left, false);
    check.matrix("kronecker.right", q.right, false);
  }
};

void validate_weights(const Checker& check, const char* key, const Weights& weights, std::int64_t size) {
  if (!weights.elements.empty()) {
    check.same_length(key, length(weights.values), length(weights.elements), "listed elements");
    check.index_list(key, weights.elements, size, "elements");
  } else if (!weights.values.empty()) {
    check.same_length(key, length(weights.values), size, "elements");
  }
  for (int k = 0; k < length(weights.values); ++k) {
    if (!std::isfinite(weights.values[k]))
      check.fail(fmt::format("{}[{}]", key, k), fmt::format("a weight must be finite, not {}", weights.values[k]));
  }
}

void validate_constraint(const Problem& problem, int number, std::int64_t m, std::int64_t n) {
  const Constraint& row = problem.constraints[number];
  const Checker check(constraint_place(row, number), problem.sense);
  for (const auto& [key, weights] : {std::pair("y", &row.y), std::pair("shared", &row.shared)}) {
    if (!problem.y && !weights->values.empty()) check.fail(key, "the sides are tied, so a row has only x");
  }
  if (!row.shared.values.empty() && m != n)
    check.fail("shared", fmt::format("needs sides of one size, but x has {} elements and y has {}", m, n));
  validate_weights(check, "x", row.x, m);
  validate_weights(check, "y", row.y, n);
  validate_weights(check, "shared", row.shared, m);
  if (!(row.min < infinity)) check.fail("min", fmt::format("{} is not a limit", row.min));
  if (!(row.max > -infinity)) check.fail("max", fmt::format("{} is not a limit", row.max));
  if (row.min == -infinity && row.max == infinity) check.fail("max", "missing: a row needs min, max or both");
  if (row.min > row.max) check.fail("min", fmt::format("{} is above max, {}", row.min, row.max));
}

}  // namespace

void validate(const Problem& problem) {
  const std::int64_t m = validate_side(problem.x, {"x", problem.sense});
  const std::int64_t n = problem.y ? validate_side(*problem.y, {"y", problem.sense}) : m;
  std::visit(InteractionChecker{{"interaction", problem.sense}, m, n}, problem.interaction);
  if (!std::isfinite(problem.offset)) throw InputError("offset: must be finite");
  for (int r = 0; r < length(problem.constraints); ++r) validate_constraint(problem, r, m, n);
}

}  // namespace copic
