#pragma once

#include <span>
#include <string>

#include "methods/method.hpp"

namespace copic {

struct MethodEntry {
  const char* name;
  Plan (*plan)(Structure&);
  Features supports{};
  /// Whether it can prove an optimum, so that `auto` may take it.
  bool proves = true;
  /// Whether presolve may rewrite the problem when it is asked for by name. Other methods have conditions, which are
  /// about the problem that the user has posed.
  bool takes_rewrites = false;
};

std::span<const MethodEntry> method_table();

/// The entry's plan, or a refusal if the instance has a feature that the entry does not list.
Plan plan_of(const MethodEntry& method, Structure& structure);

/// For a Q that is low rank plus a small remainder: a tree that bounds the instance by its low-rank part.
Plan plan_low_rank_part(Structure& structure);

struct Choice {
  const char* name = "";
  Plan plan;
  /// Before a long method that cannot pause, branch and bound gets so many steps.
  double opening_steps = 0;
};

/// The named method, or for "auto" the one with the lowest estimate. Throws InputError if it does not apply.
Choice choose_method(const std::string& name, Structure& structure);

bool takes_rewrites(const std::string& method);

/// Throws InputError unless this is "auto" or the name of a method.
void require_known_method(const std::string& name);

}  // namespace copic
