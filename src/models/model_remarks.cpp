#include "models/model_remarks.hpp"

#include "io/text/remarks.hpp"
#include "models/models.hpp"
#include "tools/rounding.hpp"

namespace copic {
namespace {

template <class Value>
void drop_mention(std::optional<Remark<Value>>& remark) {
  if (remark && !remark->is_explicit) remark.reset();
}

void add_constant(double constant, Problem& problem) {
  if (constant == 0) return;
  Accumulator sum;
  for (const double part : {problem.offset, problem.remainders.offset, constant}) sum.add(part);
  problem.offset = sum.value();
  problem.remainders.offset = sum.remainder();
}

}  // namespace

Input read_with_remarks(const Source& source, ReadOptions options, const ModelReader& model, bool takes_sense) {
  if (model.role == FileRole::own) return model.read(source, options);
  Remarks remarks = remarks_in(source);
  if (model.role != FileRole::problem) {
    // The collections of matrices tell at length of the problems that they came from.
    if (!takes_sense || is_matrix_market(source)) drop_mention(remarks.sense);
    drop_mention(remarks.constant);
    remarks.scale.reset();
  }
  if (takes_sense) {
    options.sense = remarked_sense(source, options, remarks, model.usual_sense);
  } else if (remarks.sense && remarks.sense->value != model.usual_sense) {
    ask_about(source, options, remarks.sense->line,
              model.usual_sense == Sense::minimize ? "says to maximise, but this model minimises. Negate the numbers"
                                                   : "says to minimise, but this model maximises. Negate the numbers");
  }
  if (model.read == read_ising && remarks.spins && remarks.spins->is_explicit && !remarks.spins->value)
    ask_about(source, options, remarks.spins->line, "says that the variables are 0 or 1. Give --model qubo");
  if (model.read == read_bell && remarks.marginals && !options.notation && !has_blocks(source)) {
    ask_about(source, options, remarks.marginals->line,
              "speaks of marginals. Give --notation marginals, collins-gisin or correlation");
  }
  ask_about_scale(source, options, remarks);
  Input input = model.read(source, options);
  if (model.role != FileRole::bare_data && !input.model->series()) {
    add_constant(remarked_constant(source, options, remarks), input.problem);
  } else if (remarks.constant) {
    ask_about(source, options, remarks.constant->line,
              "gives a constant, for which this model has no place. Remove it");
  }
  return input;
}

}  // namespace copic
