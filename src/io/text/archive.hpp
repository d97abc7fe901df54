// Zip archives, which workbooks and NumPy's .npz files are.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/text/source.hpp"

struct zip;

namespace copic {

/// All that is unzipped, and all text that is made of it, counts against one limit. It refers to the source's text.
class Archive {
 public:
  explicit Archive(const Source& source);

  std::vector<std::string> names() const;
  /// Empty if there is no such member.
  std::optional<std::string> member(const std::string& name);
  void spend(std::int64_t bytes);

 private:
  const Source& source_;
  std::int64_t allowed_;
  std::int64_t spent_ = 0;
  std::unique_ptr<::zip, void (*)(::zip*)> archive_;
};

}  // namespace copic
