// What the comments of a QUBO's file change about it.
#include <fmt/format.h>

#include <cmath>

#include "io/qubo/qubo_lists.hpp"
#include "io/text/remarks.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

/// With s = 2x − 1.
void turn_spins_into_bits(const Source& source, QuboList& list) {
  Sparse bits;
  for (const auto [i, j, value] : std::get<Sparse>(list.q.values).entries) {
    if (!std::isfinite(value)) source.fail("a model of spins needs finite numbers");
    list.offset.add(i == j ? -value : value);
    bits.entries.push_back({i, j, (i == j ? 2 : 4) * value});
    if (i != j) bits.entries.insert(bits.entries.end(), {{i, i, -2 * value}, {j, j, -2 * value}});
  }
  list.q.values = std::move(bits);
  source.notes.emplace_back("the variables are spins: those that are 1 stand for +1, and the others for -1");
}

/// bqpjson and QUBOTools write a qbsolv file for scale · (xᵀQx + offset).
void apply_scale(const Source& source, const Remark<double>& scale, QuboList& list) {
  scale_terms(scale.value, list);
  source.notes.push_back(fmt::format("the whole objective is multiplied by the scale {} of line {}",
                                     number_text(scale.value), source.line_of(scale.line)));
}

bool has_one_triangle(const Table& q) {
  bool has_upper = false;
  bool has_lower = false;
  const auto see = [&](int i, int j, double value) {
    has_upper = has_upper || (i < j && value != 0);
    has_lower = has_lower || (i > j && value != 0);
  };
  if (const auto* sparse = std::get_if<Sparse>(&q.values)) {
    for (const Entry& entry : sparse->entries) see(entry.row, entry.column, entry.value);
  } else {
    for (int i = 0; i < q.rows; ++i) {
      for (int j = 0; j < q.columns; ++j) see(i, j, std::get<Matrix>(q.values)(i, j));
    }
  }
  return has_upper != has_lower;
}

}  // namespace

void scale_terms(double factor, QuboList& list) {
  Sparse scaled;
  for (const auto [i, j, value] : std::get<Sparse>(list.q.values).entries) {
    const double product = factor * value;
    scaled.entries.push_back({i, j, product});
    const double rest = std::isfinite(product) ? std::fma(factor, value, -product) : 0;
    if (rest != 0) scaled.entries.push_back({i, j, rest});
  }
  list.q.values = std::move(scaled);
  Accumulator offset;
  offset.add_product(factor, list.offset);
  list.offset = offset;
}

void follow_remarks(const Source& source, const ReadOptions& options, std::string_view format, QuboList& list) {
  const Remarks remarks = remarks_in(source);
  list.sense = remarked_sense(source, options, remarks, list.sense);
  if (remarks.symmetric && has_one_triangle(list.q)) {
    ask_about(source, options, remarks.symmetric->line,
              "may mean that the one triangle stands for both, and counts twice. If so, list both");
  }
  if (list.are_spins == true) {
    turn_spins_into_bits(source, list);
  } else if (remarks.spins && remarks.spins->value) {
    if (remarks.spins->is_explicit && (format == "coo" || format == "qbsolv")) {
      turn_spins_into_bits(source, list);
    } else {
      ask_about(source, options, remarks.spins->line,
                "speaks of spins, but a QUBO is over 0 and 1. Give --model ising");
    }
  }
  list.offset.add(remarked_constant(source, options, remarks));
  if (format == "qbsolv" && remarks.scale && remarks.scale->is_explicit && remarks.scale->value > 0) {
    apply_scale(source, *remarks.scale, list);
  } else {
    ask_about_scale(source, options, remarks);
  }
}

}  // namespace copic
