#include "copic/family.hpp"

#include <array>

#include "tools/util.hpp"

namespace copic {

std::int64_t element_count(const Family& family) {
  return std::visit(
      Overloaded{[](const Partition& f) -> std::int64_t { return std::ssize(f.block); },
                 [](const LinearMatroid& f) -> std::int64_t { return f.matrix.empty() ? 0 : std::ssize(f.matrix[0]); },
                 [](const Assignment& f) -> std::int64_t { return std::int64_t{f.rows} * f.columns; },
                 [](const SetCover& f) -> std::int64_t { return std::ssize(f.sets); },
                 [](const IndependentSet& f) -> std::int64_t { return f.graph.nodes; },
                 [](const Ordering& f) -> std::int64_t { return f.items * (f.items - std::int64_t{1}) / 2; },
                 [](const Product& f) {
                   std::int64_t count = 0;
                   for (const ProductPart& part : f.parts) count += element_count(part.family);
                   return count;
                 },
                 [](const auto& f) -> std::int64_t {
                   if constexpr (requires { f.graph; }) {
                     return std::ssize(f.graph.edges);
                   } else {
                     return f.size;
                   }
                 }},
      family);
}

std::string family_name(const Family& family) {
  static constexpr std::array<const char*, std::variant_size_v<Family>> names{
      "free",     "uniform", "partition", "spanning_tree",   "linear_matroid", "assignment",
      "matching", "path",    "cut",       "set_cover",       "tour",           "explicit",
      "custom",   "matroid", "product",   "independent_set", "ordering"};
  return names[family.index()];
}

const Graph* graph_of(const Family& family) {
  if (std::holds_alternative<IndependentSet>(family)) return nullptr;
  return std::visit(
      [](const auto& f) -> const Graph* {
        if constexpr (requires { f.graph; }) {
          return &f.graph;
        } else {
          return nullptr;
        }
      },
      family);
}

}  // namespace copic
