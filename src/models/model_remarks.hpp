// What a file's comments change about a model's objective: its sense, and a constant.
#pragma once

#include <cstdint>

#include "copic/io.hpp"
#include "io/text/source.hpp"

namespace copic {

/// What a file is to a model, and so how far its comments are about the objective.
enum class FileRole : std::uint8_t {
  own,        ///< The reader follows them itself.
  problem,    ///< The file is the problem, so even a mention raises a question.
  data,       ///< The model asks its own question of the file, so only statements count.
  bare_data,  ///< Likewise, and the objective has no place for a constant.
};

struct ModelReader {
  Input (*read)(const Source&, const ReadOptions&);
  FileRole role;
  Sense usual_sense;
};

/// `takes_sense` says that the model has --maximize and --minimize. Throws Doubt for what it cannot follow.
Input read_with_remarks(const Source& source, ReadOptions options, const ModelReader& model, bool takes_sense);

}  // namespace copic
