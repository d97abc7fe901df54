#pragma once

#include <optional>
#include <string>

#include "copic/copic.hpp"

namespace copic::cli {

enum class Command { solve, analyze, check, convert, generate };

struct Arguments {
  Command command = Command::solve;
  std::string file;
  std::string solution_file;  ///< What `check` checks, or `solve` starts from.
  std::string output_file;
  std::string report_file;
  std::string sol_file;
  bool json = false;
  bool quiet = false;
  ReadOptions reading;
  Options solving;
  Checkpoint checkpoint;

  // generate, whose seed is in `solving`.
  std::string kind;
  std::vector<int> sizes;
  std::optional<int> rank;
};

/// Empty if the request was for help or the version, which has then been printed. Throws InputError on bad usage.
std::optional<Arguments> parse_arguments(int argc, const char* const* argv);

}  // namespace copic::cli
