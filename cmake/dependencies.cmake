# Finds what the library is built with, and names the Debian package of anything that is missing.
set(missing_packages "")

macro(need_package name debian_package)
  find_package(${name} QUIET)
  if(NOT ${name}_FOUND)
    list(APPEND missing_packages ${debian_package})
  endif()
endmacro()

macro(need_file kind name debian_package)
  cmake_language(CALL find_${kind} ${debian_package}_${kind} ${name})
  if(NOT ${debian_package}_${kind})
    list(APPEND missing_packages ${debian_package})
  endif()
endmacro()

find_package(Threads REQUIRED)
need_package(CLI11 libcli11-dev)
need_package(Eigen3 libeigen3-dev)
need_package(fmt libfmt-dev)
need_package(hwy libhwy-dev)
need_package(pugixml libpugixml-dev)
need_package(simdjson libsimdjson-dev)
need_package(TBB libtbb-dev)
need_package(ZLIB zlib1g-dev)
need_file(path zip.h libzip-dev)
need_file(path gmpxx.h libgmp-dev)
need_file(path lemon/matching.h liblemon-dev)

if(missing_packages)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "copic needs system libraries that are missing. On Debian or Ubuntu, run:\n"
                      "  sudo apt-get install ${missing_packages}\n")
endif()

set(copic_libraries fmt::fmt hwy::hwy pugixml::pugixml simdjson::simdjson TBB::tbb ZLIB::ZLIB Threads::Threads
    gmpxx gmp lemon zip $<BUILD_INTERFACE:Eigen3::Eigen>)
