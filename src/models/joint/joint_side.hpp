// One choice of the model `joint`: the elements that a table's cells name, and the family over them.
#pragma once

#include <cstdint>
#include <map>

#include "copic/models.hpp"

namespace copic {

class JointSide {
 public:
  using Cells = std::vector<std::string>;

  /// Adds the side, and any row on it, to the problem.
  JointSide(const models::Joint& given, bool is_x, Input& input);

  const Cells& headings() const { return headings_; }
  /// Such as "task, contractor".
  std::string title() const;
  int size() const { return static_cast<int>(cells_.size()); }
  /// The elements that occur in the table. An assignment has further ones, which are excluded.
  const Member& listed() const { return listed_; }
  int element(const Cells& cells) const { return numbers_.at(cells); }
  const Cells& cells(int element) const { return cells_[element]; }
  /// The links of a path or a tour as they follow each other; any other elements as they are.
  Member in_order(const Family& family, Member chosen) const;
  /// The distinct names in the first column and in the second, and the cell of that grid for each element.
  std::pair<Assignment, Member> grid() const;

 private:
  enum class Kind : std::uint8_t { one_each, assignment, tree, matching, tour, path, count };

  void collect(const models::Joint& given, bool is_x, std::vector<std::string>& notes);
  Graph graph() const;
  Family family_of(const models::Joint& given, bool is_x, Input& input);
  Assignment spread_over_grid();

  Cells headings_;
  std::string flag_;
  Kind kind_ = Kind::count;
  bool directed_ = false;
  std::vector<Cells> cells_;
  std::map<Cells, int> numbers_;  // A link without direction is here both ways.
  Member listed_;
};

}  // namespace copic
