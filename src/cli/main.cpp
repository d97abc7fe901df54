#include <csignal>
#include <cstdio>
#include <exception>
#include <new>

#include "cli/commands.hpp"
#include "io/text/text.hpp"

namespace {

using namespace copic::cli;

ExitStatus run(const Arguments& arguments) {
  switch (arguments.command) {
    case Command::solve:
      return solve_command(arguments);
    case Command::analyze:
      return analyze_command(arguments);
    case Command::convert:
      return convert_command(arguments);
    case Command::generate:
      return generate_command(arguments);
    case Command::check:
      return check_command(arguments);
  }
  return failure;
}

}  // namespace

int main(int argc, char** argv) {
  // A limit on the size of files is then an error of one write, which need not cost the answer.
  std::signal(SIGXFSZ, SIG_IGN);
  std::string file;
  try {
    const auto arguments = parse_arguments(argc, argv);
    if (!arguments) return success;
    file = arguments->file;
    return run(*arguments);
  } catch (const copic::InputError& error) {
    // Only the help has more than one line, and nothing in it comes from a file.
    const std::string_view message = error.what();
    std::fprintf(stderr, "copic: %s\n", file.empty() ? error.what() : copic::printable(message).c_str());
    return bad_input;
  } catch (const std::bad_alloc&) {
    std::fprintf(stderr, "copic: %s: is too large for the memory available\n", file.c_str());
    return bad_input;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "copic: internal error: %s\n", error.what());
    return failure;
  }
}
