#include "io/table.hpp"

namespace copic {

Table read_table(const Source& source, const ReadOptions& options) { return read_text_table(source, source.text, options); }

}  // namespace copic
