// The list of models, and the recognition of a file that comes without one.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/graphs/network.hpp"
#include "io/instances/instance_json.hpp"
#include "io/mip/mip_model.hpp"
#include "io/results/flags.hpp"
#include "io/text/readings.hpp"
#include "io/text/text.hpp"
#include "models/model_remarks.hpp"
#include "models/models.hpp"
#include "tools/spelling.hpp"

namespace copic {
namespace {

struct ModelEntry {
  std::string name;
  ModelReader reader;
};

const std::vector<ModelEntry>& model_entries() {
  using enum FileRole;
  using enum Sense;
  static const std::vector<ModelEntry> entries{
      {"qap", {read_qap, problem, minimize}},
      {"bell", {read_bell, data, maximize}},
      {"qubo", {read_qubo, own, minimize}},
      {"qmst", {read_qmst, problem, minimize}},
      {"submatrix", {read_submatrix, data, maximize}},
      {"cut-norm", {read_cut_norm, bare_data, maximize}},
      {"bap", {read_bap, bare_data, minimize}},
      {"3ap", {read_3ap, problem, minimize}},
      {"routes", {read_routes, bare_data, minimize}},
      {"trees", {read_trees, bare_data, minimize}},
      {"max-cut", {read_max_cut, data, maximize}},
      {"ising", {read_ising, problem, minimize}},
      {"subgraph", {read_subgraph, data, maximize}},
      {"lp", {read_binary_program, own, minimize}},
      {"joint", {read_joint, data, minimize}},
      {"groups", {read_groups, data, maximize}},
  };
  return entries;
}

/// The first of the given flags that the model does not take. An instance file is the model without a name.
std::optional<std::string> foreign_flag(std::string_view model, const ReadOptions& options) {
  for (const Flag& flag : ranked_flags()) {
    if (flag.is_given(options) && !flag.applies_to(model)) return "--" + flag.name;
  }
  return std::nullopt;
}

bool takes_sense(std::string_view model) { return !foreign_flag(model, {.sense = Sense::maximize}); }

/// A trial leaves no notes behind. A file fits even if it leaves a question open.
template <class Read>
bool reads_as(const Source& source, Read read) {
  const auto notes = source.notes;
  bool success = true;
  try {
    read();
  } catch (const Doubt&) {
    // It is asked once the model is known.
  } catch (const InputError&) {
    success = false;
  }
  source.notes = notes;
  return success;
}

/// A list of pairs with nothing on the diagonal has the form of a Biq Mac list, but is usually a graph.
void refuse_max_cut(const Source& source) {
  Reading qubo{"a QUBO in Biq Mac's format", "--model qubo", usual_bits};
  Reading graph{"a graph", "--model max-cut, --model ising"};
  const QuboList list = read_biq_mac(source, {.format = "biq-mac"});
  const auto& entries = std::get<Sparse>(list.q.values).entries;
  if (!entries.empty() && std::ranges::none_of(entries, [](const Entry& entry) { return entry.row == entry.column; }))
    graph.support(usual_bits, "it has no entry on the diagonal");
  if (source.name.ends_with(".sparse") || source.name.ends_with(".bq")) qubo.support(clear_lead, "its name says so");
  prefers_other(source, {}, "the file", qubo, graph);
}

std::vector<std::string> models_that_fit(const Source& source, const ReadOptions& options) {
  if (is_lp_file(source) || is_mps_file(source)) return {"lp"};
  if (is_ampl_data(source)) return {"qmst"};
  if (options.notation || options.questions) return {"bell"};
  if (options.pins || options.bars || options.costs || options.coordinates) return {"qap"};
  if (options.max_moves || options.capacities || options.sizes || options.scale || options.metric) return {"qap"};
  if (options.x || options.y) return {"joint"};
  if (options.groups || options.size_range) return {"groups"};
  if (options.size) return {"subgraph"};
  if (options.pairs) return {"routes"};
  if (options.subtract || options.blocks || options.standardize || (options.missing && !options.second))
    return {"submatrix"};
  const Format& format = format_of(source, options);
  if (format.network && !format.table) return {"routes", "trees", "max-cut", "ising"};
  const bool is_settled = options.format || has_signature(source);
  if (format.qubo && !format.table && (is_settled || lowercase(source.name).ends_with(".coo"))) return {"qubo"};
  std::vector<std::string> names;
  if (!is_settled) {
    if (has_blocks(source)) return {"bell"};
    const auto lone_size = [&] {
      NumberReader reader(source);
      reader.number("n");
      return !reader.line_continues() || (reader.number("a value"), !reader.line_continues());
    };
    if (reads_as(source, [&] { read_qaplib(source); }) && lone_size()) names.emplace_back("qap");
    if (reads_as(source, [&] { read_3ap(source, options); }) && lone_size()) names.emplace_back("3ap");
    const bool is_list = format.qubo == read_biq_mac || format.qubo == read_or_library;
    if (is_list && reads_as(source, [&] { read_qubo(source, options); })) names.emplace_back("qubo");
    if (names == std::vector<std::string>{"qubo"} && format.qubo == read_biq_mac && !options.from)
      refuse_max_cut(source);
    if (!names.empty() && !options.from) return names;
    names.clear();
  }
  Table table;
  if (reads_as(source, [&] { table = read_table(source, options); })) {
    names = {"submatrix", "cut-norm", "bell"};
    if (table.rows == table.columns || format.qubo == read_coo) names.emplace_back("qubo");
  }
  if (names.empty() && (format.qubo == read_coo || format.qubo == read_term_arrays)) names.emplace_back("qubo");
  if (reads_as(source, [&] { read_bap(source, options); })) names.emplace_back("bap");
  const bool edges =
      format.network ? table.rows == table.columns : table.columns <= 4 || table.rows == table.columns || options.from;
  if (edges && reads_as(source, [&] { read_network(source, options); }))
    names.insert(names.end(), {"routes", "trees", "max-cut", "ising"});
  return names;
}

const ModelEntry& entry_named(const std::string& name) {
  const auto& entries = model_entries();
  const auto entry = std::find_if(entries.begin(), entries.end(), [&](const auto& m) { return m.name == name; });
  if (entry == entries.end()) throw InputError("--model: " + unknown_name("model", name, model_names()));
  return *entry;
}

const ModelEntry& recognise(const Source& source, const ReadOptions& options) {
  auto names = models_that_fit(source, options);
  if (names.empty())
    source.fail(fmt::format("is not an instance file, and was not recognised; give --model with one of: {}",
                            fmt::join(model_names(), ", ")));
  const auto all = names;
  std::erase_if(names, [&](const auto& name) { return foreign_flag(name, options).has_value(); });
  if (names.size() != 1)
    source.fail(fmt::format("give --model; the models that fit this file are: {}",
                            fmt::join(names.empty() ? all : names, ", ")));
  source.notes.push_back(fmt::format("the file was recognised as input for --model {}", names[0]));
  return entry_named(names[0]);
}

Input read_source(const Source& source, const ReadOptions& options) {
  const bool is_json = (source.first_character() == '{' || source.first_character() == '[' ||
                        lowercase(source.name).ends_with(".json")) &&
                       !options.format && !has_signature(source) && !source.is_sheet;
  if (options.sheet && !source.is_sheet && !source.is_numpy() && !options.second)
    source.fail("--sheet applies only to an .xlsx workbook");
  if (is_json && is_foreign_json(source)) {
    source.fail(
        R"(is JSON of no kind that copic reads: an instance file has "x", "y" and "interaction"; a QUBO "Q", or "linear" )"
        R"(and "quadratic"; a network "nodes" and "links", or it is GeoJSON or GNPy's. A table goes in as CSV)");
  }
  if (options.model.empty() && is_json) {
    if (const auto flag = foreign_flag("", options)) source.fail(*flag + " does not apply to an instance file");
    return {read_instance(source)};
  }
  if (is_instance_file(source, options)) source.fail("is an instance file, which takes no --model");
  const ModelEntry& model = options.model.empty() ? recognise(source, options) : entry_named(options.model);
  if (const auto flag = foreign_flag(model.name, options))
    source.fail(fmt::format("{} does not apply to the model {}", *flag, model.name));
  Input input = read_with_remarks(source, options, model.reader, takes_sense(model.name));
  input.model->summary = source.summary;
  input.model->corner = source.corner;
  input.model->reading = options;
  input.model->reading.second_content.reset();
  input.model->reading.contents.clear();
  input.problem.name = source.name.substr(source.name.rfind('/') + 1);
  if (!is_utf8(input.problem.name)) input.problem.name.clear();
  return input;
}

}  // namespace

std::vector<std::string> model_names() {
  std::vector<std::string> names;
  for (const ModelEntry& model : model_entries()) names.push_back(model.name);
  return names;
}

void require_model(const std::string& name) { entry_named(name); }

Input parse_input(std::string content, const ReadOptions& options, std::string name) {
  const Source source = decode_source(std::move(name), std::move(content), options.sheet);
  Input input = read_source(source, options);
  input.notes.insert(input.notes.begin(), source.notes.begin(), source.notes.end());
  return input;
}

Input read_input(const std::string& path, const ReadOptions& options) {
  if (!options.model.empty()) require_model(options.model);
  return parse_input(read_bytes(path), options, source_name(path));
}

}  // namespace copic
