#pragma once

#include <zlib.h>

#include <cstdint>
#include <string>

#include "io/text/output.hpp"

namespace copic {

/// Writes a zip archive in one pass. libzip cannot: it asks for all content when it closes, and seeks in its target.
class ZipWriter {
 public:
  explicit ZipWriter(Output& output);
  ZipWriter(const ZipWriter&) = delete;
  ZipWriter& operator=(const ZipWriter&) = delete;
  ~ZipWriter();

  void begin_file(std::string name);
  void write(std::string_view bytes);
  void end_file();
  void finish();

  /// Of the current file so far, before it is compressed.
  std::uint64_t file_bytes() const { return stream_.total_in; }

 private:
  void compress(std::string_view bytes, int mode);
  void put(std::string_view bytes);

  Output& output_;
  z_stream stream_{};
  std::string name_;
  std::uint64_t checksum_ = 0;
  std::uint64_t file_start_ = 0;
  std::uint64_t written_ = 0;
  std::string directory_;
  int files_ = 0;
};

}  // namespace copic
