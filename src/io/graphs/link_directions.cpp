#include "io/graphs/link_directions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/text/clues.hpp"
#include "io/text/readings.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

struct Ways {
  bool forward = true;
  bool backward = true;
  bool operator==(const Ways&) const = default;
};
constexpr Ways both_ways{true, true};
constexpr Ways only_forward{true, false};
constexpr Ways only_backward{false, true};
constexpr Ways no_way{false, false};

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

/// In lower case, without spaces and punctuation.
std::string squeezed(std::string_view text) { return fmt::format("{}", fmt::join(words_of(text), "")); }

enum class Heading : std::uint8_t { other, one_way, two_way, direction, closed, open };

Heading kind_of_heading(std::string_view heading) {
  std::vector<std::string> words = words_of(heading.substr(0, heading.find_first_of("([")));
  std::erase_if(words, [](const std::string& word) {
    return is_among(word, {"is", "link", "edge", "road", "street", "travel", "traffic", "of", "flag"});
  });
  const std::string name = fmt::format("{}", fmt::join(words, ""));
  if (is_among(name, {"oneway", "directed", "unidirectional", "directional", "einbahn"})) return Heading::one_way;
  if (is_among(name, {"twoway", "bothways", "bidirectional", "bidirected", "bidir", "undirected", "duplex"}))
    return Heading::two_way;
  if (is_among(name, {"direction", "directions", "dir", "directionality", "flowdirection", "richtung"}))
    return Heading::direction;
  if (is_among(name, {"closed", "disabled", "blocked", "outservice"})) return Heading::closed;
  return is_among(name, {"active", "enabled", "inservice", "available", "open"}) ? Heading::open : Heading::other;
}

/// With "A to B" as the one word ab.
std::vector<std::string> words_of_way(std::string_view heading) {
  std::vector<std::string> words = words_of(heading);
  const auto to = std::ranges::find(words, "to");
  if (to == words.begin() || words.end() - to < 2) return words;
  to[-1] += to[1];
  words.erase(to, to + 2);
  return words;
}

/// The words that a heading has besides the one for the way back; empty if it has no such word.
std::optional<std::string> stem_of_reverse(std::string_view heading) {
  std::vector<std::string> words = words_of_way(heading);
  if (squeezed(heading) == "rcost") return "cost";
  const auto removed = std::erase_if(words, [](const std::string& word) {
    return is_among(word, {"reverse", "reversed", "rev", "back", "backward", "backwards", "bwd", "bw", "return", "ba",
                           "tf", "opposite", "vu", "ji", "inbound"});
  });
  return removed == 1 ? std::optional(fmt::format("{}", fmt::join(words, ""))) : std::nullopt;
}

std::string stem_of_forward(std::string_view heading) {
  std::vector<std::string> words = words_of_way(heading);
  std::erase_if(words, [](const std::string& word) {
    return is_among(word, {"forward", "forwards", "fwd", "fw", "ab", "ft", "uv", "ij", "outbound"});
  });
  return fmt::format("{}", fmt::join(words, ""));
}

/// Words that mean the same under any heading.
std::optional<Ways> ways_spelled_out(const std::string& text) {
  const std::string word = squeezed(text);
  if (is_among(text, {"->", "-->", "→", "=>"}) || is_among(word, {"oneway", "directed", "unidirectional", "forward"}))
    return only_forward;
  if (is_among(text, {"<-", "<--", "←"}) || word == "backward") return only_backward;
  if (is_among(text, {"<->", "<-->", "↔", "<=>"}) ||
      is_among(word, {"twoway", "bothways", "undirected", "bidirectional", "mutual", "bothdirections"}))
    return both_ways;
  return std::nullopt;
}

class DirectionFinder {
 public:
  DirectionFinder(const Source& source, const ReadOptions& options, bool guided, Network& network)
      : source_(source),
        options_(options),
        guided_(guided && options.directed != false),
        network_(network),
        count_(length(network.graph.edges)),
        ways_(count_) {}

  std::vector<int> follow() {
    find_reverses();
    for (auto& [name, attribute] : network_.attributes) {
      if (is_asked_for(name)) continue;
      read_closures(name, attribute);
      read_column(name, attribute);
    }
    const bool splits = guided_ && is_told_ && (has_uneven_link() || network_.directed);
    // Such a file has a line for each open way already.
    if (splits && reverses_.empty() && lists_both_ways()) std::ranges::replace(ways_, both_ways, only_forward);
    if (splits) {
      network_.directed = true;
      source_.notes.push_back(
          fmt::format("the links lead as {} says; --undirected overrules that", in_quotes(telling_attribute_)));
    }
    if (const auto closed = std::ranges::count(ways_, no_way); closed > 0)
      source_.notes.push_back(fmt::format("{} of the {} links are closed, and were left out", closed, count_));
    return splits || std::ranges::count(ways_, both_ways) < count_ ? rebuild(splits) : std::vector<int>();
  }

 private:
  using Attribute = Network::Attribute;

  bool is_asked_for(const std::string& name) const {
    return std::ranges::any_of(std::array{&options_.weight2, &options_.share_cost, &options_.risk},
                               [&](const auto* flag) { return lowercase(flag->value_or("")) == lowercase(name); });
  }
  std::string_view place(int e) const { return std::string_view(source_.text).substr(network_.edge_offsets[e]); }
  void tell(const std::string& name) {
    if (!std::exchange(is_told_, true)) telling_attribute_ = name;
  }
  void restrict(int e, Ways ways) { ways_[e] = {ways_[e].forward && ways.forward, ways_[e].backward && ways.backward}; }

  void find_reverses() {
    for (auto& [name, backward] : network_.attributes) {
      const auto stem = stem_of_reverse(name);
      if (!stem || !backward.has_numbers || is_asked_for(name)) continue;
      const auto twin = std::ranges::find_if(network_.attributes, [&, &name = name](const auto& other) {
        return other.first != name && other.second.has_numbers && stem_of_forward(other.first) == *stem;
      });
      if (twin == network_.attributes.end()) {
        refuse_lone_reverse(name, *stem, backward);
        continue;
      }
      auto& [other, forward] = *twin;
      backward.identifies = true;
      const bool is_weight = !options_.weight || lowercase(*options_.weight) == lowercase(other);
      if (is_weight || forward.fault.empty()) read_reverse(name, forward, backward, is_weight);
    }
  }

  void refuse_lone_reverse(const std::string& name, const std::string& stem, const Attribute& backward) const {
    const bool is_flag = std::ranges::all_of(backward.values, [](double value) { return value == 0 || value == 1; });
    if (!guided_ || options_.directed || network_.directed || is_flag || options_.weight == name ||
        !is_among(stem, {"", "cost", "weight", "length", "distance", "time"}))
      return;
    throw Doubt(source_, {},
                fmt::format("{} seems to be for the way back, but of no other attribute; name the two as cost and "
                            "reverse_cost, or give --undirected",
                            in_quotes(name)));
  }

  void read_reverse(const std::string& name, Attribute& forward, Attribute& backward, bool is_weight) {
    // pgRouting closes a way by a negative cost. Under other names, only -1 among costs that are not negative does.
    const auto is_other_negative = [](double value) { return value < 0 && value != -1; };
    const bool marks = squeezed(name).starts_with("reversecost") || squeezed(name) == "rcost" ||
                       (std::ranges::none_of(forward.values, is_other_negative) &&
                        std::ranges::none_of(backward.values, is_other_negative));
    const auto is_open = [&](double value) { return !(marks && value < 0); };
    bool closes = false;
    for (int e = 0; e < count_; ++e) {
      const Ways ways{is_open(forward.values[e]), is_open(backward.values[e])};
      restrict(e, ways);
      closes = closes || ways != both_ways;
    }
    has_closing_costs_ = has_closing_costs_ || closes;
    const auto is_capped = [&](const std::string& cap) {
      return stem_of_forward(cap.substr(0, cap.rfind('='))) == stem_of_reverse(name);
    };
    if (!is_weight && !closes && std::ranges::none_of(options_.caps.value_or(std::vector<std::string>()), is_capped))
      return;
    reverses_.push_back({name, &forward, &backward});
    tell(name);
  }

  void read_closures(const std::string& name, Attribute& attribute) {
    const Heading heading = kind_of_heading(name);
    const bool is_status = has_word(words_of(name), {"status", "state"});
    if ((heading != Heading::closed && heading != Heading::open && !is_status) || options_.weight == name) return;
    std::vector<int> closed;
    for (int e = 0; e < count_; ++e) {
      const std::string word = squeezed(attribute.text_of(e));
      const bool is_yes = is_among(word, {"yes", "y", "true", "t", "1"});
      const bool is_no = is_among(word, {"no", "n", "false", "f", "0"});
      if (!is_status && !is_yes && !is_no && !word.empty()) return;
      if (is_status ? is_among(word, {"closed", "down", "disabled", "blocked", "inactive", "outofservice"})
                    : (heading == Heading::closed ? is_yes : is_no))
        closed.push_back(e);
    }
    attribute.identifies = attribute.identifies || !is_status;
    for (const int e : closed) restrict(e, no_way);
  }

  static std::optional<Ways> ways_under(Heading heading, const std::string& text, const std::set<std::string>& all) {
    if (const auto ways = ways_spelled_out(text)) return ways;
    if (is_missing(text)) return heading == Heading::two_way ? std::nullopt : std::optional(both_ways);
    const std::string word = lowercase(text);
    if (is_among(word, {"both", "b"})) return both_ways;
    if (heading == Heading::other) return std::nullopt;
    if (is_among(word, {"forwards", "fwd", "ft", "ab"})) return only_forward;
    if (is_among(word, {"backwards", "reverse", "reversed", "tf", "ba", "-1"})) return only_backward;
    // Road maps have F and T for the end that traffic starts at, and N for neither.
    if (all.contains("B") && (text == "F" || text == "T")) return text == "F" ? only_forward : only_backward;
    if ((all.contains("FT") || all.contains("TF")) && text == "N") return no_way;
    if (text == "F" || text == "T") return std::nullopt;
    if (heading == Heading::direction && !(all.contains("-1") && (text == "0" || text == "1"))) return std::nullopt;
    const bool is_yes = is_among(word, {"yes", "y", "true", "t", "1"});
    if (!is_yes && !is_among(word, {"no", "n", "false", "f", "0", "unknown"})) return std::nullopt;
    return is_yes == (heading == Heading::two_way) ? both_ways : only_forward;
  }

  void read_column(const std::string& name, Attribute& attribute) {
    const Heading heading = kind_of_heading(name);
    if (heading == Heading::closed || heading == Heading::open) return;
    if (heading == Heading::other && std::ranges::none_of(attribute.spellings, [](const std::string& text) {
          return ways_spelled_out(text).has_value();
        }))
      return;
    attribute.identifies = true;
    if (!guided_ || has_closing_costs_ || (network_.file_is_directed && options_.directed != true)) return;
    std::set<std::string> all;
    for (int e = 0; e < count_; ++e) all.insert(attribute.text_of(e));
    std::vector<Ways> found;
    for (int e = 0; e < count_; ++e) {
      const auto ways = ways_under(heading, attribute.text_of(e), all);
      if (!ways && options_.directed) return;
      if (!ways || (*ways != both_ways && network_.states_direction && !options_.directed)) {
        throw Doubt(source_, place(e),
                    fmt::format("the edge's {} is {}, which may make it one-way{}; give --directed or --undirected",
                                in_quotes(name), in_quotes(attribute.text_of(e)),
                                ways ? ", but the graph is undirected" : R"(. Write "forward", "backward" or "both")"));
      }
      found.push_back(*ways);
    }
    for (int e = 0; e < count_; ++e) restrict(e, found[e]);
    tell(name);
  }

  bool has_uneven_link() const {
    for (int e = 0; e < count_; ++e) {
      const auto differs = [&](const Reverse& pair) { return pair.forward->values[e] != pair.backward->values[e]; };
      if (ways_[e].forward != ways_[e].backward || (ways_[e].forward && std::ranges::any_of(reverses_, differs)))
        return true;
    }
    return false;
  }

  bool lists_both_ways() const {
    std::set<std::pair<int, int>> arcs;
    for (int e = 0; e < count_; ++e) {
      if (ways_[e] == both_ways) arcs.emplace(network_.graph.edges[e].from, network_.graph.edges[e].to);
    }
    return std::ranges::all_of(arcs, [&](const auto& arc) { return arcs.contains({arc.second, arc.first}); });
  }

  std::vector<int> rebuild(bool splits) {
    std::vector<int> origins;
    std::vector<char> is_turned;
    std::vector<int> halves;
    for (int e = 0; e < count_; ++e) {
      const bool has_turned = ways_[e].backward && (splits || !ways_[e].forward);
      if (ways_[e].forward && has_turned) halves.push_back(length(origins));
      for (const bool turned : {false, true}) {
        if (!(turned ? has_turned : ways_[e].forward)) continue;
        origins.push_back(e);
        is_turned.push_back(turned);
        if (turned) require_reverses(e);
      }
    }
    network_.take_edges(origins);
    for (const int arc : support(is_turned)) {
      std::swap(network_.graph.edges[arc].from, network_.graph.edges[arc].to);
      for (const Reverse& pair : reverses_) std::swap(pair.forward->values[arc], pair.backward->values[arc]);
    }
    return halves;
  }

  void require_reverses(int e) const {
    for (const Reverse& pair : reverses_) {
      if (!std::isnan(pair.backward->values[e])) continue;
      throw Doubt(source_, place(e),
                  fmt::format("the edge has no number for {}, so it could be one-way or the same both ways; write -1 "
                              "or the cost, or give --undirected",
                              in_quotes(pair.name)));
    }
  }

  struct Reverse {
    std::string name;
    Attribute* forward;
    Attribute* backward;
  };

  const Source& source_;
  const ReadOptions& options_;
  bool guided_;
  Network& network_;
  int count_;
  std::vector<Ways> ways_;
  std::vector<Reverse> reverses_;
  bool has_closing_costs_ = false;
  bool is_told_ = false;
  std::string telling_attribute_;
};

}  // namespace

bool heads_directions(std::string_view heading) {
  return kind_of_heading(heading) != Heading::other || stem_of_reverse(heading);
}

std::vector<int> follow_directions(const Source& source, const ReadOptions& options, bool guided, Network& network) {
  return DirectionFinder(source, options, guided, network).follow();
}

}  // namespace copic
