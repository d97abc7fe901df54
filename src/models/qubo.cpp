// Quadratic unconstrained binary optimisation: xᵀQx, from a square matrix or a Biq Mac list.
#include <fmt/core.h>

#include <set>

#include "core/size_limits.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

class QuboModel final : public Model {
 public:
  QuboModel() : Model("qubo") {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    write_chosen(json.key("ones"), problem.x.labels, solution.x);
    const auto flags = indicator(static_cast<int>(element_count(problem.x.family)), solution.x);
    json.field("values", std::vector<int>(flags.begin(), flags.end()));
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    return {list_chosen("Variables that are 1", problem.x.labels, solution.x)};
  }
};

/// "n count", then "i j q" from 1; an entry off the diagonal stands for its twin too.
Table read_biq_mac(const Source& source) {
  NumberReader reader(source);
  const int n = reader.integer("the number of variables", 1, max_elements);
  const int count = reader.integer("the number of entries", 0, std::numeric_limits<int>::max());
  Sparse q;
  std::set<std::pair<int, int>> seen;
  for (int k = 0; k < count; ++k) {
    const int i = reader.integer("a row number", 1, n) - 1;
    const int j = reader.integer("a column number", 1, n) - 1;
    if (!reader.line_continues()) reader.fail("the entry has no value");
    q.entries.push_back({i, j, reader.number("a value")});
    if (reader.line_continues()) reader.fail("the line has more than one entry's numbers");
    if (!seen.insert(std::minmax(i, j)).second)
      reader.fail(fmt::format("the pair {} {} is listed twice, but one entry stands for both orders", i + 1, j + 1));
    if (i != j) q.entries.push_back({j, i, q.entries.back().value});
  }
  if (!reader.at_end()) source.fail(fmt::format("there are more than the {} entries that the first line says", count));
  return {n, n, std::move(q)};
}

}  // namespace

bool is_biq_mac(const Source& source) {
  if (has_signature(source)) return false;
  NumberReader reader(source);
  try {
    std::array<int, 2> counts{};
    for (int& count : counts) {
      for (reader.at_end(); reader.line_continues() && count < 4; ++count) reader.number("a number");
    }
    // The size line of a 3×3 matrix looks the same, and "3 3" could be either; an entry's places tell.
    NumberReader again(source);
    const bool three = again.number("n") == 3 && again.number("count") == 3;
    for (int k = 0; three && k < 3; ++k) again.integer("j", again.integer("i", 1, 3), 3), again.number("q");
    return counts[0] == 2 && (counts[1] == 3 || counts[1] == 0);
  } catch (const InputError&) {
    return false;
  }
}

Input models::qubo(Table q, Sense sense) {
  require_usable(q, sense == Sense::minimize ? infinity : -infinity);
  if (q.rows != q.columns)
    throw InputError(fmt::format("the matrix is {}×{}, but this model needs a square one", q.rows, q.columns));
  if (q.row_names != q.column_names && !q.row_names.empty() &&
      std::is_permutation(q.row_names.begin(), q.row_names.end(), q.column_names.begin(), q.column_names.end())) {
    throw InputError("the rows and the columns have the same names in different orders");
  }
  Side x{Free{q.rows}, {}, q.row_names.empty() ? q.column_names : q.row_names};
  return {{std::move(x), std::nullopt, interaction_of(std::move(q)), 0, sense}, std::make_shared<QuboModel>()};
}

Input read_qubo(const Source& source, const ReadOptions& options) {
  const bool listed = is_biq_mac(source);
  Table q = listed ? read_biq_mac(source) : read_table(source, options);
  return naming(source, [&] { return models::qubo(std::move(q), options.sense.value_or(Sense::minimize)); });
}

}  // namespace copic
