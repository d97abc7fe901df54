// Where text goes piece by piece, so that a long result is never held whole.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace copic {

class Output {
 public:
  virtual ~Output() = default;
  virtual void write(std::string_view bytes) = 0;
  /// Puts bytes before all that was written. A pipe cannot, and leaves them out.
  virtual void prepend(std::string_view /*bytes*/) {}
};

using Writing = std::function<void(Output&)>;

inline std::string text_written_by(const Writing& writing) {
  struct Text final : Output {
    void write(std::string_view bytes) override { text += bytes; }
    void prepend(std::string_view bytes) override { text.insert(0, bytes); }
    std::string text;
  } output;
  writing(output);
  return std::move(output.text);
}

/// As write_file: whole or not at all.
void stream_file(const std::string& path, const Writing& writing);

/// Writers collect this much before they hand it on.
inline constexpr std::size_t output_piece_bytes = 1 << 16;

}  // namespace copic
