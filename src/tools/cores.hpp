#pragma once

#include <filesystem>
#include <optional>

namespace copic {

/// The cores' worth of time, rounded up, that this process's control groups allow; empty if they set no quota. Tests
/// give another root for /proc and /sys.
std::optional<int> core_quota(const std::filesystem::path& root = "/");

/// The bytes of the machine, or fewer where a control group or a limit on the process allows fewer.
double memory_available(const std::filesystem::path& root = "/");

}  // namespace copic
