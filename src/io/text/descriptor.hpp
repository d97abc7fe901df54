#pragma once

#include <unistd.h>

#include <cerrno>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace copic {

/// An open file, which is closed with its owner. A call moves all its bytes, or returns false and leaves errno.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (is_open()) close(number_);
  }

  int number() const { return number_; }
  bool is_open() const { return number_ >= 0; }

  bool write(std::string_view bytes) const {
    return repeat(bytes.size(), [&](std::size_t done) { return ::write(number_, &bytes[done], bytes.size() - done); });
  }
  bool write_at(std::size_t place, std::string_view bytes) const {
    return repeat(bytes.size(), [&](std::size_t done) {
      return pwrite(number_, &bytes[done], bytes.size() - done, static_cast<off_t>(place + done));
    });
  }
  bool read_at(std::size_t place, std::span<char> bytes) const {
    return repeat(bytes.size(), [&](std::size_t done) {
      return pread(number_, &bytes[done], bytes.size() - done, static_cast<off_t>(place + done));
    });
  }

 private:
  template <class Move>
  static bool repeat(std::size_t size, Move move) {
    for (std::size_t done = 0; done < size;) {
      const ssize_t moved = move(done);
      if (moved == 0) errno = EIO;
      if (moved <= 0 && errno != EINTR) return false;
      if (moved > 0) done += moved;
    }
    return true;
  }

  int number_ = -1;
};

inline std::string unwritable(const std::string& path, int error) {
  return path + ": cannot be written: " + std::generic_category().message(error);
}

}  // namespace copic
