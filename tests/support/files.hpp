#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "copic/copic.hpp"

namespace copic::testing {

/// A folder that is removed with its owner.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  ~Scratch();

  std::string path(const std::string& name) const { return folder_ / name; }
  /// Returns the path.
  std::string write(const std::string& name, const std::string& content) const;
  std::string read(const std::string& name) const;

 private:
  std::filesystem::path folder_;
};

std::string example(const std::string& name);
Input read_text(const std::string& content, const ReadOptions& options = {});
/// The message of the InputError that the action throws, or "no error".
std::string error_of(const std::function<void()>& action);

struct Outcome {
  int exit_status;
  std::string output;
  std::string errors;
};
/// Runs a shell command, in which $copic is the program.
Outcome shell(const std::string& command);

}  // namespace copic::testing
