#include "io/results/zip_writer.hpp"

#include <array>
#include <new>
#include <utility>

#include "copic/error.hpp"

namespace copic {
namespace {

std::string little_endian(std::uint64_t value, int bytes) {
  if (value >> (8 * bytes) != 0) throw InputError("the answer is too large for a workbook; save it as .csv");
  std::string text;
  for (int k = 0; k < bytes; ++k) text += static_cast<char>(value >> (8 * k));
  return text;
}

/// Version 2.0; sizes follow the data; deflated; dated 1 January 1980, so that equal answers are equal files.
constexpr std::string_view file_properties("\x14\0\x08\0\x08\0\0\0\x21\0", 10);

}  // namespace

ZipWriter::ZipWriter(Output& output) : output_(output) {
  constexpr int default_memory_level = 8;
  if (deflateInit2(&stream_, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, default_memory_level, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
}

ZipWriter::~ZipWriter() { deflateEnd(&stream_); }

void ZipWriter::begin_file(std::string name) {
  name_ = std::move(name);
  checksum_ = 0;
  file_start_ = written_;
  deflateReset(&stream_);
  put("PK\3\4" + std::string(file_properties) + std::string(12, '\0') + little_endian(name_.size(), 4) + name_);
}

void ZipWriter::write(std::string_view bytes) {
  if (bytes.empty()) return;
  checksum_ = crc32_z(checksum_, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  compress(bytes, Z_NO_FLUSH);
}

void ZipWriter::end_file() {
  compress("", Z_FINISH);
  const std::string sizes =
      little_endian(checksum_, 4) + little_endian(stream_.total_out, 4) + little_endian(stream_.total_in, 4);
  put("PK\7\x08" + sizes);
  directory_ += "PK\1\2" + little_endian(20, 2) + std::string(file_properties) + sizes +
                little_endian(name_.size(), 2) + std::string(12, '\0') + little_endian(file_start_, 4) + name_;
  ++files_;
}

void ZipWriter::finish() {
  put(directory_ + "PK\5\6" + little_endian(0, 4) + little_endian(files_, 2) + little_endian(files_, 2) +
      little_endian(directory_.size(), 4) + little_endian(written_, 4) + little_endian(0, 2));
}

void ZipWriter::compress(std::string_view bytes, int mode) {
  stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream_.avail_in = bytes.size();
  std::array<char, 1 << 14> piece{};
  do {
    stream_.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream_.avail_out = piece.size();
    deflate(&stream_, mode);
    put({piece.data(), piece.size() - stream_.avail_out});
  } while (stream_.avail_out == 0);
}

void ZipWriter::put(std::string_view bytes) {
  output_.write(bytes);
  written_ += bytes.size();
}

}  // namespace copic
