#include "io/text/literal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "core/size_limits.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// The first of the marks outside quotes and brackets; or the end, if all those are closed there; or else nowhere.
std::size_t find_outside(std::string_view text, std::string_view marks) {
  std::string closers;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (closers.empty() && marks.find(c) != nowhere) return at;
    if (c == '"' || c == '\'') {
      for (++at; at < text.size() && text[at] != c;) at += text[at] == '\\' ? 2 : 1;
      if (at >= text.size()) return nowhere;
    } else if (c == '(' || c == '[' || c == '{') {
      closers += c == '(' ? ')' : c == '[' ? ']' : '}';
      if (closers.size() > max_nesting) return nowhere;
    } else if (c == ')' || c == ']' || c == '}') {
      if (!closers.ends_with(c)) return nowhere;
      closers.pop_back();
    }
  }
  return closers.empty() ? text.size() : nowhere;
}

/// The pieces between its commas, of which the last may be left out. Empty if the text does not fall into such.
std::vector<std::string_view> split_outside(std::string_view text) {
  std::vector<std::string_view> pieces;
  while (!trim(text).empty()) {
    const std::size_t end = find_outside(text, ",");
    if (end == nowhere || trim(text.substr(0, end)).empty()) return {};
    pieces.push_back(trim(text.substr(0, end)));
    text.remove_prefix(std::min(text.size(), end + 1));
  }
  return pieces;
}

bool is_word_character(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.'; }

std::string without_quotes(std::string_view text) {
  constexpr std::size_t code_digits = 4;
  const bool is_quoted = text.size() > 1 && (text[0] == '"' || text[0] == '\'') && text.back() == text[0];
  if (!is_quoted) return std::string(text);
  text = text.substr(1, text.size() - 2);
  const auto take_code = [&](unsigned& code) {
    const char* end = text.data() + std::min(text.size(), 2 + code_digits);
    if (!text.starts_with("\\u") || text.size() < 2 + code_digits ||
        std::from_chars(text.data() + 2, end, code, 16).ptr != end)
      return false;
    text.remove_prefix(2 + code_digits);
    return true;
  };
  std::string plain;
  while (!text.empty()) {
    if (unsigned code = 0; take_code(code)) {
      if (unsigned low = 0; (code & 0xFC00) == 0xD800 && take_code(low))
        code = 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF);
      append_utf8(plain, code);
      continue;
    }
    if (text.size() > 1 && text[0] == '\\' && std::string_view("\\\"'/").find(text[1]) != nowhere)
      text.remove_prefix(1);
    plain += text[0];
    text.remove_prefix(1);
  }
  return plain;
}

}  // namespace

Literal::Literal(const Source& source, std::string_view written) : source_(&source), written_(trim(written)) {
  const std::string_view call(written_.begin(), std::ranges::find_if_not(written_, is_word_character));
  if (!written_.substr(call.size()).starts_with('(') || !written_.ends_with(')')) return;
  const std::string_view inner = written_.substr(call.size() + 1, written_.size() - call.size() - 2);
  const bool has_factory = call.ends_with("defaultdict");
  const bool is_type = call.starts_with("np.float") || call.starts_with("np.int") || call == "np.str_" ||
                       call == "np.array" || call == "array" || call == "dict" || call == "Counter";
  const std::vector<std::string_view> arguments =
      has_factory || is_type ? split_outside(inner) : std::vector<std::string_view>();
  if (!arguments.empty()) written_ = has_factory ? arguments.back() : arguments.front();
}

void Literal::expected(std::string_view what) const {
  fail(fmt::format("expected {}, found {}", what, in_quotes(written_)));
}

std::vector<std::string_view> Literal::parts() const {
  const char closer = written_[0] == '(' ? ')' : written_[0] == '[' ? ']' : '}';
  const std::size_t end = find_outside(written_.substr(1), {&closer, 1});
  if (end == nowhere || end + 1 == written_.size())
    fail(fmt::format("a bracket or a quote is not closed, or they nest deeper than {}", max_nesting));
  if (end + 2 < written_.size())
    source_->fail_at(trim(written_.substr(end + 2)), "there is more text after a closing bracket");
  const std::string_view inner = written_.substr(1, end);
  std::vector<std::string_view> pieces = split_outside(inner);
  if (pieces.empty() && !trim(inner).empty()) fail("a value is missing between two commas");
  return pieces;
}

std::vector<Literal> Literal::items() const {
  if (!is_list()) expected("a list");
  std::vector<Literal> all;
  for (const std::string_view part : parts()) all.emplace_back(*source_, part);
  return all;
}

std::vector<std::pair<Literal, Literal>> Literal::entries() const {
  if (!is_dict()) expected("a dict");
  std::vector<std::pair<Literal, Literal>> all;
  for (const std::string_view part : parts()) {
    const std::size_t colon = find_outside(part, ":");
    if (colon == 0 || colon >= part.size() - 1) Literal(*source_, part).expected("key: value");
    all.emplace_back(Literal(*source_, part.substr(0, colon)), Literal(*source_, part.substr(colon + 1)));
  }
  return all;
}

bool Literal::is_number() const { return parse_number(written_).has_value(); }

double Literal::number() const {
  const auto value = parse_number(is_text() ? name() : written_);
  if (!value) expected("a number");
  return *value;
}

std::string Literal::name() const {
  if (is_text()) return without_quotes(written_);
  std::string text(written_);
  if (is_list() && text.find_first_of("\"'") == std::string::npos)
    std::erase_if(text, [](char c) { return c == ' ' || c == '\n' || c == '\t'; });
  return text;
}

std::vector<std::string> Literal::names_within() const {
  const std::string content = name();
  std::string_view rest = trim(content);
  const bool is_enclosed =
      (rest.starts_with('(') || rest.starts_with('[')) && find_outside(rest.substr(1), ")]") + 2 == rest.size();
  if (is_enclosed) rest = rest.substr(1, rest.size() - 2);
  std::vector<std::string> names;
  for (const std::string_view piece : split_outside(rest)) names.push_back(Literal(*source_, piece).name());
  return names.empty() && !is_enclosed ? std::vector{content} : names;
}

Literal literal_of(const Source& source) {
  std::string_view rest = trim(source.text);
  while (rest.starts_with('#')) {
    take_line(rest);
    rest = trim(rest);
  }
  const std::string_view after_name = trim({std::ranges::find_if_not(rest, is_word_character), rest.end()});
  return {source, after_name.starts_with('=') ? after_name.substr(1) : rest};
}

void peek_at_entries(std::string_view text, const std::function<bool(std::string_view, char)>& visit) {
  for (char before = '{'; text.starts_with(before); before = ',') {
    text.remove_prefix(1);
    const std::size_t colon = find_outside(text, ":,}");
    if (colon >= text.size() || text[colon] != ':') return;
    const std::string key = without_quotes(trim(text.substr(0, colon)));
    text = trim(text.substr(colon + 1));
    if (text.empty() || !visit(key, text[0])) return;
    text.remove_prefix(std::min(text.size(), find_outside(text, ",}")));
  }
}

bool has_keys(const Source& source, std::initializer_list<std::string_view> keys) {
  std::size_t found = 0;
  peek_at_entries(trim(source.text), [&](std::string_view key, char /*value*/) {
    found += std::ranges::count(keys, key);
    return found < keys.size() && key != "interaction" && key != "x";
  });
  return found == keys.size();
}

}  // namespace copic
