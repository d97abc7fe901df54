#include "io/text/source.hpp"

#include <fmt/format.h>
#include <lzma.h>
#include <simdjson.h>
#include <sys/stat.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "copic/error.hpp"
#include "core/size_limits.hpp"
#include "io/text/foreign_formats.hpp"
#include "io/text/text.hpp"
#include "io/text/workbook.hpp"
#include "tools/spelling.hpp"

namespace copic {
namespace {

using namespace std::string_view_literals;

/// Giving up as soon as the ratio is passed keeps a small file from taking long.
void limit_growth(const Source& source, std::size_t packed_so_far, const std::string& bytes) {
  const std::int64_t limit = unzipped_limit(static_cast<std::int64_t>(packed_so_far));
  if (std::ssize(bytes) > limit)
    source.fail(
        fmt::format("unzips to more than {} bytes, the limit at its size; if that is right, unzip it first", limit));
}

std::string unxz(const Source& source, const std::string& packed) {
  // The highest of xz's presets needs a quarter of this.
  constexpr std::uint64_t most_memory = 1 << 28;
  lzma_stream stream{};
  if (lzma_stream_decoder(&stream, most_memory, LZMA_CONCATENATED) != LZMA_OK) throw std::bad_alloc();
  const std::unique_ptr<lzma_stream, decltype(&lzma_end)> guard(&stream, lzma_end);
  stream.next_in = reinterpret_cast<const std::uint8_t*>(packed.data());
  stream.avail_in = packed.size();
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  for (lzma_ret status = LZMA_OK; status != LZMA_STREAM_END;) {
    stream.next_out = reinterpret_cast<std::uint8_t*>(buffer.data());
    stream.avail_out = buffer.size();
    status = lzma_code(&stream, LZMA_FINISH);
    if (status == LZMA_MEMLIMIT_ERROR) source.fail("the xz data needs too much memory; unpack it first");
    if (status != LZMA_OK && status != LZMA_STREAM_END) source.fail("the xz data is damaged or cut short");
    bytes.append(buffer.data(), buffer.size() - stream.avail_out);
    limit_growth(source, packed.size() - stream.avail_in, bytes);
  }
  return bytes;
}

/// Of a NumPy archive; empty for any other. With a `wanted` name, only that one.
std::map<std::string, std::string> arrays_in(const Source& source, Archive& archive,
                                             const std::optional<std::string>& wanted) {
  constexpr std::size_t most_arrays = 1000;
  std::vector<std::string> names = archive.names();
  if (names.size() > most_arrays ||
      !std::ranges::all_of(names, [](const std::string& name) { return name.ends_with(".npy"); }))
    return {};
  for (std::string& name : names) name.erase(name.rfind('.'));
  if (wanted && std::ranges::count(names, *wanted) == 0)
    source.fail("--sheet: " + unknown_name("array", *wanted, names));
  std::map<std::string, std::string> arrays;
  for (const std::string& name : wanted ? std::vector{*wanted} : names) {
    const std::string& bytes = arrays[name] = archive.member(name + ".npy").value_or("");
    if (!bytes.starts_with("\x93NUMPY")) source.fail(fmt::format("the part {} is no NumPy array", in_quotes(name)));
  }
  return arrays;
}

void unzip(Source& source, const std::optional<std::string>& sheet) {
  std::string text;
  {
    Archive archive(source);
    source.arrays = arrays_in(source, archive, sheet);
    source.is_sheet = source.arrays.empty();
    text = source.is_sheet ? sheet_as_text(source, archive, sheet) : source.arrays.begin()->second;
  }
  source.text = std::move(text);
  if (source.arrays.size() == 1) source.arrays.clear();
}

std::string gunzip(const Source& source, std::string& packed) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> guard(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) source.fail("the gzip data is damaged or cut short");
    bytes.append(buffer.data(), buffer.size() - stream.avail_out);
    limit_growth(source, packed.size() - stream.avail_in, bytes);
    if (status == Z_STREAM_END && stream.avail_in == 0) return bytes;
    if (status == Z_STREAM_END) inflateReset(&stream);
  }
}

std::string from_wide(const Source& source, std::string_view bytes, std::size_t width, bool little_endian) {
  const auto unit = [&](std::size_t at) {
    if (at + width > bytes.size()) source.fail(fmt::format("the UTF-{} text ends inside a character", 8 * width));
    char32_t code = 0;
    for (std::size_t k = 0; k < width; ++k)
      code = code << 8 | static_cast<unsigned char>(bytes[at + (little_endian ? width - 1 - k : k)]);
    return code;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    char32_t code = unit(at);
    if (width == 2 && code >= 0xD800 && code < 0xDC00 && (unit(at + 2) & 0xFC00) == 0xDC00) {
      at += 2;
      code = 0x10000 + ((code - 0xD800) << 10) + (unit(at) - 0xDC00);
    }
    append_utf8(text, code);
  }
  return text;
}

std::string from_windows_1252(std::string_view bytes) {
  static constexpr std::u32string_view extras = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  std::string text;
  for (const char byte : bytes) {
    const char32_t code = static_cast<unsigned char>(byte);
    append_utf8(text, code >= 0x80 && code < 0xA0 ? extras[code - 0x80] : code);
  }
  return text;
}

void to_utf8(Source& source) {
  std::string& text = source.text;
  // Without a byte-order mark, wide text shows by the zero bytes of its first character.
  const auto zero = [&](std::size_t at) { return at < text.size() && text[at] == 0; };
  if (text.starts_with("\xFF\xFE\0\0"sv) || (!zero(0) && zero(1) && zero(2) && zero(3))) {
    text = from_wide(source, text, 4, true);
  } else if (zero(0) && zero(1)) {
    text = from_wide(source, text, 4, false);
  } else if (text.starts_with("\xFF\xFE") || zero(1)) {
    text = from_wide(source, text, 2, true);
  } else if (text.starts_with("\xFE\xFF") || zero(0)) {
    text = from_wide(source, text, 2, false);
  } else if (!is_utf8(text)) {
    text = from_windows_1252(std::string_view(text).substr(text.starts_with("\xEF\xBB\xBF") ? 3 : 0));
    source.notes.emplace_back("the file is not UTF-8, so its names were read as Latin-1 (Windows-1252)");
  }
  while (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
}

void unify_line_ends(std::string& text) {
  while (text.ends_with('\x1A')) text.pop_back();
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    // A file converted twice has \r\r\n.
    const bool joins_next =
        text[at] == '\r' && (text.compare(at + 1, 1, "\n") == 0 || text.compare(at + 1, 2, "\r\n") == 0);
    if (!joins_next) text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

}  // namespace

void append_utf8(std::string& text, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = 0xFFFD;
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(std::array<char32_t, 4>{0, 0xC0, 0xE0, 0xF0}[more] | code >> 6 * more);
  for (int k = more - 1; k >= 0; --k) text += static_cast<char>(0x80 | (code >> 6 * k & 0x3F));
}

char Source::first_character() const {
  const std::size_t at = text.find_first_not_of(" \t\n");
  return at == std::string::npos ? '\0' : text[at];
}

int Source::line_of(std::string_view part) const {
  return 1 + static_cast<int>(std::count(text.data(), part.data(), '\n'));
}

void Source::fail(std::string_view cause) const { throw InputError(printable(fmt::format("{}: {}", name, cause))); }

void Source::fail_at(std::string_view part, std::string_view cause) const {
  fail(fmt::format("{} {}: {}", is_sheet ? "row" : "line", line_of(part), cause));
}

std::int64_t unzipped_limit(std::int64_t packed_bytes) {
  return std::clamp(max_zip_ratio * packed_bytes, always_unzipped_bytes, max_file_bytes);
}

Source decode_source(std::string name, std::string bytes, const std::optional<std::string>& sheet) {
  Source source{std::move(name), std::move(bytes)};
  if (source.text.starts_with("\x1F\x8B")) source.text = gunzip(source, source.text);
  if (source.text.starts_with("\3757zXZ\0"sv)) source.text = unxz(source, source.text);
  if (source.is_numpy() && sheet) source.fail("--sheet applies only to an .xlsx workbook or an .npz archive");
  if (source.text.starts_with("\xD0\xCF\x11\xE0"))
    source.fail("is an old or encrypted Office file; save the sheet as .xlsx or CSV, without a password");
  refuse_foreign_bytes(source);
  if (source.text.starts_with("PK\x03\x04")) unzip(source, sheet);
  if (source.is_numpy()) return source;
  to_utf8(source);
  unify_line_ends(source.text);
  if (const auto at = source.text.find('\0'); at != std::string::npos) {
    source.fail_at(std::string_view(source.text).substr(at), "has a zero byte, so it is not text");
  }
  if (source.first_character() == 0) source.fail("is empty");
  refuse_foreign_text(source);
  source.text.reserve(source.text.size() + simdjson::SIMDJSON_PADDING);
  return source;
}

SheetPath file_and_sheet(const std::string& path) {
  const std::string name = lowercase(path);
  const std::size_t ending = std::min(name.find(".xlsx#"), name.find(".xlsm#"));
  if (ending == std::string::npos) return {path};
  const std::size_t mark = path.find('#', ending);
  return {path.substr(0, mark), path.substr(mark + 1)};
}

std::string source_name(const std::string& path) { return path == "-" ? "standard input" : path; }

std::string read_bytes(const std::string& path) {
  const Source source{source_name(path), ""};
  const auto close = [](std::FILE* file) { return file == stdin ? 0 : std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(path == "-" ? stdin : std::fopen(path.c_str(), "rb"), close);
  const auto fail = [&] { source.fail("cannot be read: " + std::generic_category().message(errno)); };
  const auto too_large = [&] { source.fail(fmt::format("is larger than the limit of {} bytes", max_file_bytes)); };
  if (!file) fail();
  std::string bytes;
  struct stat status {};
  if (fstat(fileno(file.get()), &status) == 0 && S_ISREG(status.st_mode)) {
    if (status.st_size > max_file_bytes) too_large();
    bytes.reserve(status.st_size + simdjson::SIMDJSON_PADDING);
  }
  std::array<char, 1 << 16> buffer;
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
    bytes.append(buffer.data(), count);
    if (std::ssize(bytes) > max_file_bytes) too_large();
  }
  if (std::ferror(file.get())) fail();
  return bytes;
}

Source load_source(const std::string& path) { return decode_source(source_name(path), read_bytes(path)); }

bool is_utf8(std::string_view text) { return simdjson::validate_utf8(text.data(), text.size()); }

}  // namespace copic
