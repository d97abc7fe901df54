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

/// Declares a flag of the table in the way that suits the type of its field.
struct FlagOption {
  CLI::App& app;
  const Flag& flag;
  ReadOptions& reading;
  std::string name = "--" + flag.name;
  std::string help = flag.models.empty() ? flag.help : fmt::format("{}: {}", fmt::join(flag.models, ", "), flag.help);

  template <class Value = std::string>
  CLI::Option* add(const std::string& names,
                   const std::type_identity_t<std::function<void(const Value&)>>& store) const {
    return app.add_option_function<Value>(names, store, help)->type_name(flag.placeholder);
  }
  void operator()(std::optional<bool>& field) const {
    const std::string opposite = flag.details.opposite ? flag.details.opposite : "no-" + flag.name;
    app.add_flag_function(
        name + ",!--" + opposite, [&field](std::int64_t count) { field = count > 0; }, help);
  }
  void operator()(std::optional<Sense>& field) const {
    auto* option = app.add_flag_callback(
        name, [&field, sense = flag.details.sense] { field = sense; }, help);
    if (flag.details.opposite) option->excludes(std::string("--") + flag.details.opposite);
  }
  void operator()(std::optional<int>& field) const {
    if (!flag.details.range) return add_number<int>(app, name, field, flag.placeholder, help, flag.details.least);
    add(name, [&field, &range = reading.*flag.details.range->field](const std::string& text) {
      if (const auto value = read_whole_text<int>(text); value && *value >= 0) {
        field = value;
      } else {
        range = text;
      }
    });
  }
  void operator()(std::optional<char>& field) const {
    add(name, [&field](const auto& mark) { field = mark[0]; })->check(CLI::IsMember({".", ","}).description(""));
  }
  void operator()(std::optional<std::string>& field) const {
    // The second argument of `check` is the result.
    const bool is_argument = flag.details.file == FlagFile::argument && app.get_name() != "check";
    add(is_argument ? name + ",SECOND" : name, [&field](const auto& text) { field = text; });
  }
  void operator()(std::optional<std::vector<std::string>>& field) const {
    add<std::vector<std::string>>(name, [&field](const auto& texts) { field = texts; })->allow_extra_args(false);
  }
};

/// Leaves the flags of other models out of the help.
void show_only(const std::string& model, CLI::App& command) {
  require_model(model);
  for (const Flag& flag : ranked_flags()) {
    if (flag.is_general()) continue;
    command.get_option("--" + flag.name)
        ->group(flag.applies_to(model) ? "The model " + model : "")
        ->description(flag.help);
  }
}

void add_input(CLI::App& app, Arguments& arguments) {
  ReadOptions& reading = arguments.reading;
  app.add_option("FILE", arguments.file, "The instance, or the input of a model; - is standard input")
      ->required()
      ->type_name("");
  app.add_option("--model", reading.model, fmt::format("One of: {}", fmt::join(model_names(), ", ")))
      ->type_name("NAME");
  for (const FlagGroup& group : flag_table()) {
    app.option_defaults()->group(group.heading);
    for (const Flag& flag : group.flags) flag.visit(reading, FlagOption{app, flag, reading});
  }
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
  app.add_option("--sol", arguments.sol_file,
                 "For an LP or MPS file, also save a line with each variable and its value")
      ->type_name("FILE");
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
  app.add_option_function<std::string>(
         "--start", [&arguments](const std::string& path) { arguments.reading.start = arguments.solution_file = path; },
         "A solution to start from: a result; or a table of items and places, or of nodes and groups")
      ->type_name("FILE");
}

/// The commands that do not solve need a start only where the problem depends on it.
void add_posed_input(CLI::App& app, Arguments& arguments) {
  add_input(app, arguments);
  app.add_option("--start", arguments.reading.start, "For --max-moves: today's layout")->type_name("FILE");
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
  add_posed_input(analyze, arguments);
  analyze.add_flag("--json", arguments.json, "Print the analysis as JSON");

  CLI::App& check =
      add_command(Command::check, "check", "Recompute a solution's feasibility and cost; optimality is not checked");
  add_posed_input(check, arguments);
  check
      .add_option("RESULT", arguments.solution_file,
                  "A result file; for qap also a table of items and places, or a .sln file")
      ->required()
      ->type_name("");
  check.add_flag("--json", arguments.json, "Print the verdict as JSON");

  CLI::App& convert =
      add_command(Command::convert, "convert", "Write an instance file, or a linearisation for MIP solvers");
  add_posed_input(convert, arguments);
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
