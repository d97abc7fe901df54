#include "io/text/json_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <new>

#include "copic/family.hpp"
#include "core/size_limits.hpp"
#include "io/text/text.hpp"
#include "tools/spelling.hpp"

namespace copic {
namespace {

/// simdjson says what is wrong but not where. This walks text that it has refused, up to the first fault.
class FaultFinder {
 public:
  explicit FaultFinder(const Source& source) : source_(source), rest_(source.text) {}

  void find() {
    value(0);
    if (peek() != 0) fail("there is more text after the end of the JSON value");
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    source_.fail_at(rest_, fmt::format("malformed JSON: {}", cause));
  }
  [[noreturn]] void expected(std::string_view what) const {
    if (rest_.empty()) fail(fmt::format("the file ends where {} should be", what));
    fail(fmt::format("expected {}, found {}", what,
                     in_quotes(rest_.substr(0, std::max<std::size_t>(1, rest_.find_first_of(" \t\n,]}"))))));
  }
  char peek() {
    rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(" \t\n")));
    return rest_.empty() ? '\0' : rest_[0];
  }
  bool take(char c) {
    if (peek() != c) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void value(int depth) {
    if (depth >= max_nesting) fail(fmt::format("nesting is deeper than the limit of {}", max_nesting));
    const char first = peek();
    if (first != '[' && first != '{') return scalar();
    const char closing = first == '[' ? ']' : '}';
    take(first);
    if (take(closing)) return;
    do {
      if (first == '{') {
        if (peek() != '"') expected("a key in double quotes");
        scalar();
        if (!take(':')) expected("a colon");
      }
      value(depth + 1);
    } while (take(','));
    if (!take(closing)) expected(fmt::format("a comma or {}", closing));
  }

  void scalar() {
    std::size_t end = std::min(rest_.size(), rest_.find_first_of(" \t\n,]}:"));
    if (rest_.starts_with('"')) {
      for (end = 1; end < rest_.size() && rest_[end] != '"' && rest_[end] != '\n';) end += rest_[end] == '\\' ? 2 : 1;
      if (end >= rest_.size() || rest_[end++] != '"') fail("a string is not closed");
    }
    const std::string_view token = rest_.substr(0, end);
    if (token.empty()) expected("a value");
    if (parser_.parse(token.data(), token.size()).error()) {
      const auto number = parse_number(token);
      if (lowercase(token) == "nan") fail("NaN is not a cost");
      if (number && std::isinf(*number))
        fail(fmt::format(R"(write {} as "{}", in quotes)", token, number_text(*number)));
      if (token.find_first_not_of("+-0123456789.eE") == std::string_view::npos)
        fail(fmt::format("the number {} is badly written or too large", in_quotes(token)));
      if (token[0] == '"') fail("a string has a bad escape or a control character");
      expected("a value");
    }
    rest_.remove_prefix(end);
  }

  const Source& source_;
  std::string_view rest_;
  simdjson::dom::parser parser_;
};

}  // namespace

JsonDocument::JsonDocument(const Source& source) : source_(source) {
  simdjson::dom::parser parser;
  auto error = parser.allocate(source.text.size(), max_nesting + 1);
  if (!error) error = parser.parse_into_document(document_, source.text).error();
  if (!error) return;
  if (error == simdjson::MEMALLOC) throw std::bad_alloc();
  FaultFinder(source).find();
  source.fail(fmt::format("cannot be read as JSON: {}", simdjson::error_message(error)));
}

Source with_json_numbers(const Source& source) {
  static constexpr std::array<std::array<std::string_view, 2>, 3> spellings{
      {{"NaN", "null"}, {"Infinity", R"("inf")"}, {"-Infinity", R"("-inf")"}}};
  Source copy{source.name, ""};
  copy.text.reserve(source.text.size() + simdjson::SIMDJSON_PADDING);
  bool is_quoted = false;
  for (std::string_view rest = source.text; !rest.empty();) {
    const auto* spelling =
        std::ranges::find_if(spellings, [&](const auto& pair) { return !is_quoted && rest.starts_with(pair[0]); });
    const std::size_t taken = spelling != spellings.end()    ? (*spelling)[0].size()
                              : is_quoted && rest[0] == '\\' ? 2
                                                             : 1;
    copy.text += spelling != spellings.end() ? (*spelling)[1] : rest.substr(0, taken);
    is_quoted = is_quoted != (rest[0] == '"');
    rest.remove_prefix(std::min(taken, rest.size()));
  }
  return copy;
}

void require_version(const Json& root, int newest) {
  const auto version = root.find("version");
  if (version && (version->integer() < 1 || version->integer() > newest)) {
    version->fail(fmt::format("this copic reads versions up to {}, not {}", newest, version->integer()));
  }
}

std::string Json::path() const {
  if (!parent_) return "";
  const std::string above = parent_->path();
  return index_ >= 0 ? fmt::format("{}[{}]", above, index_)
                     : fmt::format("{}{}{}", above, above.empty() ? "" : ".", key_);
}

void Json::fail(std::string_view cause) const { source_.fail(parent_ ? fmt::format("{}: {}", path(), cause) : cause); }

void Json::expected(std::string_view what) const {
  const std::string found = is_list()              ? "a list"
                            : element_.is_object() ? "an object"
                            : is_text()            ? in_quotes(text())
                                                   : simdjson::minify(element_);
  fail(fmt::format("expected {}, found {}", what, found));
}

simdjson::dom::array Json::list() const {
  if (!is_list()) expected("a list");
  return element_.get_array().value_unsafe();
}

simdjson::dom::object Json::object() const {
  if (!element_.is_object()) expected("an object");
  return element_.get_object().value_unsafe();
}

std::vector<std::string_view> Json::keys() const {
  std::vector<std::string_view> result;
  for (const auto field : object()) result.push_back(field.key);
  return result;
}

void Json::allow_keys(const std::vector<std::string>& known) const {
  std::vector<char> seen(known.size());
  for (const std::string_view key : keys()) {
    const auto place = std::find(known.begin(), known.end(), key);
    if (place == known.end()) fail(unknown_name("key", printable(key), known));
    if (seen[place - known.begin()]++) fail(fmt::format("the key {} appears twice", in_quotes(key)));
  }
}

std::optional<Json> Json::find(std::string_view key) const {
  for (const auto field : object()) {
    if (field.key == key && !field.value.is_null()) return Json(*this, field.value, field.key, -1);
  }
  return std::nullopt;
}

Json Json::at(std::string_view key) const {
  auto found = find(key);
  if (!found) fail(fmt::format("the key {} is missing", in_quotes(key)));
  return *found;
}

std::int64_t Json::size() const {
  // simdjson's own count stops at 2^24 − 1.
  const auto items = list();
  return items.size() < 0xFFFFFF ? static_cast<std::int64_t>(items.size()) : std::distance(items.begin(), items.end());
}

Json Json::item(int index, int count, std::string_view shape) const {
  if (!is_list()) expected(shape);
  if (size() != count) fail(fmt::format("expected {}, found a list of length {}", shape, size()));
  return {*this, list().at(index).value_unsafe(), {}, index};
}

double Json::number() const {
  if (element_.is_number()) return element_.get_double().value_unsafe();
  const auto spelled = is_text() ? parse_number(text()) : std::nullopt;
  if (spelled && std::isinf(*spelled)) return *spelled;
  if (is_text() && lowercase(text()) == "nan") fail("NaN is not a cost");
  expected("a number");
}

std::int64_t Json::long_integer() const {
  if (element_.is_int64()) return element_.get_int64().value_unsafe();
  const double value = element_.is_number() ? number() : 0.5;
  if (value != std::floor(value)) expected("a whole number");
  if (std::abs(value) > 0x1p53) fail(fmt::format("{} is too large", simdjson::minify(element_)));
  return static_cast<std::int64_t>(value);
}

int Json::integer() const {
  const std::int64_t value = long_integer();
  if (value > std::numeric_limits<int>::max() || value < std::numeric_limits<int>::min()) {
    fail(fmt::format("{} is beyond the limit of {}", value, max_elements));
  }
  return static_cast<int>(value);
}

bool Json::boolean() const {
  if (!element_.is_bool()) expected("true or false");
  return element_.get_bool().value_unsafe();
}

std::string_view Json::text() const {
  if (!is_text()) expected("a string");
  return element_.get_string().value_unsafe();
}

std::string Json::name() const { return element_.is_number() ? simdjson::minify(element_) : std::string(text()); }

}  // namespace copic
