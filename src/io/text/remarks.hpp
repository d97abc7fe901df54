// What a file's comments and titles say about its problem. Tools put there whatever their format has no place for.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "copic/io.hpp"
#include "io/text/source.hpp"

namespace copic {

template <class Value>
struct Remark {
  Value value;
  std::string_view line;
  /// Whether it is a statement such as "sense: max" that nothing contradicts, and not a mention in passing.
  bool is_explicit = false;
};

struct Remarks {
  std::optional<Remark<Sense>> sense;
  std::optional<Remark<double>> constant;  ///< Never 0.
  std::optional<Remark<double>> scale;     ///< Never 1.
  std::optional<Remark<bool>> spins;       ///< False for variables that are 0 or 1.
  std::optional<Remark<bool>> directed;
  std::optional<Remark<bool>> symmetric;
  std::optional<Remark<bool>> marginals;  ///< Of a Bell inequality.
};

/// Plain text has comments after #, %, // or "c ", and titles.
enum class CommentStyle : std::uint8_t { plain, lp, mps };

Remarks remarks_in(const Source& source, CommentStyle style = CommentStyle::plain);

/// Throws Doubt, with the line and this question, unless --comments says to pass over such lines.
void ask_about(const Source& source, const ReadOptions& options, std::string_view line, std::string_view question);

/// The sense that the flag, or else a remark, gives. Asks if that is not the `usual` one, and only mentioned.
Sense remarked_sense(const Source& source, const ReadOptions& options, const Remarks& remarks, Sense usual);
/// What is to be added to the objective. Asks if it is only mentioned.
double remarked_constant(const Source& source, const ReadOptions& options, const Remarks& remarks);
void ask_about_scale(const Source& source, const ReadOptions& options, const Remarks& remarks);
/// For a second file, which cannot speak for the problem.
void ask_about_statements(const Source& source, const ReadOptions& options);

}  // namespace copic
