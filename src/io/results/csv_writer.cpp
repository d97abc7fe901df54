#include <algorithm>
#include <cmath>

#include "io/results/table_writer.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

class CsvWriter final : public TableWriter {
 public:
  CsvWriter(Output& output, char delimiter) : output_(output), delimiter_(delimiter) {}

  void add(std::span<const AnswerTable::Cell> row) override {
    if (last_numbers_.size() < row.size()) last_numbers_.resize(row.size());
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (k > 0) text_ += delimiter_;
      if (const auto* number = std::get_if<double>(&row[k])) add_number(*number, last_numbers_[k]);
      if (const auto* name = std::get_if<std::string>(&row[k])) add_text(*name);
    }
    text_ += '\n';
    if (text_.size() >= output_piece_bytes) flush();
  }
  void flush() override {
    // Without the byte-order mark, Excel takes UTF-8 for the system's code page.
    if (!is_marked_ && std::ranges::any_of(text_, [](char c) { return (c & 0x80) != 0; })) {
      output_.prepend("\xEF\xBB\xBF");
      is_marked_ = true;
    }
    output_.write(text_);
    text_.clear();
  }
  void finish() override { flush(); }

 private:
  struct Number {
    double value = NAN;
    std::string text;
  };

  /// A column often repeats its number, and digits are slow to make.
  void add_number(double value, Number& last) {
    if (value != last.value) last = {value, rounded_text(value)};
    text_ += last.text;
  }

  void add_text(const std::string& name) {
    // A spreadsheet runs what starts like this, and an apostrophe makes it text.
    const std::size_t first = name.find_first_not_of(' ');
    const bool runs =
        first != std::string::npos && std::string_view("=+-@\t\r\n").find(name[first]) != std::string_view::npos;
    const bool is_guarded = runs && !(parse_number(name) && name.find_first_of("iI") == std::string::npos);
    // Where the user's locale has other delimiters than the file, those would start a new cell.
    const auto ends_cell = [&](char c) {
      return c == '"' || c == ',' || c == ';' || c == '\t' || c == '\r' || c == '\n' || c == delimiter_;
    };
    const bool is_quoted = std::ranges::any_of(name, ends_cell) || trim(name).size() != name.size();
    if (is_quoted) text_ += '"';
    if (is_guarded) text_ += '\'';
    if (is_quoted) {
      for (const char c : name) text_.append(c == '"' ? 2 : 1, c);
      text_ += '"';
    } else {
      text_ += name;
    }
  }

  Output& output_;
  char delimiter_;
  std::string text_;
  std::vector<Number> last_numbers_;
  bool is_marked_ = false;
};

}  // namespace

std::unique_ptr<TableWriter> csv_writer(Output& output, char delimiter) {
  return std::make_unique<CsvWriter>(output, delimiter);
}

}  // namespace copic
