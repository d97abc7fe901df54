#include "io/text/json_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/text.hpp"

namespace copic {

JsonWriter& JsonWriter::raw(std::string_view json) {
  if (output_ && text_.size() >= output_piece_bytes) {
    output_->write(text_);
    text_.clear();
  }
  if (std::exchange(needs_comma_, true)) {
    text_ += ',';
    text_ += ' ';
  }
  text_ += json;
  return *this;
}

std::string JsonWriter::finish() {
  text_ += '\n';
  if (output_) output_->write(std::exchange(text_, {}));
  return std::move(text_);
}

JsonWriter& JsonWriter::open(char bracket) {
  raw({&bracket, 1});
  needs_comma_ = false;
  return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
  text_ += bracket;
  needs_comma_ = true;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  value(name);
  text_ += ": ";
  needs_comma_ = false;
  return *this;
}

JsonWriter& JsonWriter::value(std::string_view text) {
  raw("\"");
  const auto is_plain = [](char c) { return c >= ' ' && c < 0x7F && c != '"' && c != '\\'; };
  const std::size_t plain = std::ranges::find_if_not(text, is_plain) - text.begin();
  text_ += text.substr(0, plain);
  for (std::size_t at = plain; at < text.size(); ++at) {
    const std::size_t control = control_length(text.substr(at));
    if (text[at] == '"' || text[at] == '\\') text_ += '\\';
    if (control == 0) {
      text_ += text[at];
      continue;
    }
    int code = text[at] & (control == 1 ? 0x7F : control == 2 ? 0x1F : 0x0F);
    for (std::size_t k = 1; k < control; ++k) code = code << 6 | (text[++at] & 0x3F);
    text_ += fmt::format("\\u{:04x}", code);
  }
  text_ += '"';
  return *this;
}

JsonWriter& JsonWriter::value(double number) {
  return std::isfinite(number) ? raw(number_text(number)) : value(number_text(number));
}

}  // namespace copic
