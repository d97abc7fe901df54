// Files in, and results out. A path of "-" is standard input. Bad input throws InputError.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "copic/analyze.hpp"
#include "copic/checkpoint.hpp"
#include "copic/solve.hpp"

namespace copic {

/// How to read a file: the command line's flags of the same names.
struct ReadOptions {
  std::string model{};  ///< Empty recognises the file.

  // Tables. What is not given is worked out from the file.
  std::optional<bool> header{};
  std::optional<bool> row_names{};
  std::optional<char> decimal{};

  // qubo and submatrix.
  std::optional<Sense> sense{};
  std::optional<int> rows{};
  std::optional<int> columns{};

  // bap and qap: the file with the second matrix.
  std::optional<std::string> second{};
  std::optional<std::string> second_content{};  ///< Stands for that file's content.

  // routes and trees.
  std::optional<std::string> from{};
  std::optional<std::string> to{};
  std::optional<std::string> from2{};
  std::optional<std::string> to2{};
  std::optional<std::string> weight{};
  std::optional<std::string> weight2{};
  std::optional<std::string> share_cost{};
  std::optional<bool> directed{};

  // What a file may leave open.
  std::optional<std::string> format{};
  std::optional<std::string> sheet{};    ///< Of a workbook: a name, or a number from 1.
  std::optional<int> problem{};          ///< Of a file with several, from 1.
  std::optional<int> name_columns{};     ///< How many of a table's first columns hold names.
  std::optional<bool> comments{};        ///< Whether every line that starts with # or % is one.
  std::optional<std::string> ends{};     ///< Of an edge list: two columns, such as "A,B" or "2,3".
  std::optional<std::string> no_link{};  ///< The number that stands for no link in a table, or "none".
  std::optional<bool> merge{};           ///< Whether a link that is listed in both directions is one link.

  // routes and trees.
  std::optional<int> routes{};
  std::optional<std::string> node_cost{};
  std::optional<std::string> disjoint{};  ///< "links" or "nodes".
  std::optional<std::string> risk{};
  std::optional<std::string> risk_cost{};
  std::optional<std::vector<std::string>> caps{};  ///< Each such as "delay=40".
  std::optional<std::string> pairs{};              ///< "all", or a file.
  std::optional<int> min_shared{};
  std::optional<int> max_shared{};

  // qap.
  std::optional<std::vector<std::string>> pins{};  ///< Each such as "saw=bay A".
  std::optional<std::vector<std::string>> bars{};
  std::optional<std::string> costs{};        ///< A file.
  std::optional<std::string> coordinates{};  ///< A file.

  // submatrix.
  std::optional<std::string> row_range{};  ///< Such as "3:5" or "3:".
  std::optional<std::string> column_range{};
  std::optional<std::string> subtract{};
  std::optional<std::string> missing{};
  std::optional<int> blocks{};

  // bell.
  std::optional<std::string> notation{};
  std::optional<std::string> outcomes{};
  std::optional<std::string> questions{};  ///< A file.

  std::optional<int> size{};  ///< subgraph.

  /// Stands for the content of the further files that these options name.
  std::map<std::string, std::string> contents{};

  // joint.
  std::optional<std::string> x{};  ///< Headings, such as "from,to".
  std::optional<std::string> x_is{};
  std::optional<std::string> y{};
  std::optional<std::string> y_is{};

  // groups and qap.
  std::optional<int> groups{};
  std::optional<std::string> size_range{};          ///< Such as "8:10".
  std::optional<std::vector<std::string>> apart{};  ///< Each such as "Ann,Bob"; for qap, "saw,office=20".
  std::optional<std::vector<std::string>> together{};

  // qap.
  std::optional<std::string> start{};  ///< The file with today's layout. Other models pass over it.
  std::optional<int> max_moves{};
  std::optional<std::string> capacities{};  ///< A file.
  std::optional<std::string> sizes{};       ///< A file.
  std::optional<std::string> scale{};       ///< Such as "A=4,E=3,X=-4".
  std::optional<std::string> metric{};      ///< "manhattan" or "euclidean".

  // routes.
  std::optional<std::vector<std::string>> avoid{};
  std::optional<std::vector<std::string>> avoid_links{};  ///< Each such as "Ashby,Corve".
  std::optional<std::vector<std::string>> via{};

  std::optional<bool> standardize{};  ///< submatrix.
};

/// A matrix, with names if it has any.
struct Table {
  int rows = 0;
  int columns = 0;
  std::variant<Matrix, Sparse> values{};
  std::vector<std::string> row_names{};
  std::vector<std::string> column_names{};
};

class Model;

/// A problem, and how to put its solutions in the terms of the file that it came from.
struct Input {
  Problem problem{};
  std::shared_ptr<const Model> model{};  ///< Null for an instance file.
  std::vector<std::string> notes{};      ///< What was assumed in reading.
};

Input read_input(const std::string& path, const ReadOptions& options = {});

/// The same for a file's content; errors call it by `name`.
Input parse_input(std::string content, const ReadOptions& options = {}, std::string name = "input");

/// As `solve`, in the model's terms: solutions that its user would call one answer are listed once, and a series of
/// problems, such as all pairs of a network, is solved in turn.
Result solve_input(const Input& input, Options options = {}, const std::optional<Checkpoint>& checkpoint = {});

/// The names that ReadOptions::model takes.
std::vector<std::string> model_names();

/// A solution from a file, with the objective that the file claims for it.
struct Claim {
  Solution solution{};
  std::optional<double> objective{};
};

/// Reads a result file, or a model's own kind of solution file.
Claim read_solution(const std::string& path, const Input& input);

std::string result_json(const Input& input, const Result& result);
/// The result for people.
std::string result_text(const Input& input, const Result& result);

/// The answer as a table with a header, for spreadsheets: no name can be taken for a formula.
std::string result_csv(const Input& input, const Result& result, char delimiter = ',');

/// For the model lp: a line "name value" for each variable, as MIP solvers read it.
std::string result_sol(const Input& input, const Result& result);

/// A page with the answer, its picture, and best and bound over time; or only its content, to go inside another page.
std::string result_html(const Input& input, const Result& result, bool whole_page = true);

/// An instance file.
std::string problem_json(const Problem& problem);
/// A linearisation for MIP solvers. Linear matroids and users' own families have none.
std::string problem_lp(const Problem& problem);
std::string problem_mps(const Problem& problem);

std::string analysis_json(const Analysis& analysis);
std::string analysis_text(const Input& input, const Analysis& analysis);
std::string verdict_json(const Verdict& verdict);
std::string verdict_text(const Verdict& verdict);

/// Writes the file whole or not at all.
void write_file(const std::string& path, const std::string& content);
/// Throws now what write_file would throw about the path later.
void require_writable(const std::string& path);

}  // namespace copic
