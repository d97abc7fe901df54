// From-to charts as people write them: the same names above and beside, blanks and dashes, and closeness letters.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "copic/io.hpp"
#include "io/text/records.hpp"

namespace copic {

/// The number that each letter stands for, by the letter in lower case.
using Scale = std::map<std::string, double>;

/// That of a cell such as "A", or "A/2" with a code for the reason.
std::optional<double> rating_of(const Scale& scale, std::string_view text);

class Chart {
 public:
  Chart(const Source& source, const ReadOptions& options);

  /// Whether a header has the names that also start the rows.
  bool is_found() const { return !columns_.empty(); }
  /// Whether it has cells that a plain table may not have.
  bool has_gaps_or_letters() const;
  /// Blanks and dashes are NaN.
  Table read(const Scale& scale) const;

 private:
  bool take_header(std::span<const Record> records);
  bool is_gap(int row, int column) const;
  void refuse_shifted_rows() const;

  const Source& source_;
  const ReadOptions& options_;
  char delimiter_;
  std::vector<std::string> columns_;
  std::vector<Record> rows_;  // Each starts with its name.
};

}  // namespace copic
