cmake_minimum_required(VERSION 3.25)
project(copic_release CXX)

find_package(copic REQUIRED)

add_executable(version_1 version_1.cpp)
target_link_libraries(version_1 PRIVATE copic::copic)

add_executable(version_2 version_2.cpp)
target_link_libraries(version_2 PRIVATE copic::copic)
