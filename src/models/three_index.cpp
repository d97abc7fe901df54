// The axial three-index assignment problem: x gives each i its j, y gives it its k, and the pair costs c[i][j][k].
#include <fmt/format.h>

#include <array>
#include <cmath>

#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

class ThreeIndexModel final : public Model {
 public:
  ThreeIndexModel() : Model("3ap") {}

  void write_answer(const Problem& /*problem*/, const Solution& solution, JsonWriter& json) const override {
    json.field("triples", triples(solution));
  }
  std::vector<Listing> describe(const Problem& /*problem*/, const Solution& solution) const override {
    Listing listing{"Triples (counted from 0)", {}};
    for (const auto [i, j, k] : triples(solution)) listing.items.push_back(fmt::format("({} {} {})", i, j, k));
    return {listing};
  }
  AnswerTable table(const Problem& /*problem*/, const Solution& solution) const override {
    AnswerTable table{{"i", "j", "k"}};
    for (const auto [i, j, k] : triples(solution)) table.rows.push_back({1.0 * i, 1.0 * j, 1.0 * k});
    return table;
  }

 private:
  static std::vector<std::array<int, 3>> triples(const Solution& solution) {
    const int n = length(solution.x);
    std::vector<std::array<int, 3>> result(n);
    for (int i = 0; i < n; ++i) result[i] = {i, solution.x[i] % n, solution.y[i] % n};
    return result;
  }
};

}  // namespace

Input models::three_index(int n, const std::vector<double>& costs) {
  if (n < 0 || std::pow(n, 3) != static_cast<double>(costs.size()))
    throw InputError(fmt::format("n is {}, so there must be n³ costs, not {}", n, costs.size()));
  Sparse q;
  for (int cell = 0; cell < length(costs); ++cell) {
    const int i = cell / n / n;
    if (!(costs[cell] > -infinity))
      throw InputError(fmt::format("the cost [{}][{}][{}] is {}", i, cell / n % n, cell % n, costs[cell]));
    q.entries.push_back({cell / n, i * n + cell % n, costs[cell]});
  }
  return {{{Assignment{n, n}}, Side{Assignment{n, n}}, std::move(q)}, std::make_shared<ThreeIndexModel>()};
}

Input read_3ap(const Source& source, const ReadOptions& options) {
  NumberReader reader(source);
  const int n = reader.integer("the size n", 1, 1000);
  const std::int64_t count = reader.count_remaining();
  if (count != n * n * n)
    source.fail(fmt::format("n is {}, so {} costs should follow, but there are {}", n, n * n * n, count));
  std::vector<double> costs(count);
  for (double& cost : costs) cost = reader.number("a cost");
  const auto [lowest, highest] = std::minmax_element(costs.begin(), costs.end());
  source.summary =
      fmt::format("{0} × {0} × {0} costs from {1} to {2}", n, rounded_text(*lowest), rounded_text(*highest));
  Input input = naming(source, [&] { return models::three_index(n, costs); });
  input.problem.sense = options.sense.value_or(Sense::minimize);
  return input;
}

}  // namespace copic
