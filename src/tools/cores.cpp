#include "tools/cores.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <string>

namespace copic {
namespace {

constexpr double no_quota = std::numeric_limits<double>::infinity();

/// Version 2 has both numbers in one file, and "max" for no quota. Version 1 has two files, and -1.
double quota_in(const std::filesystem::path& group) {
  long long quota = 0;
  long long period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? static_cast<double>(quota) / static_cast<double>(period) : no_quota;
}

double bytes_in(const std::filesystem::path& group) {
  double bytes = 0;
  const bool is_limited =
      (std::ifstream(group / "memory.max") >> bytes) || (std::ifstream(group / "memory.limit_in_bytes") >> bytes);
  return is_limited ? bytes : no_quota;
}

/// The least of a limit over this process's control group and its ancestors.
double least_limit(const std::filesystem::path& root, const std::string& controller,
                   double (*limit_in)(const std::filesystem::path&)) {
  double least = no_quota;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, path;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find("," + controller + ",") == std::string::npos) continue;
    // A container sees its own group at the top, whatever its path is outside.
    std::filesystem::path group = root / "sys/fs/cgroup" / (controllers.empty() ? "" : controller);
    least = std::min(least, limit_in(group));
    for (const auto& name : std::filesystem::path(path).relative_path())
      least = std::min(least, limit_in(group /= name));
  }
  return least;
}

}  // namespace

std::optional<int> core_quota(const std::filesystem::path& root) {
  const double least = least_limit(root, "cpu", quota_in);
  return least < 1e6 ? std::optional(static_cast<int>(std::ceil(least))) : std::nullopt;
}

double memory_available(const std::filesystem::path& root) {
  double least = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) least = std::min(least, static_cast<double>(limit.rlim_cur));
  return std::min(least, least_limit(root, "memory", bytes_in));
}

}  // namespace copic
