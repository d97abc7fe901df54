// The dictionaries that NetworkX writes after an edge: {'weight': 3, 'name': 'Main Street'}.
#pragma once

#include <string_view>
#include <vector>

#include "io/text/source.hpp"

namespace copic {

struct DictionaryItem {
  std::string_view key;    // Without quotes.
  std::string_view value;  // Without quotes, and without the np.float64(…) that NumPy 2 puts around a number.
};

/// `text` is a part of the source that starts with a brace.
std::vector<DictionaryItem> read_python_dictionary(const Source& source, std::string_view text);

}  // namespace copic
