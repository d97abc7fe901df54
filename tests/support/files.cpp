#include "support/files.hpp"

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <iterator>

namespace copic::testing {

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "copic-test-XXXXXX";
  folder_ = mkdtemp(pattern.data());
}

Scratch::~Scratch() { std::filesystem::remove_all(folder_); }

std::string Scratch::write(const std::string& name, const std::string& content) const {
  std::ofstream(path(name), std::ios::binary) << content;
  return path(name);
}

std::string Scratch::read(const std::string& name) const {
  std::ifstream file(path(name), std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::string example(const std::string& name) { return COPIC_ROOT "/examples/" + name; }

Input read_text(const std::string& content, const ReadOptions& options) {
  return read_input(Scratch().write("input", content), options);
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

Outcome shell(const std::string& command) {
  const Scratch scratch;
  const std::string script = scratch.write("script", "copic='" COPIC_PROGRAM "'\n" + command);
  const int status = std::system(("bash " + script + " >" + scratch.path("out") + " 2>" + scratch.path("err")).c_str());
  return {WEXITSTATUS(status), scratch.read("out"), scratch.read("err")};
}

}  // namespace copic::testing
