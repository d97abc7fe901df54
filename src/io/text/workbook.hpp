// Office Open XML workbooks (.xlsx), as far as the values of cells go.
#pragma once

#include <optional>
#include <string>

#include "io/text/archive.hpp"

namespace copic {

/// One sheet of the zip archive in `source`, as Source::is_sheet describes it. A formula gives its stored value, and
/// a date is text. Unless a sheet is `wanted`, only one visible sheet may have cells, and none of those may be
/// hidden or struck out.
std::string sheet_as_text(const Source& source, Archive& archive, const std::optional<std::string>& wanted);

}  // namespace copic
