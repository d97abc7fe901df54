// Values as Python prints them, and as JSON writes them, which is nearly the same: dicts, lists, tuples, strings and
// numbers. A literal is a part of the source, and is split only when it is asked for its items.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/text/source.hpp"

namespace copic {

/// Every accessor throws InputError, with the line, if the value is of another kind.
class Literal {
 public:
  /// Takes off a call that only gives the value a type, such as np.float64(…) or defaultdict(float, …).
  Literal(const Source& source, std::string_view written);

  std::string_view written() const { return written_; }
  bool is_dict() const { return written_.starts_with('{'); }
  bool is_list() const { return written_.starts_with('[') || written_.starts_with('('); }
  bool is_text() const { return written_.starts_with('"') || written_.starts_with('\''); }
  bool is_number() const;

  /// Of a list or a tuple.
  std::vector<Literal> items() const;
  std::vector<std::pair<Literal, Literal>> entries() const;
  double number() const;
  /// A string's content; any other value as it is written, without spaces.
  std::string name() const;
  /// What a string holds, such as the "(0, 1)" or "a,b" to which JSON's keys force a pair.
  std::vector<std::string> names_within() const;

  [[noreturn]] void fail(std::string_view cause) const { source_->fail_at(written_, cause); }
  [[noreturn]] void expected(std::string_view what) const;

 private:
  std::vector<std::string_view> parts() const;

  const Source* source_;
  std::string_view written_;
};

/// The file's value, after any comments and a "name =".
Literal literal_of(const Source& source);

/// Calls visit(key, start of its value) for the entries of the dict that the text starts with, until that returns false
/// or the text goes wrong. Never throws.
void peek_at_entries(std::string_view text, const std::function<bool(std::string_view, char)>& visit);
/// Whether the file is a dict with all these keys, and no instance file. Never throws.
bool has_keys(const Source& source, std::initializer_list<std::string_view> keys);

}  // namespace copic
