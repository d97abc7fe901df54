// The flags of ReadOptions by name, in one list, and the record of them in a result file.
#pragma once

#include <string>

#include "copic/io.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/source.hpp"

namespace copic {

/// Calls visit(name, field) for each flag that says how to read a file or what to ask of it. `sense` stands for
/// --maximize and --minimize.
template <class Options, class Visit>
void for_each_flag(Options& options, Visit visit) {
  visit("header", options.header);
  visit("row-names", options.row_names);
  visit("decimal", options.decimal);
  visit("sense", options.sense);
  visit("rows", options.rows);
  visit("columns", options.columns);
  visit("from", options.from);
  visit("to", options.to);
  visit("from2", options.from2);
  visit("to2", options.to2);
  visit("weight", options.weight);
  visit("weight2", options.weight2);
  visit("share-cost", options.share_cost);
  visit("directed", options.directed);
  visit("format", options.format);
  visit("sheet", options.sheet);
  visit("problem", options.problem);
  visit("name-columns", options.name_columns);
  visit("comments", options.comments);
  visit("ends", options.ends);
  visit("no-link", options.no_link);
  visit("merge", options.merge);
}

/// The field "flags", if any are set.
void write_flags(JsonWriter& json, const ReadOptions& options);

/// Fills in the model and the flags that a result file records, where they are not given. Another model keeps its own.
ReadOptions with_recorded_flags(ReadOptions options, const Source& result);

}  // namespace copic
