#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>

#include "io/results/flags.hpp"
#include "io/text/decimal.hpp"

namespace copic::cli {
namespace {

template <class Number>
std::optional<Number> read_whole_text(const std::string& text) {
  if constexpr (std::is_integral_v<Number>) {
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
  } else {
    return read_decimal(text);
  }
}

/// Stricter than CLI11's own conversion, which reads 010 as 8 and wraps -1 around.
template <class Number, class Target>
void add_number(CLI::App& app, const std::string& flag, Target& target, const char* placeholder,
                const std::string& help, Number lowest = 0) {
  const auto store = [&target, flag, lowest](const std::string& text) {
    const std::optional<Number> value = read_whole_text<Number>(text);
    if (!value || !(*value >= lowest)) {
      throw InputError(fmt::format(R"({}: expected a {}number, {} or more, found "{}")", flag,
                                   std::is_integral_v<Number> ? "whole " : "", lowest, text));
    }
    target = *value;
  };
  app.add_option_function<std::string>(flag, store, help)->type_name(placeholder);
}

void add_choice(CLI::App& app, const std::string& name, std::optional<bool>& target, const std::string& help) {
  app.add_flag_function(
      fmt::format("--{0},!--no-{0}", name), [&target](std::int64_t count) { target = count > 0; }, help);
}

void add_text(CLI::App& app, const char* flag, std::optional<std::string>& target, const char* placeholder,
              const char* help) {
  app.add_option_function<std::string>(
         flag, [&target](const std::string& text) { target = text; }, help)
      ->type_name(placeholder);
}

void add_texts(CLI::App& app, const char* flag, std::optional<std::vector<std::string>>& target,
               const char* placeholder, const char* help) {
  app.add_option_function<std::vector<std::string>>(
         flag, [&target](const auto& texts) { target = texts; }, help)
      ->type_name(placeholder)
      ->allow_extra_args(false);
}

void add_range(CLI::App& app, const char* flag, std::optional<int>& count, std::optional<std::string>& range,
               const char* help) {
  const auto store = [&count, &range](const std::string& text) {
    const std::optional<int> value = read_whole_text<int>(text);
    value&&* value >= 0 ? void(count = value) : void(range = text);
  };
  app.add_option_function<std::string>(flag, store, help)->type_name("K or A:B");
}

/// Each help text starts with the models that take the flag.
void add_matrix_flags(CLI::App& app, ReadOptions& reading) {
  app.option_defaults()->group("Matrix models");
  auto* maximize = app.add_flag_callback(
      "--maximize", [&reading] { reading.sense = Sense::maximize; },
      "qubo, qap, qmst, 3ap, lp: the largest sum instead");
  app.add_flag_callback(
         "--minimize", [&reading] { reading.sense = Sense::minimize; }, "submatrix, subgraph: the least sum instead")
      ->excludes(maximize);
  add_number<int>(app, "--problem", reading.problem, "K", "qubo: which one of an OR-Library file", 1);
  add_range(app, "--rows", reading.rows, reading.row_range,
            "submatrix: this many rows, or from A to B; either end may be left out");
  add_range(app, "--columns", reading.columns, reading.column_range, "submatrix: likewise for the columns");
  add_text(app, "--subtract", reading.subtract, "V", "submatrix: taken from each cell first; a number, mean or median");
  add_text(app, "--missing", reading.missing, "RULE",
           "submatrix, qap: zero counts an empty or NA cell 0; forbid keeps it out of a submatrix");
  add_number<int>(app, "--blocks", reading.blocks, "K",
                  "submatrix: K in turn, each counting only cells not yet covered", 1);
  add_text(app, app.get_name() != "check" ? "--second,SECOND" : "--second", reading.second, "FILE",
           "qap, bap: the second table; for a layout, the distances");
  add_texts(app, "--pin", reading.pins, "ITEM=PLACE", "qap: it must be there; may be repeated");
  add_texts(app, "--bar", reading.bars, "ITEM=PLACE", "qap: it must not be there; may be repeated");
  add_text(app, "--costs", reading.costs, "FILE", "qap: a table of what each item costs in each place");
  add_text(app, "--coordinates", reading.coordinates, "FILE",
           "qap: a table with the x and y of each place, for the picture");
  add_text(app, "--notation", reading.notation, "NAME",
           "bell: correlation, which is the default, marginals or collins-gisin");
  add_text(app, "--outcomes", reading.outcomes, "A,B",
           "bell: the outcomes of each party, with collins-gisin. Default: 2,2");
  add_text(app, "--questions", reading.questions, "FILE",
           "bell: the probability of each pair of questions, for an array [a, b, x, y]");
}

void add_network_flags(CLI::App& app, ReadOptions& reading) {
  app.option_defaults()->group("Network models");
  add_text(app, "--weight", reading.weight, "NAME", "The edge attribute that counts, or hops, or distance");
  add_text(app, "--from", reading.from, "NODE", "routes: the start, by label or id");
  add_text(app, "--to", reading.to, "NODE", "routes: the end");
  add_text(app, "--pairs", reading.pairs, "all or FILE",
           "routes: for all pairs of nodes, or those listed, in place of --from and --to");
  add_number<int>(app, "--routes", reading.routes, "K", "routes: how many. Default: 2", 1);
  add_text(app, "--disjoint", reading.disjoint, "WHAT", "routes: links, which is the default, or nodes");
  add_text(app, "--share-cost", reading.share_cost, "COST",
           "routes, trees: what a shared link costs extra, as a number or an attribute. Default: inf");
  add_text(app, "--node-cost", reading.node_cost, "COST", "routes: what a shared node costs. Default: 0");
  add_text(app, "--risk", reading.risk, "NAME", "routes: the attribute with a link's shared-risk groups, parted by ;");
  add_text(app, "--risk-cost", reading.risk_cost, "COST",
           "routes: what a group costs that two routes touch. Default: inf");
  add_texts(app, "--cap", reading.caps, "NAME=LIMIT",
            "routes: each route's sum of that attribute is at most LIMIT; may be repeated");
  add_text(app, "--from2", reading.from2, "NODE", "routes: the second route's start, if it differs");
  add_text(app, "--to2", reading.to2, "NODE", "routes: the second route's end, if it differs");
  add_text(app, "--weight2", reading.weight2, "NAME", "routes, trees: the second one's weight, if it differs");
  add_number<int>(app, "--min-shared", reading.min_shared, "K", "trees: at least this many links in common");
  add_number<int>(app, "--max-shared", reading.max_shared, "K", "trees: at most this many links in common");
  add_number<int>(app, "--size", reading.size, "K", "subgraph: the number of nodes");
  app.add_flag_function(
      "--directed,!--undirected", [&reading](std::int64_t count) { reading.directed = count > 0; },
      "routes: overrule the file; qap: whether a triangle of distances is one-way");
  add_text(app, "--ends", reading.ends, "A,B", "The columns of an edge list that hold the ends, by name or by number");
  add_text(app, "--no-link", reading.no_link, "VALUE",
           "The number that means no link in a table of distances, or none");
  add_choice(app, "merge", reading.merge, "Whether a link that is listed in both directions, or twice, is one link");
}

/// Leaves the flags of other models out of the help.
void show_only(const std::string& model, CLI::App& command) {
  const std::vector<std::string_view> own = flags_of_model(model);
  for (CLI::Option* option : command.get_options()) {
    if (!option->get_group().ends_with("models")) continue;
    const bool is_own = std::ranges::count(own, "--" + option->get_lnames()[0]) > 0;
    std::string help = option->get_description();
    if (help[0] >= 'a' && help[0] <= 'z') help.erase(0, help.find(": ") + 2);
    option->group(is_own ? "The model " + model : "")->description(help);
  }
}

void add_input(CLI::App& app, Arguments& arguments) {
  ReadOptions& reading = arguments.reading;
  app.add_option("FILE", arguments.file, "The instance, or the input of a model; - is standard input")
      ->required()
      ->type_name("");
  app.add_option("--model", reading.model, fmt::format("One of: {}", fmt::join(model_names(), ", ")))
      ->type_name("NAME");
  app.option_defaults()->group("Tables");
  add_choice(app, "header", reading.header, "Whether the first row holds names");
  add_choice(app, "row-names", reading.row_names, "Whether the first column holds names");
  app.add_option_function<std::string>(
         "--decimal", [&reading](const std::string& mark) { reading.decimal = mark[0]; }, "The decimal mark")
      ->check(CLI::IsMember({".", ","}).description(""))
      ->type_name(". or ,");
  add_number<int>(app, "--name-columns", reading.name_columns, "K", "How many of the first columns hold names");
  add_choice(app, "comments", reading.comments, "Whether every line that starts with # or % is a comment");
  add_text(app, "--sheet", reading.sheet, "NAME", "The sheet of a workbook, by name or by number");
  add_text(app, "--format", reading.format, "NAME", "The file's format, where its content leaves that open");
  add_matrix_flags(app, reading);
  add_network_flags(app, reading);
  app.option_defaults()->group("Options");
}

void read_settings(const std::vector<std::string>& texts, Options& options) {
  for (const std::string& text : texts) {
    if (text == "list") {
      fmt::print("{}", settings_text());
      throw CLI::Success();
    }
    const std::size_t mark = text.find('=');
    const auto value = mark == std::string::npos ? std::nullopt : read_decimal(text.substr(mark + 1));
    if (!value) throw InputError(fmt::format(R"(--set: expected NAME=NUMBER or list, found "{}")", text));
    options.settings[text.substr(0, mark)] = *value;
  }
}

void add_solve(CLI::App& app, Arguments& arguments) {
  Options& solving = arguments.solving;
  add_input(app, arguments);
  app.add_flag("--json", arguments.json, "Print the result as JSON");
  app.add_option("-o,--output", arguments.output_file,
                 "Also save the answer as a table, if the name ends in .csv, .tsv or .xlsx, or else the result as JSON")
      ->type_name("FILE");
  app.add_option("--report", arguments.report_file, "Also save a page with the answer and its picture")
      ->type_name("PAGE.html");
  app.add_flag("-q,--quiet", arguments.quiet, "No progress log");
  add_number<double>(app, "--time-limit", solving.time_limit, "S", "Seconds from the start, reading included");
  add_number<std::int64_t>(app, "--work-limit", solving.work_limit, "N",
                           "Counted work, about 1,000,000 a second; repeatable with one thread");
  add_number<double>(app, "--gap", solving.gap, "G", "Stop at this relative gap, such as 0.01");
  add_number<int>(app, "--threads", solving.threads, "N", "Default: the cores available", 1);
  add_number<std::uint64_t>(app, "--seed", solving.seed, "N", "Default: 0");
  app.add_option("--method", solving.method, fmt::format("One of: {}", fmt::join(method_names(), ", ")))
      ->type_name("NAME");
  add_number<double>(app, "--memory", solving.memory, "MB",
                     "For open subproblems. Default: a sixteenth of the machine's");
  app.add_option("--engine", solving.engine,
                 "For experiments: an engine of branch and bound, or no-NAME to leave one out")
      ->type_name("NAME");
  app.add_option_function<std::vector<std::string>>(
         "--set", [&solving](const auto& texts) { read_settings(texts, solving); },
         "For experiments: a tuning number; may be repeated. --set list shows them")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  add_number<int>(app, "--solutions", solving.solutions, "K", "List the K best solutions", 1);
  app.add_option("--checkpoint", arguments.checkpoint.path, "Resume from this file if it exists, and save to it")
      ->type_name("FILE");
  add_number<double>(app, "--checkpoint-interval", arguments.checkpoint.interval, "S",
                     "The most seconds that a kill loses. Default: 10", 0.001);
  app.add_option("--start", arguments.solution_file,
                 "A solution to start from: a result, or for qap a table of items and places")
      ->type_name("FILE");
}

}  // namespace

std::optional<Arguments> parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  CLI::App app("Solves combinatorial optimization problems with interaction costs.", "copic");
  app.set_version_flag("--version", "copic " COPIC_VERSION);
  app.require_subcommand(0, 1);
  const auto add_command = [&](Command command, const char* name, const char* help) -> CLI::App& {
    return *app.add_subcommand(name, help)->callback([&arguments, command] { arguments.command = command; });
  };
  add_solve(add_command(Command::solve, "solve", "Find a proven optimum, or the best solution and a bound"), arguments);

  CLI::App& analyze =
      add_command(Command::analyze, "analyze", "Show the structure, the known complexity and the method");
  add_input(analyze, arguments);
  analyze.add_flag("--json", arguments.json, "Print the analysis as JSON");

  CLI::App& check =
      add_command(Command::check, "check", "Recompute a solution's feasibility and cost; optimality is not checked");
  add_input(check, arguments);
  check
      .add_option("RESULT", arguments.solution_file,
                  "A result file; for qap also a table of items and places, or a .sln file")
      ->required()
      ->type_name("");
  check.add_flag("--json", arguments.json, "Print the verdict as JSON");

  CLI::App& convert =
      add_command(Command::convert, "convert", "Write an instance file, or a linearisation for MIP solvers");
  add_input(convert, arguments);
  convert.add_option("-o,--output", arguments.output_file, "Ends in .json, .lp or .mps; - prints JSON")
      ->required()
      ->type_name("OUT");

  CLI::App& generate = add_command(Command::generate, "generate", "Make a random instance of a standard class");
  generate.add_option("KIND", arguments.kind, fmt::format("One of: {}", fmt::join(generator_names(), ", ")))
      ->required()
      ->type_name("");
  generate.add_option("SIZES", arguments.sizes, "One or two sizes; each kind has defaults")->type_name("");
  add_number<int>(generate, "--rank", arguments.rank, "R", "For the low-rank kinds", 1);
  add_number<std::uint64_t>(generate, "--seed", arguments.solving.seed, "N", "Default: 0");
  generate.add_option("-o,--output", arguments.output_file, "Default: standard output")->type_name("OUT");

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) {
      for (CLI::App* command : app.get_subcommands()) {
        const CLI::Option* model = command->get_option_no_throw("--model");
        if (model && !model->results().empty()) show_only(model->results().back(), *command);
      }
      app.exit(error);
      return std::nullopt;
    }
    const auto commands = app.get_subcommands();
    throw InputError(
        fmt::format("{}; see copic {}--help", error.what(), commands.empty() ? "" : commands[0]->get_name() + " "));
  }
  if (app.get_subcommands().empty()) throw InputError("a command is needed\n\n" + app.help());
  return arguments;
}

}  // namespace copic::cli
