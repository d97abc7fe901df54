// The submatrix of largest sum, and that of largest absolute sum: the cut norm.
#include <fmt/core.h>

#include "core/numbers.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

class SubmatrixModel : public Model {
 public:
  SubmatrixModel(std::string name, const Table& table)
      : Model(std::move(name)), row_names_(table.row_names), column_names_(table.column_names) {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    const Solution chosen = block(problem, solution).chosen;
    write_chosen(json.key("rows"), row_names_, chosen.x);
    write_chosen(json.key("columns"), column_names_, chosen.y);
    json.field("row_numbers", chosen.x).field("column_numbers", chosen.y);
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    const Solution chosen = block(problem, solution).chosen;
    return {list_chosen("Rows", row_names_, chosen.x), list_chosen("Columns", column_names_, chosen.y)};
  }

 private:
  std::vector<std::string> row_names_;
  std::vector<std::string> column_names_;
};

/// The matrix has one more row and column, which make all sums zero. Taking the other rows then negates a block's sum,
/// so the largest sum is the largest absolute one (Alon and Naor).
class CutNormModel final : public SubmatrixModel {
 public:
  explicit CutNormModel(const Table& table) : SubmatrixModel("cut-norm", table) {}

  Block block(const Problem& problem, const Solution& solution) const override {
    Block result = chosen_block(problem, solution);
    result.chosen = {without_last(solution.x, --result.rows), without_last(solution.y, --result.columns)};
    return result;
  }

 private:
  static Member without_last(const Member& chosen, int last) {
    auto flags = indicator(last + 1, chosen);
    for (int e = 0; e <= last; ++e) flags[e] ^= flags[last];
    return support(flags);
  }
};

Side counted_side(const char* flag, int size, std::optional<int> count, const std::vector<std::string>& names) {
  if (count && (*count < 0 || *count > size))
    throw InputError(fmt::format("{}: {} is not between 0 and {}, the number there are", flag, *count, size));
  return {count ? Family(Uniform{size, *count}) : Free{size}, {}, names};
}

}  // namespace

Input models::submatrix(Table matrix, std::optional<int> rows, std::optional<int> columns, Sense sense) {
  require_usable(matrix, sense == Sense::minimize ? infinity : -infinity);
  auto model = std::make_shared<SubmatrixModel>("submatrix", matrix);
  Side x = counted_side("rows", matrix.rows, rows, matrix.row_names);
  Side y = counted_side("columns", matrix.columns, columns, matrix.column_names);
  return {{std::move(x), std::move(y), interaction_of(std::move(matrix)), 0, sense}, std::move(model)};
}

Input models::cut_norm(const Table& matrix) {
  require_usable(matrix);
  const int m = matrix.rows;
  const int n = matrix.columns;
  const bool listed = std::holds_alternative<Sparse>(matrix.values);
  Table bordered{m + 1, n + 1};
  if (listed) {
    bordered.values = Sparse{};
  } else {
    bordered.values = Matrix::zeros(m + 1, n + 1);
  }
  const auto put = [&](int i, int j, double value) {
    listed ? std::get<Sparse>(bordered.values).entries.push_back({i, j, value})
           : void(std::get<Matrix>(bordered.values)(i, j) = value);
  };
  std::vector<Accumulator> row_sums(m);
  std::vector<Accumulator> column_sums(n + 1);
  for_each_entry(matrix, [&](int i, int j, double value) {
    put(i, j, value);
    row_sums[i].add(value);
    column_sums[j].add(value);
    column_sums[n].add(-value);
  });
  for (int i = 0; i < m; ++i) put(i, n, -row_sums[i].value());
  for (int j = 0; j <= n; ++j) put(m, j, -column_sums[j].value());
  const auto side = [](int size, std::vector<std::string> names) {
    if (!names.empty()) names.emplace_back("(balance)");
    return Side{Free{size + 1}, {}, std::move(names)};
  };
  return {{side(m, matrix.row_names), side(n, matrix.column_names), interaction_of(std::move(bordered)), 0,
           Sense::maximize},
          std::make_shared<CutNormModel>(matrix)};
}

Input read_submatrix(const Source& source, const ReadOptions& options) {
  Table table = read_table(source, options);
  return naming(source, [&] {
    return models::submatrix(std::move(table), options.rows, options.columns, options.sense.value_or(Sense::maximize));
  });
}

Input read_cut_norm(const Source& source, const ReadOptions& options) {
  const Table table = read_table(source, options);
  return naming(source, [&] { return models::cut_norm(table); });
}

}  // namespace copic
