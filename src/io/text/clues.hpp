// What headings and numbers give away about their role.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/readings.hpp"

namespace copic {

/// In lower case, parted at punctuation, at capitals and around digits: "fromNodeID_2" is from, node, id, 2.
std::vector<std::string> words_of(std::string_view heading);
bool has_word(const std::vector<std::string>& words, std::initializer_list<std::string_view> wanted);

/// Whether the heading says that its column tells rows apart, as "id", "Sample No." and "zip_code" do.
bool is_identifier_heading(std::string_view heading);
/// Whether it names a kind of thing or of time, which often heads names but may head a measurement too.
bool is_category_heading(std::string_view heading);
bool is_total_heading(std::string_view heading);

/// Whether a header of three cells says that each line is one entry of a matrix, as "i, j, value" does.
bool heads_entries(std::span<const std::string_view> header);

/// Names of one series, such as s1 and s2, or a and b, have the same.
std::string series_of(std::string_view name);
/// Coarser: capital or not, and with digits or not.
int style_of(std::string_view name);

/// A row or a column of numbers that may be labels, and others that run beside it.
struct Lineup {
  std::vector<double> values;
  std::vector<std::vector<double>> peers;
  bool is_row = false;
};

struct LabelClues {
  Reading pattern;              ///< Counting, and years: data has those so rarely that they may decide.
  Reading oddness;              ///< Being unlike the peers, which a measurement of its own may be too.
  bool could_identify = false;  ///< Whole numbers, none negative, nearly all different.
  bool counts = false;
  bool counts_from_zero = false;
};
LabelClues label_clues(const Lineup& lineup);

}  // namespace copic
