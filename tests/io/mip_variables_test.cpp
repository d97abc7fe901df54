// Integers and continuous variables of LP files, against brute force on the model as it is written.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>

#include "io/results/model.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

struct WrittenModel {
  struct Variable {
    bool is_integer;
    double lower;
    double upper;
    double cost;
    bool has_bounds_in_rows = false;
  };
  struct Row {
    std::map<int, double> weights;
    double lower = -infinity;
    double upper = infinity;
  };

  std::string text() const {
    std::string lp = sign > 0 ? "Minimize\n" : "Maximize\n";
    for (std::size_t v = 0; v < variables.size(); ++v) lp += fmt::format(" {:+} v{}", variables[v].cost, v);
    for (const auto [u, v, weight] : products) lp += fmt::format(" + [ {} v{} * v{} ] / 2", 2 * weight, u, v);
    lp += "\nSubject To\n";
    for (const Row& row : rows) {
      std::string sum;
      for (const auto& [v, weight] : row.weights) sum += fmt::format(" {:+} v{}", weight, v);
      lp += fmt::format(" r: {} <={} <= {}\n", row.lower, sum, row.upper);
    }
    std::string bounds = "Bounds\n";
    std::string integers = "General\n";
    for (std::size_t v = 0; v < variables.size(); ++v) {
      const Variable& own = variables[v];
      const std::string range = fmt::format(" {} <= v{} <= {}\n", own.lower, v, own.upper);
      if (own.has_bounds_in_rows) lp += " range:" + range;
      bounds += own.has_bounds_in_rows ? fmt::format(" v{} free\n", v) : range;
      if (own.is_integer) integers += fmt::format(" v{}\n", v);
    }
    return lp + bounds + integers + "End\n";
  }

  std::optional<double> value_at(const std::vector<double>& point) const {
    constexpr double noise = 1e-9;
    double value = 0;
    for (std::size_t v = 0; v < variables.size(); ++v) {
      if (point[v] < variables[v].lower - noise || point[v] > variables[v].upper + noise) return std::nullopt;
      value += variables[v].cost * point[v];
    }
    for (const Row& row : rows) {
      double sum = 0;
      for (const auto& [v, weight] : row.weights) sum += weight * point[v];
      if (sum < row.lower - noise || sum > row.upper + noise) return std::nullopt;
    }
    for (const auto [u, v, weight] : products) value += weight * point[u] * point[v];
    return value;
  }

  /// The best value for each choice of the integers, with the other variables on a grid; the best first.
  std::vector<double> best_values(double grid) const {
    std::map<std::vector<double>, double> best;
    std::vector<double> point(variables.size());
    std::vector<double> integers(variables.size());
    const std::function<void(std::size_t)> visit = [&](std::size_t v) {
      if (v == variables.size()) {
        if (const auto value = value_at(point)) {
          double& known = best.try_emplace(integers, infinity).first->second;
          known = std::min(known, sign * *value);
        }
        return;
      }
      const Variable& own = variables[v];
      const double step = own.is_integer ? 1 : grid;
      for (int k = 0; own.lower + k * step <= own.upper; ++k) {
        point[v] = own.lower + k * step;
        if (own.is_integer) integers[v] = point[v];
        visit(v + 1);
      }
    };
    visit(0);
    std::vector<double> values;
    values.reserve(best.size());
    for (const auto& [choice, value] : best) values.push_back(value);
    std::ranges::sort(values);
    for (double& value : values) value *= sign;
    return values;
  }

  double sign = 1;
  std::vector<Variable> variables{};
  std::vector<Entry> products{};
  std::vector<Row> rows{};
};

/// False if the file is refused for a continuous variable, or for having no choice left.
bool expect_answered(const WrittenModel& model, int wanted, double grid = 0.25) {
  SCOPED_TRACE(model.text());
  std::optional<Input> input;
  const std::string error = error_of([&] { input = parse_input(model.text(), {}, "model.lp"); });
  if (!input) {
    EXPECT_THAT(error, ::testing::AnyOf(HasSubstr("is continuous"), HasSubstr("no binary variable")));
    return false;
  }
  const std::vector<double> values = model.best_values(grid);
  const Result result = solve_input(*input, {.threads = 1, .solutions = wanted});
  EXPECT_EQ(result.status, values.empty() ? Status::infeasible : Status::optimal);
  EXPECT_EQ(result.solutions.size(), std::min<std::size_t>(wanted, values.size()));
  for (std::size_t k = 0; k < std::min(result.solutions.size(), values.size()); ++k) {
    const auto& [objective, x, y] = result.solutions[k];
    std::vector<double> point;
    for (const auto& row : model_of(*input).table(input->problem, {x, y}).rows)
      point.push_back(std::get<double>(row[1]));
    EXPECT_NEAR(objective, values[k], 1e-9);
    EXPECT_NEAR(model.value_at(point).value_or(infinity), objective, 1e-9);
  }
  return true;
}

void add_any_rows(Draw& draw, WrittenModel& model, int count) {
  for (; count > 0; --count) {
    WrittenModel::Row& row = model.rows.emplace_back();
    const double unit = draw.pick<double>({1, 1, 0.1});
    for (int k = draw.between(1, 3); k > 0; --k)
      row.weights[draw.below(length(model.variables))] = unit * draw.pick<int>({-2, -1, -1, 1, 1, 3});
    const double limit = unit * draw.between(-1, 3);
    if (draw.chance(0.6)) row.upper = limit;
    if (row.upper == infinity || draw.chance(0.3)) row.lower = limit;
  }
}

std::string lp_answer(const std::string& text) {
  const Input input = parse_input(text, {}, "model.lp");
  return result_json(input, solve_input(input));
}

TEST(LpIntegers, TakeEachValueOnceWithinTheirBounds) {
  for_most_seeds(400, 0.8, [](Draw& draw) {
    WrittenModel model{draw.pick<double>({1, -1})};
    const int size = draw.between(1, 3);
    for (const double cost : draw.vector(size)) {
      const double lower = draw.between(-3, 2);
      model.variables.push_back({true, lower, lower + draw.between(0, 6), cost, draw.chance(0.3)});
    }
    for (const double weight : draw.vector(draw.below(4)))
      model.products.push_back({draw.below(size), draw.below(size), weight});
    add_any_rows(draw, model, draw.below(3));
    return expect_answered(model, draw.pick<int>({1, 5, 400}));
  });
}

TEST(LpContinuous, AreTakenOnlyWhereNoFractionIsBetter) {
  for_most_seeds(1500, 0.3, [](Draw& draw) {
    WrittenModel model{draw.pick<double>({1, -1})};
    for (const double cost : draw.vector(3)) model.variables.push_back({true, 0, 1, cost});
    for (const double cost : draw.vector(2)) {
      const int w = length(model.variables);
      model.variables.push_back(
          {false, draw.pick<double>({0, 0, 0, -1}), draw.pick<double>({1, 1, 2, 1.5}), cost, draw.chance(0.2)});
      const int u = draw.below(w);
      const int v = (u + draw.between(1, w - 1)) % w;
      const auto near_one = [&] { return draw.chance(0.08) ? 2.0 : 1.0; };
      if (draw.chance(0.8)) model.rows.push_back({{{u, 1}, {v, 1}, {w, -near_one()}}, -infinity, 1});
      for (const int factor : {u, v}) {
        if (draw.chance(0.8)) model.rows.push_back({{{factor, -1}, {w, near_one()}}, -infinity, 0});
      }
    }
    if (draw.chance(0.3)) model.products.push_back({draw.below(5), draw.below(5), draw.vector(1)[0]});
    add_any_rows(draw, model, draw.below(3));
    return expect_answered(model, draw.pick<int>({1, 8}), 0.125);
  });
}

TEST(LpContinuous, InMultipliedRowsNeedEveryPartOfTheProof) {
  for_most_seeds(600, 0.1, [](Draw& draw) {
    // Three binaries, y, and their products.
    WrittenModel model{draw.pick<double>({1, -1})};
    for (const double cost : draw.vector(7)) model.variables.push_back({model.variables.size() < 4, 0, 1, cost});
    const double count = draw.between(1, 2);
    const auto nearly = [&](double value) { return draw.chance(0.1) ? value + draw.pick<double>({-0.5, 1}) : value; };
    model.rows.push_back({{{0, 1}, {1, 1}, {2, nearly(1)}}, draw.chance(0.5) ? count - 0.5 : 0, nearly(count)});
    model.rows.push_back({{{3, -nearly(count)}, {4, 1}, {5, nearly(1)}, {6, 1}}, draw.chance(0.9) ? 0.0 : -9.0, 0});
    for (int k = 0; k < 3; ++k)
      model.rows.push_back({{{draw.chance(0.9) ? k : draw.below(4), -1}, {4 + k, 1}}, -infinity, 0});
    model.rows.push_back({{{4, 2}, {5, -2}, {6, draw.pick<double>({1, -1, 4})}}, -1, 1});
    return expect_answered(model, 16);
  });
}

TEST(LpContinuous, CopicsOwnFilesReadBack) {
  const Kinds kinds{Kind::free, Kind::uniform, Kind::partition, Kind::ranged, Kind::assignment};
  for_seeds(200, [&](Draw& draw) {
    draw.n = std::min(draw.n, 4);
    Problem problem = draw.chance(0.5) ? draw.tied(kinds) : draw.two_sided(kinds, kinds);
    if (draw.chance(0.3)) draw.constrain(problem, 1);
    const std::string text = draw.chance(0.5) ? problem_lp(problem) : problem_mps(problem);
    SCOPED_TRACE(text);
    std::optional<Input> input;
    const std::string error = error_of([&] { input = parse_input(text, {}, "model"); });
    if (!input) {
      EXPECT_THAT(error, HasSubstr("no binary variable"));
      return;
    }
    const std::optional<double> best = optimum(problem);
    const Result result = solve_input(*input, {.threads = 1});
    ASSERT_EQ(result.status, best ? Status::optimal : Status::infeasible);
    EXPECT_NEAR(result.objective.value_or(0), best.value_or(0), 1e-9);
  });
}

TEST(LpContinuous, GetABoundFromTheSignOfTheirCost) {
  EXPECT_THAT(lp_answer("min\n - 2 x - 2 y + w\nst\n w - x - y >= -1\nbin\n x y\nend"),
              AllOf(HasSubstr(R"("objective": -3,)"), HasSubstr(R"("ones": ["x", "y"])"), HasSubstr(R"("w": 1)")));
  EXPECT_THAT(lp_answer("max\n 3 w - x - y\nst\n w - x <= 0\n w - y <= 0\nbounds\n w free\nbin\n x y\nend"),
              HasSubstr(R"("objective": 1,)"));
  EXPECT_THAT(lp_answer("min\n t\nst\n t - 5 x - 4 y >= 0\n t + 5 x + 4 y >= 9\nbin\n x y\nend"),
              HasSubstr(R"("t": 5)"));
  EXPECT_THAT(error_of([] { lp_answer("max\n x + t\nst\n t - x >= 0\nbin\n x\nend"); }), HasSubstr("no upper bound"));
}

TEST(LpContinuous, ThatOneRowDefinesAreComputed) {
  EXPECT_THAT(lp_answer("min\n z\nst\n z - 0.5 x + 1.25 y = 2\nbounds\n z free\nbin\n x y\nend"),
              AllOf(HasSubstr(R"("objective": 0.75,)"), HasSubstr(R"("z": 0.75)")));
  EXPECT_THAT(lp_answer("min\n over + under\nst\n 5 x + 9 y - over + under = 6\nbin\n x y\nend"),
              HasSubstr(R"({"over": 0, "under": 1, "x": 1, "y": 0})"));
}

TEST(LpIntegers, KeepTheSumsOfTheirRowsAndTheCauseOfAConflict) {
  EXPECT_THAT(lp_answer("max\n n\nst\n cap: 2 n + 3 x <= -3\nbounds\n -9 <= n <= 9\ngeneral\n n\nbin\n x\nend"),
              AllOf(HasSubstr(R"("n": -2)"), HasSubstr(R"("name": "cap", "sum": -4, "min": null, "max": -3)")));
  EXPECT_THAT(lp_answer("max\n n\nst\n few: n - x <= 2\n many: n + x >= 7\ngeneral\n n\nbin\n x\nend"),
              AllOf(HasSubstr("infeasible"), HasSubstr(R"("few")"), HasSubstr(R"("many")")));
}

TEST(MpsIntegers, ComeFromMarkersAndBounds) {
  const Input input = read_text(
      "NAME test\nROWS\n N obj\n G low\nCOLUMNS\n M 'MARKER' 'INTORG'\n a obj -1 low 1\n M 'MARKER' 'INTEND'\n"
      " b obj 1 low 2\nRHS\n RHS low -2\nBOUNDS\n UP BND a 5\n LI BND b -7\n UI BND b -1\nENDATA\n");
  EXPECT_THAT(result_json(input, solve_input(input)), HasSubstr(R"("values": {"a": 5, "b": -3})"));
}

}  // namespace
}  // namespace copic::testing
