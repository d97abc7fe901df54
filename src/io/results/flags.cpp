#include "io/results/flags.hpp"

#include "io/text/json_reader.hpp"
#include "tools/util.hpp"

namespace copic {

bool Flag::applies_to(std::string_view model) const {
  return is_general() || std::ranges::count(models, model) > 0 || std::ranges::count(details.also, model) > 0;
}

bool Flag::is_given(const ReadOptions& options) const {
  if (details.sense) return options.sense == details.sense;
  return visit(options, [](const auto& value) { return value.has_value(); });
}

const std::vector<Flag>& ranked_flags() {
  static const std::vector<Flag> ranked = [] {
    std::vector<Flag> flags;
    for (const FlagGroup& group : flag_table()) {
      for (const Flag& flag : group.flags) {
        flags.push_back(flag);
        if (const auto& range = flag.details.range) {
          flags.push_back({flag.name,
                           range->rank,
                           range->field,
                           flag.placeholder,
                           flag.models,
                           flag.help,
                           {.also = flag.details.also, .key = range->key}});
        }
      }
    }
    std::ranges::sort(flags, {}, &Flag::rank);
    return flags;
  }();
  return ranked;
}

std::vector<std::string> further_files(const ReadOptions& options) {
  std::vector<std::string> files;
  for (const Flag& flag : ranked_flags()) {
    if (flag.details.file == FlagFile::none) continue;
    const auto& file = options.*std::get<FlagField<std::string>>(flag.field);
    if (file && !(flag.details.keyword && *file == flag.details.keyword)) files.push_back(file_and_sheet(*file).file);
  }
  return files;
}

void write_flags(JsonWriter& json, const ReadOptions& options) {
  bool any = false;
  const Overloaded shown{[](const auto& value) { return value; }, [](char mark) { return std::string(1, mark); },
                         [](Sense sense) { return std::string(sense == Sense::maximize ? "max" : "min"); }};
  for (const Flag& flag : ranked_flags()) {
    if (!flag.is_recorded() || !flag.is_given(options)) continue;
    if (!std::exchange(any, true)) json.key("flags").begin_object();
    flag.visit(options, [&](const auto& field) { json.field(flag.key(), shown(*field)); });
  }
  if (any) json.end_object();
}

ReadOptions with_recorded_flags(ReadOptions options, const Source& result) {
  if (result.first_character() != '{') return options;
  const JsonDocument document(result);
  const Json root = document.root();
  const auto model = root.find("model");
  if (!model || (!options.model.empty() && options.model != model->text())) return options;
  options.model = model->text();
  const auto flags = root.find("flags");
  const auto one_of = [](const Json& value, std::string_view first, std::string_view second) {
    if (value.text() != first && value.text() != second)
      value.fail("expected \"" + std::string(first) + "\" or \"" + std::string(second) + "\"");
    return value.text() == first;
  };
  const Overloaded read{
      [](const Json& value, std::optional<bool>& field) { field = value.boolean(); },
      [](const Json& value, std::optional<int>& field) { field = value.integer(); },
      [](const Json& value, std::optional<std::string>& field) { field = value.text(); },
      [](const Json& value, std::optional<std::vector<std::string>>& field) { field = value.map(&Json::name); },
      [&](const Json& value, std::optional<char>& field) { field = one_of(value, ".", ",") ? '.' : ','; },
      [&](const Json& value, std::optional<Sense>& field) {
        field = one_of(value, "max", "min") ? Sense::maximize : Sense::minimize;
      }};
  for (const Flag& flag : ranked_flags()) {
    if (!flags || !flag.is_recorded() || flag.details.file == FlagFile::picture) continue;
    flag.visit(options, [&](auto& field) {
      const auto value = field ? std::nullopt : flags->find(flag.key());
      if (!value) return;
      if (flag.details.file == FlagFile::needed) value->fail("give --" + flag.name + " again");
      read(*value, field);
    });
  }
  return options;
}

}  // namespace copic
