#include "io/text/archive.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <array>

#include "io/text/text.hpp"

namespace copic {

Archive::Archive(const Source& source)
    : source_(source), allowed_(unzipped_limit(std::ssize(source.text))), archive_(nullptr, zip_discard) {
  zip_source_t* bytes = zip_source_buffer_create(source.text.data(), source.text.size(), 0, nullptr);
  if (!bytes) throw std::bad_alloc();
  archive_.reset(zip_open_from_source(bytes, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(bytes);
  source.fail("the zip archive is damaged or cut short");
}

std::vector<std::string> Archive::names() const {
  std::vector<std::string> all;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive_.get(), 0); ++index) {
    if (const char* name = zip_get_name(archive_.get(), index, 0)) all.emplace_back(name);
  }
  return all;
}

std::optional<std::string> Archive::member(const std::string& name) {
  zip_int64_t index = zip_name_locate(archive_.get(), name.c_str(), 0);
  if (index < 0) index = zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE);
  if (index < 0) return std::nullopt;
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(zip_fopen_index(archive_.get(), index, 0), zip_fclose);
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  for (zip_int64_t count = 1; count > 0; bytes.append(buffer.data(), count)) {
    count = file ? zip_fread(file.get(), buffer.data(), buffer.size()) : -1;
    if (count < 0) source_.fail(fmt::format("the part {} is damaged or encrypted", in_quotes(name)));
    spend(count);
  }
  return bytes;
}

void Archive::spend(std::int64_t bytes) {
  if ((spent_ += bytes) <= allowed_) return;
  source_.fail(
      fmt::format("unzips to more than {} bytes, the limit at its size; if that is right, save it as CSV", allowed_));
}

}  // namespace copic
