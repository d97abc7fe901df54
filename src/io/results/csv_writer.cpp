#include <algorithm>

#include "io/results/table_writer.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

class CsvWriter final : public TableWriter {
 public:
  CsvWriter(Output& output, char delimiter) : output_(output), delimiter_(delimiter) {}

  void add(std::span<const AnswerTable::Cell> row) override {
    if (above_.size() < row.size()) above_.resize(row.size());
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (k > 0) text_ += delimiter_;
      if (row[k] != above_[k].cell) encode(row[k], above_[k]);
      text_ += above_[k].text;
    }
    text_ += '\n';
    if (text_.size() >= output_piece_bytes) flush();
  }
  void flush() override {
    output_.write(text_);
    text_.clear();
  }
  void finish() override { flush(); }

 private:
  struct Encoded {
    AnswerTable::Cell cell;
    std::string text;
  };

  void encode(const AnswerTable::Cell& cell, Encoded& encoded) {
    encoded.cell = cell;
    encoded.text.clear();
    if (const auto* number = std::get_if<double>(&cell)) encoded.text = rounded_text(*number);
    if (const auto* name = std::get_if<std::string>(&cell)) encode_name(*name, encoded.text);
  }

  void encode_name(const std::string& name, std::string& text) {
    // Without the byte-order mark, Excel takes UTF-8 for the system's code page.
    if (!is_marked_ && std::ranges::any_of(name, [](char c) { return (c & 0x80) != 0; })) {
      output_.prepend("\xEF\xBB\xBF");
      is_marked_ = true;
    }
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
    if (is_quoted) text += '"';
    if (is_guarded) text += '\'';
    if (is_quoted) {
      for (const char c : name) text.append(c == '"' ? 2 : 1, c);
      text += '"';
    } else {
      text += name;
    }
  }

  Output& output_;
  char delimiter_;
  std::string text_;
  std::vector<Encoded> above_;  // A cell often repeats the one above it.
  bool is_marked_ = false;
};

}  // namespace

std::unique_ptr<TableWriter> csv_writer(Output& output, char delimiter) {
  return std::make_unique<CsvWriter>(output, delimiter);
}

}  // namespace copic
