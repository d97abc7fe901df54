#include "checkpoint/checkpoint_file.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <chrono>
#include <filesystem>

#include "copic/checkpoint.hpp"
#include "copic/error.hpp"
#include "copic/io.hpp"
#include "io/text/json_reader.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

/// Version 2 holds several solutions, and is written only if they are wanted.
constexpr int checkpoint_version = 2;
constexpr std::string_view checksum_key = R"("checksum": )";

/// CRC-32 and Adler-32.
std::string digest(std::string_view text) {
  const auto* bytes = reinterpret_cast<const Bytef*>(text.data());
  return fmt::format("{:08x}{:08x}", crc32_z(0, bytes, text.size()), adler32_z(1, bytes, text.size()));
}

void forget_names(Family& family) {
  std::visit(
      [](auto& kind) {
        if constexpr (requires { kind.graph; }) kind.graph.names.clear();
        if constexpr (requires { kind.names; }) kind.names.clear();
        if constexpr (requires { kind.row_names; }) kind.row_names = kind.column_names = {};
        if constexpr (requires { kind.parts; }) {
          for (ProductPart& part : kind.parts) forget_names(part.family);
        }
      },
      family);
}

void forget_names(Side& side) {
  side.labels.clear();
  forget_names(side.family);
}

void write_work(JsonWriter& json, const SavedWork& work) {
  if (work.incumbent) json.field("x", work.incumbent->x).field("y", work.incumbent->y);
  // As text, since a JSON number that is whole may not fit an integer.
  const auto exact = [](double value) { return fmt::format("{}", value); };
  json.field("bound", exact(work.bound))
      .field("ceiling", exact(work.ceiling))
      .field("work", work.work)
      .field("revision", work.revision)
      .field("tree", work.tree);
  if (!work.frame.empty()) json.field("frame", work.frame);
  if (!work.prices.empty()) {
    json.key("prices").begin_array();
    for (const double price : work.prices) json.value(exact(price));
    json.end_array();
  }
  if (work.wanted > 1) {
    json.field("wanted", work.wanted).key("others").begin_array();
    for (const auto& [x, y] : work.others) json.begin_array().value(x).value(y).end_array();
    json.end_array();
  }
  if (!work.parts.empty()) {
    json.key("parts").begin_array();
    for (const SavedWork& part : work.parts) {
      write_work(json.begin_object(), part);
      json.end_object();
    }
    json.end_array();
  }
  json.key("open").begin_array();
  for (const Subproblem& subproblem : work.open)
    json.begin_array().value(exact(subproblem.bound)).value(subproblem.path).end_array();
  json.end_array();
}

SavedWork read_work(const Json& json) {
  const auto exact = [](const Json& value) {
    const auto number = parse_number(value.text());
    if (!number) value.fail("expected a number in quotes");
    return Bound::restored(*number);
  };
  SavedWork work{.bound = exact(json.at("bound")),
                 .tree = std::string(json.at("tree").text()),
                 .ceiling = exact(json.at("ceiling")),
                 .work = json.at("work").long_integer(),
                 .revision = json.find("revision") ? json.at("revision").integer() : 1};
  if (json.find("x")) work.incumbent = {json.at("x").integers(), json.at("y").integers()};
  work.open = json.at("open").map([&](const Json& entry) {
    return Subproblem{entry.item(1, 2, "[bound, path]").integers(), exact(entry.item(0, 2, "[bound, path]"))};
  });
  if (const auto wanted = json.find("wanted")) {
    work.wanted = wanted->integer();
    work.others = json.at("others").map([](const Json& pair) {
      return Solution{pair.item(0, 2, "[x, y]").integers(), pair.item(1, 2, "[x, y]").integers()};
    });
  }
  if (const auto frame = json.find("frame")) work.frame = frame->text();
  if (const auto prices = json.find("prices"))
    work.prices = prices->map([&](const Json& price) { return double{exact(price)}; });
  if (const auto parts = json.find("parts")) work.parts = parts->map(read_work);
  return work;
}

/// Empty unless Q repeats one block between so many parts that writing it out would take long.
std::string compact_fingerprint(const Problem& problem) {
  constexpr double most_written_entries = 1e6;
  const auto* q = std::get_if<Sparse>(&problem.interaction);
  if (!q || 0.5 * q->parts * (q->parts - 1) * length(q->entries) <= most_written_entries) return "";
  Problem one_block = problem;
  std::get<Sparse>(one_block.interaction).parts = 1;
  return fmt::format("{} in {} parts", fingerprint(one_block), q->parts);
}

}  // namespace

std::string fingerprint(const Problem& problem) {
  Problem nameless = problem;
  nameless.name.clear();
  nameless.remainders = {};
  forget_names(nameless.x);
  if (nameless.y) forget_names(*nameless.y);
  for (Constraint& row : nameless.constraints) row.name.clear();
  return digest(problem_json(nameless));
}

std::string with_checksum(const std::string& text) {
  return fmt::format("{}{}\"{}\"}}\n", text, checksum_key, digest(text));
}

std::string checkpoint_text(const SavedWork& work, const std::string& fingerprint) {
  JsonWriter json;
  json.begin_object()
      .field("kind", "copic checkpoint")
      .field("version", work.wanted > 1 ? checkpoint_version : 1)
      .field("instance", fingerprint);
  write_work(json, work);
  std::string text = json.finish();
  text.back() = ',';
  return with_checksum(text + ' ');
}

SavedWork read_checkpoint(const Source& source, const std::string& fingerprint) {
  if (!source.text.starts_with(R"({"kind": "copic checkpoint")"))
    source.fail("is not a copic checkpoint, and was left as it is");
  const std::size_t end = source.text.rfind(checksum_key);
  if (end == std::string::npos ||
      source.text.compare(end + checksum_key.size(), 18,
                          '"' + digest(std::string_view(source.text).substr(0, end)) + '"') != 0) {
    source.fail("the checkpoint is damaged: its checksum does not match. It was left as it is");
  }
  const JsonDocument document(source);
  const Json root = document.root();
  require_version(root, checkpoint_version);
  if (root.at("instance").text() != fingerprint)
    source.fail("the checkpoint belongs to another instance, and was left as it is");
  return read_work(root);
}

CheckpointFile::CheckpointFile(const Problem& problem, const Checkpoint& checkpoint) : settings_(checkpoint) {
  if (!(checkpoint.interval > 0)) throw InputError("the checkpoint interval must be above 0");
  if (checkpoint.path.empty() || checkpoint.path == "-") throw InputError("a checkpoint needs the name of a file");
  require_writable(checkpoint.path);
  fingerprint_ = compact_fingerprint(problem);
  // A release that wrote every part out has left the other kind.
  if (!fingerprint_.empty() && std::filesystem::exists(checkpoint.path) &&
      read_bytes(checkpoint.path).find(fingerprint_) == std::string::npos)
    fingerprint_.clear();
  if (fingerprint_.empty()) fingerprint_ = fingerprint(problem);
}

std::optional<SavedWork> CheckpointFile::load() const {
  if (!std::filesystem::exists(settings_.path)) return std::nullopt;
  return read_checkpoint(load_source(settings_.path), fingerprint_);
}

void CheckpointFile::save(const SavedWork& work) {
  const std::string consequence = "; the run went on, but the checkpoint lacks its latest work";
  try {
    write_file(settings_.path, checkpoint_text(work, fingerprint_));
    warnings_.clear();
  } catch (const InputError& error) {
    warnings_ = {error.what() + consequence};
  } catch (const std::bad_alloc&) {
    warnings_ = {settings_.path + ": cannot be written: there is not enough memory" + consequence};
  }
}

Result solve(const Problem& problem, const Options& options, const Checkpoint& checkpoint) {
  const auto start = std::chrono::steady_clock::now();
  CheckpointFile file(problem, checkpoint);
  const Resumption resumption{
      .from = file.load(), .save = [&](const SavedWork& work) { file.save(work); }, .interval = checkpoint.interval};
  Options remaining = options;
  const double spent = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (options.time_limit > 0) remaining.time_limit = std::max(0.0, *options.time_limit - spent);
  Result result = solve_resumable(problem, remaining, resumption);
  result.warnings.insert(result.warnings.end(), file.warnings().begin(), file.warnings().end());
  return result;
}

}  // namespace copic
