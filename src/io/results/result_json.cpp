// The result file of docs/format.md, both ways.
#include <fmt/format.h>

#include <cmath>

#include "core/rows.hpp"
#include "io/results/flags.hpp"
#include "io/results/model.hpp"
#include "io/results/result_file.hpp"
#include "io/text/json_reader.hpp"

namespace copic {
namespace {

constexpr int result_version = 1;

void write_constraints(JsonWriter& json, const Problem& problem, const Solution& solution, int first) {
  const std::vector<double> sums = constraint_sums(problem, solution);
  const auto if_finite = [](double limit) { return std::isfinite(limit) ? std::optional(limit) : std::nullopt; };
  json.key("constraints").begin_array();
  for (int r = first; r < length(sums); ++r) {
    json.begin_object().field("name", constraint_name(problem, r)).field("sum", sums[r]);
    json.field("min", if_finite(problem.constraints[r].min))
        .field("max", if_finite(problem.constraints[r].max))
        .end_object();
  }
  json.end_array();
}

void write_advice(JsonWriter& json, const Advice& advice) {
  if (!advice.relaxed) return;
  advice.relaxed->model->write_answer(advice.relaxed->problem, advice.nearest, json.key("advice").begin_object());
  json.end_object();
}

void write_solutions(JsonWriter& json, const Input& input, const Result& result) {
  json.key("solutions").begin_array();
  for (const auto& [objective, x, y] : result.solutions) {
    json.begin_object().field("objective", objective).field("x", x).field("y", y);
    if (input.model)
      input.model->write_answer(input.problem, {x, y}, json.key("answer").begin_object()), json.end_object();
    json.end_object();
  }
  json.end_array();
}

}  // namespace

std::string result_json(const Input& input, const Result& result) {
  return text_written_by([&](Output& output) { write_result_json(input, result, output); });
}

void write_result_json(const Input& input, const Result& result, Output& output) {
  const Model& model = model_of(input);
  const auto if_solved = [&](const Member& member) {
    return result.objective && !model.series() ? std::optional(std::span(member)) : std::nullopt;
  };
  JsonWriter json(output);
  json.begin_object().field("version", result_version).field("status", to_string(result.status));
  json.field("stopped_by", result.stopped_by ? std::optional(to_string(*result.stopped_by)) : std::nullopt);
  json.field("objective", result.objective).field("bound", result.bound).field("gap", result.gap);
  json.field("x", if_solved(result.x)).field("y", if_solved(result.y));
  json.field("method", result.method)
      .field("reason", result.reason)
      .field("seconds", result.seconds)
      .field("work", result.work)
      .field("tolerance", result.tolerance);
  json.key("statistics").begin_object();
  for (const auto& [what, amount] : result.statistics) json.field(what, amount);
  json.end_object();
  if (input.model) {
    write_flags(json.field("model", input.model->name()), input.model->reading);
    if (!input.model->summary.empty()) json.field("read", input.model->summary);
    json.key("answer");
    if (model.series()) {
      model.series()->write_steps(input.problem, result, json.begin_object());
      json.end_object();
    } else if (result.objective) {
      input.model->write_answer(input.problem, {result.x, result.y}, json.begin_object());
      json.end_object();
    } else {
      json.raw("null");
    }
  }
  if (result.objective && result.start_objective)
    json.field("start_objective", result.start_objective).field("saving", saving_of(input.problem, result));
  write_advice(json, advice_on(input, result));
  if (const int first = first_shown_row(input); result.objective && first < length(input.problem.constraints))
    write_constraints(json, input.problem, {result.x, result.y}, first);
  if (blames_constraints(input, result)) json.field("conflict", conflict_names(input, result));
  if (!result.solutions.empty()) write_solutions(json, input, result);
  if (const auto notes = notes_on(input, result); !notes.empty()) json.field("notes", notes);
  if (!result.recovered.empty()) json.field("recovered", result.recovered);
  if (!result.warnings.empty()) json.field("warnings", result.warnings);
  json.end_object().finish();
}

void write_step_outcome(JsonWriter& json, const Result& result) {
  // A limit may leave millions of these.
  if (result.status == Status::unknown && !result.bound) {
    json.raw(R"("status": "unknown", "objective": null, "bound": null, "tolerance": null)");
    return;
  }
  json.field("status", to_string(result.status)).field("objective", result.objective).field("bound", result.bound);
  json.field("tolerance", result.tolerance);
}

std::string verdict_json(const Verdict& verdict) {
  JsonWriter json;
  json.begin_object()
      .field("valid", verdict.fault.empty())
      .field("feasible", verdict.objective.has_value())
      .field("objective", verdict.objective);
  return json.field("fault", verdict.fault.empty() ? std::nullopt : std::optional(verdict.fault)).end_object().finish();
}

Claim read_solution(const std::string& path, const Input& input) { return parse_solution(load_source(path), input); }

Claim parse_solution(const Source& source, const Input& input) {
  if (input.model && source.first_character() != '{') {
    if (auto claim = input.model->read_solution(input.problem, source)) return *claim;
  }
  const JsonDocument document(source);
  const Json root = document.root();
  require_version(root, result_version);
  if (!root.find("x")) root.fail(R"(holds no solution: "x" is missing or null)");
  Claim claim{{root.at("x").integers()}};
  claim.solution.y = input.problem.y || root.find("y") ? root.at("y").integers() : claim.solution.x;
  if (const auto objective = root.find("objective")) claim.objective = objective->number();
  return claim;
}

std::vector<Claim> listed_solutions(const Source& result) {
  if (result.first_character() != '{') return {};
  const JsonDocument document(result);
  const Json root = document.root();
  if (!root.find("solutions")) return {};
  return root.at("solutions").map([](const Json& item) {
    return Claim{{item.at("x").integers(), item.at("y").integers()}, item.at("objective").number()};
  });
}

std::string contradiction_in(const Source& result, double objective, const Input& input) {
  if (result.first_character() != '{') return "";
  const JsonDocument document(result);
  const Json root = document.root();
  if (!root.find("bound")) return "";
  const double bound = root.at("bound").number();
  const double excess = (input.problem.sense == Sense::minimize ? 1 : -1) * (bound - objective);
  const bool is_whole = objective == std::floor(objective) && bound == std::floor(bound);
  if (std::abs(excess) <= (is_whole ? 0 : 1e-9 * std::max(1.0, std::abs(objective)))) return "";
  if (root.find("status") && root.at("status").text() == to_string(Status::optimal))
    return fmt::format("the result says optimal, but its bound {} is not its objective {}", bound, objective);
  // A model's sense may come from a flag that the result does not record.
  if (excess < 0 || input.model) return "";
  return fmt::format("the result's own solution, at {}, is better than its bound {}", objective, bound);
}

}  // namespace copic
