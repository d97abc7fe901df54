cmake_minimum_required(VERSION 3.25)
project(copic VERSION 0.2.0 LANGUAGES CXX)

option(COPIC_TESTS "Build the tests" OFF)
option(COPIC_FUZZ "Build the fuzzer too; needs clang" OFF)
option(COPIC_PRECOMPILE "Precompile the standard headers, for a build that is not a unity build" OFF)
option(COPIC_PYTHON "Build the Python module in place; pip does not need this" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)

# With ccache, the Python package reuses what `make` compiled, though it builds in another folder.
find_program(ccache ccache)
if(ccache AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_BINARY_DIR} ${ccache})
endif()

# Fusing a multiply with an add would make results differ between instruction sets.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-semantic-interposition)
# g++ 12 gives these for correct code in the standard library and LEMON.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized;-Wno-restrict>")

add_library(copic_graphs OBJECT src/graphs/graph_algorithms.cpp)
set_target_properties(copic_graphs PROPERTIES CXX_STANDARD 17)
target_include_directories(copic_graphs PRIVATE src)
target_compile_definitions(copic_graphs PRIVATE LEMON_ONLY_TEMPLATES)
target_link_libraries(copic_graphs PRIVATE copic_plain_headers)

add_library(copic STATIC $<TARGET_OBJECTS:copic_graphs>)
# A unity build compiles each folder as one file, in a third of the time. Highway needs its files apart, and Eigen's
# are slow enough by themselves.
set_target_properties(copic PROPERTIES UNITY_BUILD_MODE GROUP)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.cpp)
list(FILTER sources EXCLUDE REGEX "^src/(cli|graphs)/")
target_sources(copic PRIVATE ${sources})
# The kernels keep vectors in arrays and members, which those without a size cannot be. Arm runs them on NEON.
file(GLOB kernels CONFIGURE_DEPENDS src/kernels/*.cpp)
set_source_files_properties(${kernels} PROPERTIES
  COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
set_source_files_properties(src/lp/simplex.cpp PROPERTIES COMPILE_OPTIONS "-isystem;${clp_folder}")
list(FILTER sources EXCLUDE REGEX "^src/(kernels|algebra)/|^src/lp/simplex")
foreach(source ${sources})
  cmake_path(GET source PARENT_PATH folder)
  string(MAKE_C_IDENTIFIER ${folder} group)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()
if(COPIC_PRECOMPILE)
  target_precompile_headers(copic PRIVATE <algorithm> <chrono> <cmath> <functional> <map> <memory> <mutex> <numeric>
                            <optional> <span> <string> <variant> <vector> <fmt/format.h>)
endif()
add_library(copic::copic ALIAS copic)
target_compile_features(copic PUBLIC cxx_std_20)
target_include_directories(copic PRIVATE src PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(copic PRIVATE ${copic_libraries})

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
add_executable(copic_cli ${cli_sources})
set_target_properties(copic_cli PROPERTIES OUTPUT_NAME copic)
target_include_directories(copic_cli PRIVATE src)
target_compile_definitions(copic_cli PRIVATE COPIC_VERSION="${PROJECT_VERSION}")
target_link_libraries(copic_cli PRIVATE copic fmt::fmt CLI11::CLI11)

if(SKBUILD OR COPIC_PYTHON)
  add_subdirectory(python)
endif()
if(NOT SKBUILD)
  include(cmake/install.cmake)
endif()

if(COPIC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
