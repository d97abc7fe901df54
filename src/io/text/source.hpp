// The one place where files are read, unzipped and decoded.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace copic {

struct Source {
  std::string name;
  /// UTF-8 with \n line ends and no byte-order mark, unless it is a NumPy file.
  std::string text;
  /// What readers assumed, for the user to see.
  mutable std::vector<std::string> notes{};
  /// What was read, in one line; and for a table its corner, line by line.
  mutable std::string summary{};
  mutable std::vector<std::string> corner{};
  /// Whether the text is a workbook's sheet: a line for each row, tabs between cells, and all text in quotes.
  bool is_sheet = false;
  /// For readers: whether a table's missing values are read as NaN, and which attribute of links is kept as text.
  mutable bool allows_missing = false;
  mutable std::string text_attribute{};
  /// Of a NumPy archive with several arrays: each as a .npy file, by its name. The text is then the first.
  std::map<std::string, std::string> arrays{};
  /// Of a workbook whose sheet of links was read: its sheet of nodes, if it has one.
  mutable std::string node_sheet{};

  bool is_numpy() const { return text.starts_with("\x93NUMPY"); }
  /// The first character that is not white space, or 0.
  char first_character() const;
  /// The line, from 1, of a part of the text.
  int line_of(std::string_view part) const;

  /// These throw InputError.
  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail_at(std::string_view part, std::string_view cause) const;
};

/// A path such as plant.xlsx#Distances names a sheet too.
struct SheetPath {
  std::string file;
  std::optional<std::string> sheet{};
};
SheetPath file_and_sheet(const std::string& path);

std::string source_name(const std::string& path);
std::string read_bytes(const std::string& path);
Source load_source(const std::string& path);
/// `sheet` chooses among those of a workbook.
Source decode_source(std::string name, std::string bytes, const std::optional<std::string>& sheet = {});

/// The most that a compressed file of this size may grow to.
std::int64_t unzipped_limit(std::int64_t packed_bytes);

bool is_utf8(std::string_view text);
/// Appends a code point in UTF-8.
void append_utf8(std::string& text, char32_t code);

}  // namespace copic
