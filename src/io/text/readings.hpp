// The one way to decide between two readings of a file. Each starts with its likelihood and gains by the evidence for
// it, in bits: a clue that clean data would show by chance once in 2^b files is worth about b. A clear winner is taken,
// and a close call goes back to the user.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "copic/error.hpp"
#include "io/text/source.hpp"

namespace copic {

/// The head start of the usual reading, and the lead that a winner needs.
inline constexpr double usual_bits = 12;
inline constexpr double clear_lead = 5;
/// For a clue that settles the matter, and the most that a clue can have that only raises the question.
inline constexpr double settling_bits = 40;
inline constexpr double doubting_bits = usual_bits + clear_lead - 2;

struct Reading {
  std::string meaning;  ///< Completes "… was read as".
  std::string flag;     ///< What the user gives to choose it.
  double bits = 0;
  std::vector<std::string> evidence{};

  void support(double more, std::string why) {
    if (more <= 0) return;
    bits += more;
    evidence.push_back(std::move(why));
  }
};

/// A file that can be read, once the user has said how.
class Doubt : public InputError {
 public:
  /// `place` is a part of the source's text, or null.
  Doubt(const Source& source, std::string_view place, std::string_view question);
};

/// Whether `other` wins, which is then named in a note. Throws Doubt, with both readings and their flags, if neither
/// does.
bool prefers_other(const Source& source, std::string_view place, const std::string& subject, const Reading& usual,
                   const Reading& other);

}  // namespace copic
