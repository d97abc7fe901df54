// A table as an .xlsx workbook. Names are inline strings, which a spreadsheet never evaluates.
#include <fmt/format.h>

#include <cctype>
#include <cmath>

#include "copic/error.hpp"
#include "io/results/table_writer.hpp"
#include "io/results/zip_writer.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

/// Excel's limits. A longer table goes on in further sheets, each with the header.
constexpr int rows_per_sheet = 1 << 20;
constexpr std::size_t columns_per_sheet = 1 << 14;
constexpr std::size_t longest_cell = 32'760;
/// A plain zip archive counts a file's bytes in 32 bits.
constexpr std::uint64_t bytes_per_sheet = 2'000'000'000;

constexpr std::string_view xml_start = R"(<?xml version="1.0" encoding="UTF-8" standalone="yes"?>)";
constexpr std::string_view schemas = "http://schemas.openxmlformats.org";

/// Whether a reader would take the start of the text for the code of a character, such as _x000D_.
bool starts_with_code(std::string_view text) {
  const auto is_hex = [](char c) { return std::isxdigit(static_cast<unsigned char>(c)) != 0; };
  return text.size() >= 7 && text.starts_with("_x") && std::ranges::all_of(text.substr(2, 4), is_hex) && text[6] == '_';
}

void append_as_xml(std::string& xml, std::string_view text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto c = static_cast<unsigned char>(text[at]);
    const std::string_view rest = text.substr(at);
    if (c == '<' || c == '>' || c == '&' || c == '\r') {
      xml += fmt::format("&#{};", c);
    } else if ((c < ' ' && c != '\t' && c != '\n') || (c == '_' && starts_with_code(rest))) {
      xml += fmt::format("_x{:04X}_", c);
    } else if (c == 0xEF && (rest.starts_with("\xEF\xBF\xBE") || rest.starts_with("\xEF\xBF\xBF"))) {
      xml += rest[2] == '\xBE' ? "_xFFFE_" : "_xFFFF_";
      at += 2;
    } else {
      xml += text[at];
    }
  }
}

std::string relationship(int number, std::string_view type, std::string_view target) {
  return fmt::format(R"(<Relationship Id="rId{}" Type="{}/officeDocument/2006/relationships/{}" Target="{}"/>)", number,
                     schemas, type, target);
}

std::string content_type(std::string_view part, std::string_view type) {
  return fmt::format(
      R"(<Override PartName="/xl/{}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"/>)",
      part, type);
}

class WorkbookWriter final : public TableWriter {
 public:
  explicit WorkbookWriter(Output& output) : zip_(output) {}

  void add(std::span<const AnswerTable::Cell> row) override {
    if (row.size() > columns_per_sheet) throw InputError("the answer is too wide for a workbook; save it as .csv");
    if (sheets_ == 0) {
      header_.assign(row.begin(), row.end());
      begin_sheet();
      return;
    }
    if (rows_ == rows_per_sheet || zip_.file_bytes() > bytes_per_sheet) {
      end_sheet();
      begin_sheet();
    }
    add_row(row);
  }

  void finish() override {
    end_sheet();
    std::string sheets;
    std::string links;
    std::string types = content_type("workbook.xml", "sheet.main");
    for (int k = 1; k <= sheets_; ++k) {
      sheets += fmt::format(R"(<sheet name="Answer{0}" sheetId="{1}" r:id="rId{1}"/>)",
                            k == 1 ? "" : fmt::format(" {}", k), k);
      links += relationship(k, "worksheet", sheet_part(k));
      types += content_type(sheet_part(k), "worksheet");
    }
    add_part("xl/workbook.xml", fmt::format(R"(<workbook xmlns="{0}/spreadsheetml/2006/main" )"
                                            R"(xmlns:r="{0}/officeDocument/2006/relationships">)"
                                            "<sheets>{1}</sheets></workbook>",
                                            schemas, sheets));
    add_relationships("xl/_rels/workbook.xml.rels", links);
    add_relationships("_rels/.rels", relationship(1, "officeDocument", "xl/workbook.xml"));
    add_part("[Content_Types].xml",
             fmt::format(R"(<Types xmlns="{}/package/2006/content-types"><Default Extension="rels" )"
                         R"(ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
                         R"(<Default Extension="xml" ContentType="application/xml"/>{}</Types>)",
                         schemas, types));
    zip_.finish();
  }

 private:
  static std::string sheet_part(int number) { return fmt::format("worksheets/sheet{}.xml", number); }

  void add_part(std::string name, const std::string& xml) {
    zip_.begin_file(std::move(name));
    zip_.write(xml_start);
    zip_.write(xml);
    zip_.end_file();
  }
  void add_relationships(std::string name, const std::string& links) {
    add_part(std::move(name),
             fmt::format(R"(<Relationships xmlns="{}/package/2006/relationships">{}</Relationships>)", schemas, links));
  }

  void begin_sheet() {
    zip_.begin_file("xl/" + sheet_part(++sheets_));
    xml_ = fmt::format(R"({}<worksheet xmlns="{}/spreadsheetml/2006/main"><sheetData>)", xml_start, schemas);
    rows_ = 0;
    add_row(header_);
  }
  void end_sheet() {
    zip_.write(xml_ + "</sheetData></worksheet>");
    zip_.end_file();
  }

  void add_row(std::span<const AnswerTable::Cell> row) {
    xml_ += "<row>";
    for (const AnswerTable::Cell& cell : row) {
      if (const auto* name = std::get_if<std::string>(&cell)) {
        add_text(*name);
      } else if (const auto* number = std::get_if<double>(&cell)) {
        add_number(*number);
      } else {
        xml_ += "<c/>";
      }
    }
    xml_ += "</row>";
    ++rows_;
    if (xml_.size() < output_piece_bytes) return;
    zip_.write(xml_);
    xml_.clear();
  }
  void add_number(double value) {
    if (!std::isfinite(value)) return add_text(number_text(value));
    xml_ += "<c><v>";
    xml_ += rounded_text(value);
    xml_ += "</v></c>";
  }
  void add_text(const std::string& text) {
    xml_ += trim(text).size() == text.size() ? R"(<c t="inlineStr"><is><t>)"
                                             : R"(<c t="inlineStr"><is><t xml:space="preserve">)";
    if (text.size() > longest_cell) {
      append_as_xml(xml_, shortened(text, longest_cell));
    } else {
      append_as_xml(xml_, text);
    }
    xml_ += "</t></is></c>";
  }

  ZipWriter zip_;
  AnswerTable::Row header_;
  std::string xml_;
  int sheets_ = 0;
  int rows_ = 0;
};

}  // namespace

std::unique_ptr<TableWriter> workbook_writer(Output& output) { return std::make_unique<WorkbookWriter>(output); }

}  // namespace copic
