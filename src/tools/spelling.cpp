#include "tools/spelling.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "tools/util.hpp"

namespace copic {
namespace {

int edit_distance(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  std::vector<int> row = indices(length(b) + 1);
  for (const char letter : a) {
    int diagonal = row[0]++;
    for (int j = 1; j < length(row); ++j) {
      const int replaced = diagonal + (lower(letter) != lower(b[j - 1]));
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string unknown_name(std::string_view kind, std::string_view name, const std::vector<std::string>& known) {
  constexpr std::size_t longest_name = 80;
  constexpr std::size_t longest_list = 24;
  name = name.substr(0, longest_name);
  std::string message = fmt::format(R"(unknown {} "{}")", kind, name);
  const std::string* nearest = nullptr;
  int least = 0;
  for (const std::string& candidate : known) {
    const int distance = edit_distance(name, std::string_view(candidate).substr(0, longest_name));
    if (!nearest || distance < least) {
      nearest = &candidate;
      least = distance;
    }
  }
  if (nearest) message += fmt::format(R"(; did you mean "{}"?)", *nearest);
  if (known.size() > 1 && known.size() <= longest_list)
    message += fmt::format(" The choices are: {}", fmt::join(known, ", "));
  return message;
}

}  // namespace copic
