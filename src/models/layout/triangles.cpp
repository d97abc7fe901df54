#include "models/layout/triangles.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "io/text/readings.hpp"
#include "models/models.hpp"

namespace copic {
namespace {

/// What the cells off the diagonal hold, above it and below it.
struct Halves {
  explicit Halves(const Matrix& cells) : pairs(std::int64_t{cells.rows()} * (cells.rows() - 1) / 2) {
    double first = 0;
    for (int i = 0; i < cells.rows(); ++i) {
      has_diagonal = has_diagonal || std::abs(cells(i, i)) > 0;
      for (int j = i + 1; j < cells.rows(); ++j) {
        const std::array pair{cells(i, j), cells(j, i)};
        for (const int half : {0, 1}) {
          empty[half] += std::isnan(pair[half]);
          if (!(std::abs(pair[half]) > 0)) continue;
          ++used[half];
          first = first == 0 ? pair[half] : first;
          is_varied = is_varied || pair[half] != first;
          is_symmetric = is_symmetric && pair[0] == pair[1];
          has_lone_cell = has_lone_cell || std::isnan(pair[1 - half]);
        }
      }
    }
  }

  bool has_empty_half() const { return has_lone_cell && std::max(empty[0], empty[1]) == pairs; }
  /// A triangle of equal numbers is how an ordering is written, and a sparse one is a graph without cycles.
  bool has_half_of_zeros() const {
    return std::min(used[0], used[1]) == 0 && 3 * std::max(used[0], used[1]) >= 2 * pairs && is_varied;
  }
  /// Three zeros prove little in a table of costs that, unlike a chart of distances, has some on its diagonal.
  bool may_be_chance() const { return has_diagonal && pairs <= 3; }

  std::int64_t pairs;
  std::array<std::int64_t, 2> empty{};
  std::array<std::int64_t, 2> used{};
  bool is_symmetric = true;
  bool is_varied = false;
  bool has_lone_cell = false;
  bool has_diagonal = false;
};

/// Null unless it is square.
Matrix* square_cells(Table& table) {
  if (table.rows != table.columns) return nullptr;
  align_columns(table);
  return std::get_if<Matrix>(&table.values);
}

void mirror_gaps(Matrix& cells, bool zeros_too) {
  for (int i = 0; i < cells.rows(); ++i) {
    for (int j = 0; j < cells.rows(); ++j) {
      const bool is_gap = std::isnan(cells(i, j)) || (zeros_too && cells(i, j) == 0);
      if (is_gap && !std::isnan(cells(j, i))) cells(i, j) = cells(j, i);
    }
  }
}

[[noreturn]] void doubt_triangle(const Source& source, std::string_view what) {
  throw Doubt(source, {},
              fmt::format("only one triangle of the {} is filled; give --undirected if each number holds both ways, or "
                          "--directed if the other way is 0",
                          what));
}

}  // namespace

void complete_triangles(const Source& source, const ReadOptions& options, Table& flows, Table& distances) {
  Matrix* flow = square_cells(flows);
  Matrix* distance = square_cells(distances);
  if (!distance || options.directed == true) return;
  const Halves halves(*distance);
  const Source of_distances{.name = options.second.value_or(source.name), .text = {}};
  const bool minimises = options.sense != Sense::maximize;
  if (halves.has_empty_half() && halves.has_diagonal && distances.row_names.empty() && !options.directed)
    of_distances.fail(
        "the triangle of distances seems to lack its diagonal; write the zeros, or give --undirected if not");
  // In a QAPLIB file, a triangle against a symmetric matrix is a way to count each pair once.
  const bool counts_once = !options.second && flow && Halves(*flow).is_symmetric;
  if (halves.has_empty_half() || (halves.has_lone_cell && minimises)) {
    mirror_gaps(*distance, false);
    source.notes.emplace_back("an empty distance is that of the other triangle; --directed makes it 0");
  } else if (options.directed == false && std::min(halves.used[0], halves.used[1]) == 0) {
    mirror_gaps(*distance, true);
  } else if (halves.has_half_of_zeros() && minimises && !counts_once) {
    if (!halves.may_be_chance()) doubt_triangle(of_distances, "distances");
    source.notes.emplace_back("the zeros in one triangle of the distances are read as 0; --undirected fills them in");
  }
  // Against symmetric distances, it does not matter which way a flow goes.
  if (!flow || Halves(*distance).is_symmetric || !Halves(*flow).has_empty_half()) return;
  if (!options.directed) doubt_triangle(source, "flows");
  mirror_gaps(*flow, false);
}

}  // namespace copic
