#include "core/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "copic/error.hpp"
#include "tools/spelling.hpp"

namespace copic {
namespace {

struct SettingEntry {
  const char* name;
  double Settings::*field;
  double lowest;
  double highest;
  const char* reason;
};

#define COPIC_ENTRY(name, value, lowest, highest, reason) {#name, &Settings::name, lowest, highest, reason},
constexpr SettingEntry setting_entries[]{COPIC_SETTINGS(COPIC_ENTRY)};
#undef COPIC_ENTRY

const SettingEntry& setting_named(const std::string& name) {
  std::vector<std::string> names;
  for (const SettingEntry& entry : setting_entries) {
    if (entry.name == name) return entry;
    names.emplace_back(entry.name);
  }
  throw InputError("settings: " + unknown_name("setting", name, names));
}

}  // namespace

Settings Settings::of(const Options& options) {
  Settings settings{.engine = options.engine};
  for (const auto& [name, value] : options.settings) {
    const SettingEntry& entry = setting_named(name);
    if (!(value >= entry.lowest && value <= entry.highest))
      throw InputError(fmt::format("settings: {} must be from {:g} to {:g}", name, entry.lowest, entry.highest));
    settings.*entry.field = value;
  }
  return settings;
}

std::string settings_text() {
  std::string text;
  for (const auto& [name, field, lowest, highest, reason] : setting_entries)
    text += fmt::format("{}={:g} ({:g} to {:g}): {}\n", name, Settings{}.*field, lowest, highest, reason);
  return text;
}

}  // namespace copic
