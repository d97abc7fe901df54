// What is declared of a flag that says how to read a file or what to ask of it, and the record of flags in a result.
#pragma once

#include <cstdint>
#include <string>

#include "copic/io.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/source.hpp"

namespace copic {

/// Whether a flag names a file, and what becomes of it when a result is checked.
enum class FlagFile : std::uint8_t {
  none,
  needed,    ///< It must be given again.
  picture,   ///< The answer does not depend on it.
  argument,  ///< It may also follow the first file, and like that one is not recorded.
};

template <class Value>
using FlagField = std::optional<Value> ReadOptions::*;

/// Where a flag for a count keeps a value such as 3:5 instead.
struct FlagRange {
  const char* key;
  int rank;
  FlagField<std::string> field;
};

/// What few flags need.
struct FlagDetails {
  std::vector<std::string_view> also{};  ///< Models that take it, though the help does not start with them.
  int least = 0;                         ///< Of a whole number.
  const char* key = nullptr;             ///< Its name in a result, if that differs.
  const char* opposite = nullptr;        ///< Of a switch, if not no-NAME; of a sense, the flag that it excludes.
  std::optional<Sense> sense{};          ///< What it sets.
  std::optional<FlagRange> range{};
  FlagFile file = FlagFile::none;
  const char* keyword = nullptr;  ///< A value that is not the name of a file.
};

struct Flag {
  std::string name;  ///< Without the dashes.
  int rank;          ///< Its place in a result, and among faults. A new flag takes the next number.
  std::variant<FlagField<bool>, FlagField<int>, FlagField<char>, FlagField<Sense>, FlagField<std::string>,
               FlagField<std::vector<std::string>>>
      field;
  const char* placeholder;
  std::vector<std::string_view> models;  ///< Those that take it. The general help starts with them.
  const char* help;
  FlagDetails details{};

  /// Calls the visitor with the flag's field of the options.
  template <class Options, class Visitor>
  auto visit(Options& options, const Visitor& visitor) const {
    return std::visit([&](auto member) { return visitor(options.*member); }, field);
  }
  std::string key() const { return details.key ? details.key : name; }
  bool is_recorded() const { return details.file != FlagFile::argument; }
  /// Whether it is for any input, with or without a model.
  bool is_general() const { return models.empty() && details.also.empty(); }
  bool applies_to(std::string_view model) const;
  bool is_given(const ReadOptions& options) const;
};

struct FlagGroup {
  const char* heading;
  std::vector<Flag> flags;
};

/// In the order of the help. The models define this and `require_model`.
const std::vector<FlagGroup>& flag_table();
/// Throws InputError if there is no such model.
void require_model(const std::string& name);

/// The table's flags by rank, with one more of the same name for each range.
const std::vector<Flag>& ranked_flags();

/// The files that the options name.
std::vector<std::string> further_files(const ReadOptions& options);

/// The field "flags", if any are set.
void write_flags(JsonWriter& json, const ReadOptions& options);

/// Fills in the model and the flags that a result file records, where they are not given. Another model keeps its own.
/// No file is opened on a result's word.
ReadOptions with_recorded_flags(ReadOptions options, const Source& result);

}  // namespace copic
