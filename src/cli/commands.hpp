#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"

namespace copic::cli {

enum ExitStatus { success = 0, failure = 1, bad_input = 2, infeasible = 3, nothing_found = 4, interrupted = 130 };

ExitStatus solve_command(const Arguments& arguments);
ExitStatus analyze_command(const Arguments& arguments);
ExitStatus check_command(const Arguments& arguments);
ExitStatus convert_command(const Arguments& arguments);
ExitStatus generate_command(const Arguments& arguments);

/// Writes to standard output; throws if that fails.
void print(std::string_view text);

/// Fails before any work if an output cannot be written, or would replace the input or another output.
void require_outputs(const Arguments& arguments, const std::vector<std::string>& outputs);

/// Runs a step whose errors do not name the file yet.
template <class Step>
auto naming_file(const std::string& file, Step step) {
  try {
    return step();
  } catch (const InputError& error) {
    throw InputError((file == "-" ? "standard input" : file) + ": " + error.what());
  }
}

}  // namespace copic::cli
