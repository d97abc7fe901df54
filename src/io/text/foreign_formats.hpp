// Known formats that copic does not read. Each is refused by its name, with the way to convert it.
#pragma once

#include "io/text/source.hpp"

namespace copic {

/// By the first bytes, before they are decoded.
void refuse_foreign_bytes(const Source& source);
void refuse_foreign_text(const Source& source);

}  // namespace copic
