#include "io/text/foreign_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/text/text.hpp"

namespace copic {
namespace {

using namespace std::string_view_literals;

struct Foreign {
  std::string_view start;
  const char* name;
  const char* way;
};

constexpr const char* unpack_it = "unpack it, or pack it with gzip or xz";
constexpr const char* unpickle_it = "load it in Python, and pass the object to copic there";

constexpr std::array foreign_bytes{
    Foreign{"DIMODBQM", "a binary file of dimod",
            "save json.dumps(bqm.to_serializable()), or pass the model to copic.solve"},
    Foreign{"DIMODCQM", "a binary file of dimod", "save dimod.lp.dumps(cqm), or pass the model to copic.solve"},
    Foreign{"DIMODQM", "a binary file of dimod", "pass the model to copic.solve"},
    Foreign{"\x80\x02", "a Python pickle", unpickle_it},
    Foreign{"\x80\x03", "a Python pickle", unpickle_it},
    Foreign{"\x80\x04", "a Python pickle", unpickle_it},
    Foreign{"\x80\x05", "a Python pickle", unpickle_it},
    Foreign{"PAR1\x15", "a Parquet file", "save the table as CSV"},
    Foreign{"\x89HDF", "an HDF5 file", "save the matrix as .npy or CSV"},
    Foreign{"MATLAB 5.0 MAT", "a MATLAB file", "save the matrix with writematrix"},
    Foreign{"MATLAB 7.3 MAT", "a MATLAB file", "save the matrix with writematrix"},
    Foreign{"SQLite format 3", "an SQLite database or a GeoPackage", "export it as CSV or GeoJSON"},
    Foreign{"\0\0\x27\x0A\0\0\0\0"sv, "a shapefile", "export it as GeoJSON"},
    Foreign{"BZh91AY&SY", "packed with bzip2", unpack_it},
    Foreign{"\x28\xB5\x2F\xFD", "packed with Zstandard", unpack_it},
    Foreign{"7z\xBC\xAF", "packed with 7-Zip", unpack_it},
};

constexpr const char* as_edge_list = "list its edges as CSV, with any risk groups in a column, or save it as GML";
constexpr const char* as_plain_table = "save the numbers as a matrix in CSV, or the links as an edge list";

/// By their first line that is no comment, in lower case.
constexpr std::array foreign_texts{
    Foreign{"@nodes", "a graph in LEMON's LGF format", as_edge_list},
    Foreign{"*vertices ", "a Pajek network", as_edge_list},
    Foreign{"digraph {", "a Graphviz file", as_edge_list},
    Foreign{"graph {", "a Graphviz file", as_edge_list},
    Foreign{"* #variable=", "an OPB file", "write it as an LP file, as SCIP can"},
    Foreign{"type: inequality", "a Bell inequality in YAML", "save its coefficients as a matrix, and give --notation"},
};

[[noreturn]] void refuse_foreign(const Source& source, const Foreign& format) {
  source.fail(fmt::format("is {}, which copic does not read; {}", format.name, format.way));
}

}  // namespace

void refuse_foreign_bytes(const Source& source) {
  for (const Foreign& format : foreign_bytes) {
    if (source.text.starts_with(format.start)) refuse_foreign(source, format);
  }
}

void refuse_foreign_text(const Source& source) {
  constexpr std::size_t telling_bytes = 200;
  std::string line;
  for (std::string_view rest = source.text; !rest.empty() && (line.empty() || is_comment(line) || line == "---");)
    line = lowercase(trim(take_line(rest).substr(0, telling_bytes)));
  for (const Foreign& format : foreign_texts) {
    if (line.starts_with(format.start)) refuse_foreign(source, format);
  }
  const std::string name = lowercase(source.name);
  const bool has_key = line.ends_with(':') || line.find(": ") != std::string::npos;
  if ((name.ends_with(".yaml") || name.ends_with(".yml")) && has_key && source.first_character() != '{')
    refuse_foreign(source, {"", "a YAML file", as_plain_table});
  if ((name.ends_with(".dot") || name.ends_with(".gv")) && line.find("graph") != std::string::npos)
    refuse_foreign(source, {"", "a Graphviz file", as_edge_list});
  if (name.ends_with(".nl") && line.starts_with('g'))
    refuse_foreign(source, {"", "an AMPL .nl file", "write the model as an LP file"});
}

}  // namespace copic
