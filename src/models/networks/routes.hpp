#pragma once

#include <mutex>

#include "io/results/model.hpp"
#include "models/networks/route_network.hpp"

namespace copic {

using SharedNetwork = std::shared_ptr<const RouteNetwork>;

class RoutesModel final : public Model {
 public:
  RoutesModel(SharedNetwork network, std::vector<Edge> ends)
      : Model("routes"), network_(std::move(network)), ends_(std::move(ends)) {}

  std::vector<Walk> walks(const Problem& problem, const Solution& solution) const {
    return network_->walks(problem, ends_, solution);
  }

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override;
  std::string headline(const Problem& problem, const Result& result) const override;
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override;
  AnswerTable table(const Problem& problem, const Solution& solution) const override;
  std::string figures(const Problem& problem, const Solution& solution) const override;
  bool shows_constraints() const override { return false; }
  std::vector<Constraint> restate(const Problem& problem, Constraint row) const override {
    return {network_->restate(problem, ends_, std::move(row))};
  }
  Solution identity(const Problem& problem, const Solution& solution) const override;
  Advice advise(const Problem& problem) const override;

 private:
  SharedNetwork network_;
  std::vector<Edge> ends_;
  mutable std::once_flag advised_;
  mutable Advice advice_;
};

Input routes_in(const SharedNetwork& network, const std::vector<Edge>& ends, bool with_names = false);

/// Where there are no such routes: the bridge, node, group or cap that is in the way, and the routes that overlap
/// least. Of `limits`, the time limit and the interrupt count.
Advice advice_on_routes(const RouteNetwork& network, const std::vector<Edge>& ends, const Options& limits = {});

/// Such as "the link A--B and the node C".
std::string overlap_text(const RouteNetwork& network, const Overlap& overlap);

}  // namespace copic
