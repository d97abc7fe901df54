# Finds what the library is built with, and names the Debian package of anything that is missing.
set(missing_packages "")

macro(need_package name debian_package)
  find_package(${name} QUIET)
  if(NOT ${name}_FOUND)
    list(APPEND missing_packages ${debian_package})
  endif()
endmacro()

# These come without a package for CMake, or with one that is broken somewhere.
add_library(copic_plain_headers INTERFACE)
macro(need_files header debian_package)
  find_path(${debian_package}_folder ${header})
  target_include_directories(copic_plain_headers SYSTEM INTERFACE ${${debian_package}_folder})
  if(NOT ${debian_package}_folder)
    list(APPEND missing_packages ${debian_package})
  endif()
endmacro()

find_package(Threads REQUIRED)
need_package(CLI11 libcli11-dev)
need_package(Eigen3 libeigen3-dev)
need_package(fmt libfmt-dev)
need_package(hwy libhwy-dev)
need_package(LibLZMA liblzma-dev)
need_package(pugixml libpugixml-dev)
need_package(simdjson libsimdjson-dev)
need_package(ZLIB zlib1g-dev)
need_files(zip.h libzip-dev)
need_files(gmpxx.h libgmp-dev)
need_files(lemon/matching.h liblemon-dev)

# Clp's headers name each other without their folder, which only the one file that includes them is given.
find_path(clp_folder ClpSimplex.hpp PATH_SUFFIXES coin coin-or)
if(NOT clp_folder)
  list(APPEND missing_packages coinor-libclp-dev)
endif()

if(missing_packages)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "copic needs system libraries that are missing. On Debian or Ubuntu, run:\n"
                      "  sudo apt-get install ${missing_packages}\n")
endif()

find_library(clp_library Clp REQUIRED)
find_library(coinutils_library CoinUtils REQUIRED)
find_library(gmp_library gmp REQUIRED)
find_library(gmpxx_library gmpxx REQUIRED)
find_library(zip_library zip REQUIRED)
set(copic_libraries fmt::fmt hwy::hwy pugixml::pugixml simdjson::simdjson ZLIB::ZLIB LibLZMA::LibLZMA Threads::Threads
    ${clp_library} ${coinutils_library} ${gmpxx_library} ${gmp_library} ${zip_library}
    $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:copic_plain_headers>)
