#include "fuzz/targets.hpp"

#include <stdexcept>

#include "checkpoint/checkpoint_file.hpp"
#include "copic/copic.hpp"
#include "io/graphs/network.hpp"
#include "io/results/model.hpp"
#include "io/tables/table.hpp"

namespace copic::testing {
namespace {

void require(bool condition, const char* what) {
  if (!condition) throw std::logic_error(what);
}

/// What a parser accepts must survive being written and read again, and being solved and shown.
void use(const Input& input) {
  const Problem& problem = input.problem;
  validate(problem);
  if (element_count(problem.x.family) > 12 || (problem.y && element_count(problem.y->family) > 12)) return;
  const std::string text = problem_json(problem);
  const Result result = solve(problem, {.work_limit = 50, .threads = 1});
  try {
    require(problem_json(parse_input(text).problem) == text, "the instance changes when it is read again");
    require(is_utf8(result_json(input, result) + result_text(input, result) + result_html(input, result) +
                    result_csv(input, result)),
            "the output is not UTF-8");
  } catch (const InputError& error) {
    throw std::logic_error(error.what());
  }
}

using Reader = std::function<void(const std::string&)>;

Reader as_model(const std::string& model, const std::string& name = "input") {
  return [=](const std::string& bytes) { use(parse_input(bytes, {.model = model}, name)); };
}

Reader as_table(Table (*read)(const Source&), bool (*is_format)(const Source&)) {
  return [=](const std::string& bytes) {
    const Source source = decode_source("input", bytes);
    if (!is_format(source)) source.fail("is of another format");
    use(models::submatrix(read(source)));
  };
}

Reader as_network(Network (*read)(const Source&)) {
  return [=](const std::string& bytes) {
    const Source source = decode_source("input", bytes);
    if (source.is_numpy()) source.fail("is not text");
    Network network = read(source);
    use(models::trees({.graph = std::move(network.graph), .positions = std::move(network.positions)}));
  };
}

/// The first byte chooses between the lists of numbers, which share one reader.
void read_number_list(const std::string& bytes) {
  const char kind = bytes.empty() ? 'q' : bytes[0];
  as_model(kind == 'q' ? "qap" : kind == '3' ? "3ap" : "qubo")(bytes.substr(bytes.empty() ? 0 : 1));
}

/// A file that fits several models is refused without one, so two are then named.
void read_any_file(const std::string& bytes) {
  for (const char* model : {"", "bap"}) {
    try {
      return as_model(model)(bytes);
    } catch (const InputError&) {
      continue;
    }
  }
  as_model("qap")(bytes);
}

/// The file serves for the flows and for the distances, with a scale if it has a rating A.
void read_chart(const std::string& bytes) {
  ReadOptions options{.model = "qap", .second = "second", .second_content = ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n"};
  if (bytes.find('A') == std::string::npos) {
    options.second_content = bytes;
  } else {
    options.scale = "A=4,X=-1";
  }
  use(parse_input(bytes, options));
}

/// The file's length chooses the kind of x.
void read_long_table(const std::string& bytes) {
  static constexpr std::array kinds{"tree", "assignment", "one-each", "matching", "tour", "1:2"};
  use(parse_input(bytes, {.missing = "forbid", .x = "a,b", .x_is = kinds[bytes.size() % kinds.size()], .y = "c"}));
}

/// A result, a QAPLIB solution or a checkpoint, which gets a fitting checksum.
void read_saved_work(const std::string& bytes) {
  static const Input input = parse_input("3\n0 1 2 1 0 3 2 3 0\n0 5 2 5 0 3 2 3 0", {.model = "qap"});
  if (bytes.starts_with(R"({"kind")")) {
    read_checkpoint(decode_source("input", with_checksum(bytes)), "f");
  } else {
    const Claim claim = parse_solution(decode_source("input", bytes), input);
    verdict_json(check(input.problem, claim.solution, claim.objective));
  }
}

}  // namespace

const std::map<std::string, std::function<bool(const std::string&)>>& fuzz_targets() {
  static const auto targets = [] {
    const std::map<std::string, Reader> readers{
        {"instance", as_model("", "input.json")},
        {"saved-work", read_saved_work},
        {"any-file", read_any_file},
        {"text-table", as_model("bell")},
        {"matrix-market",
         as_table(read_matrix_market,
                  [](const Source& source) { return !source.is_numpy() && is_matrix_market(source); })},
        {"npy", as_table(read_numpy, [](const Source& source) { return source.is_numpy(); })},
        {"gml", as_network(read_gml)},
        {"graphml", as_network(read_graphml)},
        {"dimacs", as_network(read_dimacs)},
        {"edge-list", as_network([](const Source& source) { return read_edge_list(source, {}); })},
        {"graph-table", as_network([](const Source& source) { return read_graph_table(source, {}, true).value(); })},
        {"node-link", as_network([](const Source& source) { return read_node_link(source, {}); })},
        {"sndlib", as_network(read_sndlib)},
        {"sndlib-xml", as_network(read_sndlib_xml)},
        {"tntp", as_network(read_tntp)},
        {"rudy", as_network(read_rudy)},
        {"gct", as_table(read_gct, [](const Source& source) { return !source.is_numpy(); })},
        {"brackets", as_table(read_bracketed, [](const Source& source) { return !source.is_numpy(); })},
        {"xlsx", as_model("submatrix", "input.xlsx")},
        {"routes",
         [](const std::string& bytes) { use(parse_input(bytes, {.model = "routes", .from = "a", .to = "c"})); }},
        {"qubo-list", as_model("qubo")},
        {"number-list", read_number_list},
        {"qmst", as_model("qmst")},
        {"lp", as_model("lp")},
        {"mps", as_model("lp", "input.mps")},
        {"geojson", as_network([](const Source& source) { return read_geojson(source, {}); })},
        {"gnpy", as_network(read_gnpy)},
        {"terms", as_model("qubo")},
        {"packed", as_model("qubo")},
        {"chart", read_chart},
        {"long-table", read_long_table},
        {"marginals", [](const std::string& bytes) { use(parse_input(bytes, {.notation = "collins-gisin"})); }},
    };
    std::map<std::string, std::function<bool(const std::string&)>> guarded;
    for (const auto& [name, reader] : readers) {
      guarded[name] = [read = reader](const std::string& bytes) {
        try {
          read(bytes);
          return true;
        } catch (const InputError&) {
          return false;
        }
      };
    }
    return guarded;
  }();
  return targets;
}

}  // namespace copic::testing
