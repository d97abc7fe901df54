cmake_minimum_required(VERSION 3.25)
project(copic_examples CXX)

find_package(copic REQUIRED)

foreach(name first own_family)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE copic::copic)
endforeach()
