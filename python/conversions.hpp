// From the plain dictionaries, lists and arrays that the Python layer prepares, to the library's types.
#pragma once

#include <nanobind/nanobind.h>

#include "copic/copic.hpp"

namespace copic::python {

Side to_side(const nanobind::dict& side);
Problem to_problem(const nanobind::dict& problem);
Matrix to_matrix(nanobind::handle array);
/// Calls the function of copic::models with this name, or reads a file's content, or makes a random instance.
Input build_input(const std::string& kind, const nanobind::dict& arguments);

}  // namespace copic::python
