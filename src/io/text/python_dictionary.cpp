#include "io/text/python_dictionary.hpp"

#include <optional>

#include "io/text/text.hpp"

namespace copic {
namespace {

/// Removes and returns the text before the first of `ends` on the line that is outside quotes and brackets.
std::optional<std::string_view> take_literal(std::string_view& rest, std::string_view ends) {
  int depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < rest.size() && rest[at] != '\n'; ++at) {
    const char c = rest[at];
    if (quote) {
      at += c == '\\';
      if (c == quote) quote = 0;
    } else if (depth == 0 && ends.find(c) != std::string_view::npos) {
      const std::string_view literal = trim(rest.substr(0, at));
      rest.remove_prefix(at);
      return literal;
    } else {
      if (c == '\'' || c == '"') quote = c;
      depth += (c == '(' || c == '[' || c == '{') - (c == ')' || c == ']' || c == '}');
    }
  }
  return std::nullopt;
}

std::string_view bare(std::string_view literal) {
  const std::size_t bracket = literal.find('(');
  if (literal.starts_with("np.") && literal.ends_with(')') && bracket != std::string_view::npos)
    literal = literal.substr(bracket + 1, literal.size() - bracket - 2);
  const bool quoted = literal.size() > 1 && (literal[0] == '\'' || literal[0] == '"') && literal.back() == literal[0];
  return quoted ? literal.substr(1, literal.size() - 2) : literal;
}

}  // namespace

std::vector<DictionaryItem> read_python_dictionary(const Source& source, std::string_view text) {
  std::vector<DictionaryItem> items;
  for (std::string_view rest = text; rest != "}";) {
    const bool closed_early = rest[0] == '}';
    rest.remove_prefix(1);
    if (!closed_early && trim(rest) == "}") break;
    const auto key = closed_early ? std::nullopt : take_literal(rest, ":");
    if (key) rest.remove_prefix(1);
    const auto value = key ? take_literal(rest, ",}") : std::nullopt;
    if (!value) source.fail_at(text, "expected {'name': value, …} up to the end of the line");
    items.push_back({bare(*key), bare(*value)});
  }
  return items;
}

}  // namespace copic
