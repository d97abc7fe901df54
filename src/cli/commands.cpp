// The commands that take no time; `solve` has its own file.
#include "cli/commands.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "io/formats.hpp"
#include "io/results/flags.hpp"
#include "io/results/model.hpp"
#include "io/text/text.hpp"

namespace copic::cli {
namespace {

using ProblemWriter = std::string (*)(const Problem&);

ProblemWriter writer_for(const std::string& path) {
  if (path.empty() || path == "-" || path.ends_with(".json")) return problem_json;
  if (path.ends_with(".lp")) return problem_lp;
  if (path.ends_with(".mps")) return problem_mps;
  throw InputError(path + ": the name must end in .json, .lp or .mps, which chooses the format");
}

void save_or_print(const std::string& path, const std::string& text) {
  path.empty() || path == "-" ? print(text) : write_file(path, text);
}

/// A result of a model is also one of the instance file that the model's input was converted to.
Input read_input_of(const Source& result, const Arguments& arguments) {
  std::string bytes = read_bytes(arguments.file);
  const std::string name = source_name(arguments.file);
  const bool is_instance = !bytes.starts_with("PK") && is_instance_file(decode_source(name, bytes), arguments.reading);
  return parse_input(std::move(bytes), is_instance ? arguments.reading : with_recorded_flags(arguments.reading, result),
                     name);
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw InputError("standard output: cannot be written: " + std::generic_category().message(errno));
  }
}

void require_outputs(const Arguments& arguments, const std::vector<std::string>& outputs) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const auto resolved = [&](const std::string& path) {
    return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  };
  std::vector<fs::path> taken{resolved(arguments.file)};
  for (const std::string& file : further_files(arguments.reading)) taken.push_back(resolved(file));
  // A result may replace the result that it started from, but no other kind of file.
  if (arguments.solution_file != arguments.output_file || !arguments.output_file.ends_with(".json"))
    taken.push_back(resolved(file_and_sheet(arguments.reading.start.value_or(arguments.solution_file)).file));
  for (const std::string& output : outputs) {
    if (output.empty() || output == "-") continue;
    require_writable(output);
    const fs::path path = resolved(output);
    if (std::find(taken.begin(), taken.end(), path) != taken.end()) {
      throw InputError(output + ": is also an input or another output of this command, and would be overwritten");
    }
    taken.push_back(path);
  }
}

ExitStatus analyze_command(const Arguments& arguments) {
  const Input input = read_input(arguments.file, arguments.reading);
  const Analysis analysis = naming_file(arguments.file, [&] { return analyze(input.problem); });
  print(arguments.json ? analysis_json(analysis) : analysis_text(input, analysis));
  return success;
}

ExitStatus convert_command(const Arguments& arguments) {
  const ProblemWriter writer = writer_for(arguments.output_file);
  require_outputs(arguments, {arguments.output_file});
  const Input input = read_input(arguments.file, arguments.reading);
  if (const Series* series = model_of(input).series())
    throw InputError(fmt::format("{} makes several problems, and a file holds one", series->flag()));
  for (const std::string& note : input.notes) fmt::print(stderr, "copic: note: {}\n", printable(note));
  save_or_print(arguments.output_file, naming_file(arguments.file, [&] { return writer(input.problem); }));
  return success;
}

ExitStatus generate_command(const Arguments& arguments) {
  const ProblemWriter writer = writer_for(arguments.output_file);
  require_outputs(arguments, {arguments.output_file});
  save_or_print(arguments.output_file,
                writer(random_problem(arguments.kind, arguments.sizes, arguments.solving.seed, arguments.rank)));
  return success;
}

ExitStatus check_command(const Arguments& arguments) {
  const Source result = load_source(arguments.solution_file);
  const Input input = read_input_of(result, arguments);
  const Claim claim = parse_solution(result, input);
  Verdict verdict = naming_file(arguments.file, [&] { return check(input.problem, claim.solution, claim.objective); });
  if (verdict.fault.empty()) verdict.fault = contradiction_in(result, verdict.objective.value_or(0), input);
  const std::vector<Claim> listed = listed_solutions(result);
  for (std::size_t k = 0; k < listed.size() && verdict.fault.empty(); ++k) {
    const std::string fault = check(input.problem, listed[k].solution, listed[k].objective).fault;
    if (!fault.empty()) verdict.fault = fmt::format("solutions[{}]: {}", k, fault);
  }
  print(arguments.json ? verdict_json(verdict) : verdict_text(verdict));
  return verdict.fault.empty() ? success : failure;
}

}  // namespace copic::cli
