// JSON values that know where they stand, so that every error names its key.
#pragma once

#include <simdjson.h>

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/source.hpp"

namespace copic {

/// Refers to its parent, which must outlive it. Every accessor throws InputError if the value is of another type.
class Json {
 public:
  Json(const Source& source, simdjson::dom::element element) : source_(source), element_(element) {}

  [[noreturn]] void fail(std::string_view cause) const;

  bool is_null() const { return element_.is_null(); }
  bool is_text() const { return element_.is_string(); }
  bool is_list() const { return element_.is_array(); }
  bool is_object() const { return element_.is_object(); }
  bool is_number() const { return element_.is_number(); }
  /// Any value as JSON text.
  std::string written() const { return simdjson::minify(element_); }

  /// Fails on other keys, and on repeated ones.
  void allow_keys(const std::vector<std::string>& known) const;
  std::vector<std::string_view> keys() const;
  /// A null counts as missing.
  std::optional<Json> find(std::string_view key) const;
  Json at(std::string_view key) const;

  template <class Visit>
  void for_each(Visit visit) const {
    std::int64_t index = 0;
    for (const auto item : list()) visit(Json(*this, item, {}, index++));
  }
  template <class Convert>
  auto map(Convert convert) const {
    std::vector<std::invoke_result_t<Convert, const Json&>> result;
    result.reserve(list().size());
    for_each([&](const Json& item) { result.push_back(std::invoke(convert, item)); });
    return result;
  }
  /// An item of a list that has exactly `count` of them, laid out as `shape` says.
  Json item(int index, int count, std::string_view shape) const;
  std::int64_t size() const;

  /// A number, "inf" or "-inf".
  double number() const;
  std::int64_t long_integer() const;
  int integer() const;
  std::vector<int> integers() const { return map(&Json::integer); }
  bool boolean() const;
  std::string_view text() const;
  /// Text, or a number as text.
  std::string name() const;
  /// Text, or any other value as JSON.
  std::string plain_text() const { return is_text() ? std::string(text()) : written(); }

 private:
  Json(const Json& parent, simdjson::dom::element element, std::string_view key, std::int64_t index)
      : source_(parent.source_), element_(element), parent_(&parent), key_(key), index_(index) {}

  [[noreturn]] void expected(std::string_view what) const;
  simdjson::dom::array list() const;
  simdjson::dom::object object() const;
  std::string path() const;

  const Source& source_;
  simdjson::dom::element element_;
  const Json* parent_ = nullptr;
  std::string_view key_;
  std::int64_t index_ = -1;
};

class JsonDocument {
 public:
  /// Malformed text is refused with its line and the cause.
  explicit JsonDocument(const Source& source);
  Json root() const { return {source_, document_.root()}; }

 private:
  const Source& source_;
  simdjson::dom::document document_;
};

/// Python writes NaN and Infinity, which JSON lacks. In this copy they are null and "inf", on the same lines.
Source with_json_numbers(const Source& source);

/// Fails unless the file's "version" is missing or one that this release reads.
void require_version(const Json& root, int newest);

}  // namespace copic
