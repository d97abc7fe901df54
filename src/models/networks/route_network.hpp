// Routes in a network as paths in a graph of their own. Where nodes have a price, each is split into an entrance and an
// exit, with an arc between them. Where risk groups have a finite one, a route also chooses the groups that it touches.
#pragma once

#include "copic/models.hpp"

namespace copic {

struct Walk {
  std::vector<int> nodes;
  std::vector<int> links;
};

/// What more than one route uses, each ascending.
struct Overlap {
  Member links;
  Member nodes;
  Member groups;
};

class RouteNetwork {
 public:
  /// Fills in the defaults, and throws InputError for links that do not fit together.
  explicit RouteNetwork(models::Links links);

  const models::Links& links() const { return links_; }
  const std::vector<std::string>& groups() const { return groups_; }
  const Member& links_of(int group) const { return links_of_[group]; }
  /// The second route may have weights of its own.
  const std::vector<double>& weights(int route) const {
    return route == 1 && !links_.weight2.empty() ? links_.weight2 : links_.weight;
  }
  bool bars(const Edge& ends, int link) const;

  /// There are ends for each route. Names serve only for writing the problem to a file.
  Problem problem(const std::vector<Edge>& ends, bool with_names) const;
  std::vector<Walk> walks(const Problem& problem, const std::vector<Edge>& ends, const Solution& solution) const;
  /// A row on the links of the first route, x, and of the second, y, as one on the problem's elements.
  Constraint restate(const Problem& problem, const std::vector<Edge>& ends, Constraint row) const;
  Member groups_of(const Walk& walk) const;
  Overlap overlap(const std::vector<Walk>& walks, const std::vector<Edge>& ends) const;

 private:
  class Builder;

  void close_avoided();

  models::Links links_;
  std::vector<std::string> groups_;
  std::vector<Member> links_of_;
  std::vector<Member> groups_of_;
};

/// Fails unless the numbers of the links fit their graph, and fills in a weight of 1.
void complete(models::Links& links);

std::string link_name(const Graph& graph, int link, bool directed = false);

inline bool is_end(const Edge& ends, int node) { return node == ends.from || node == ends.to; }

}  // namespace copic
