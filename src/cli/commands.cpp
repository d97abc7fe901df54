// The commands that take no time; `solve` has its own file.
#include "cli/commands.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdio>
#include <filesystem>
#include <system_error>

namespace copic::cli {

void print(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw InputError("standard output: cannot be written: " + std::generic_category().message(errno));
  }
}

void require_outputs(const Arguments& arguments, const std::vector<std::string>& outputs) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  std::vector<fs::path> taken{fs::weakly_canonical(fs::absolute(arguments.file, ignored), ignored)};
  for (const std::string& output : outputs) {
    if (output.empty() || output == "-") continue;
    require_writable(output);
    const fs::path path = fs::weakly_canonical(fs::absolute(output, ignored), ignored);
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

ExitStatus check_command(const Arguments& arguments) {
  const Input input = read_input(arguments.file, arguments.reading);
  const Claim claim = read_solution(arguments.solution_file, input);
  const Verdict verdict = naming_file(arguments.file, [&] { return check(input.problem, claim.solution, claim.objective); });
  print(arguments.json ? verdict_json(verdict) : verdict_text(verdict));
  return verdict.fault.empty() ? success : failure;
}

}  // namespace copic::cli
