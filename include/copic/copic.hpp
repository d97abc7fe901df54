#pragma once

#include "copic/analyze.hpp"
#include "copic/checkpoint.hpp"
#include "copic/error.hpp"
#include "copic/family.hpp"
#include "copic/io.hpp"
#include "copic/models.hpp"
#include "copic/problem.hpp"
#include "copic/solve.hpp"
