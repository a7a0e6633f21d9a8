# Also builds on its own, against an installed Clearway.
cmake_minimum_required(VERSION 3.25)
project(clearway_examples LANGUAGES C CXX)

if(NOT TARGET clearway::core)
  find_package(clearway REQUIRED)
endif()

add_executable(plan_file plan_file.cpp)
target_link_libraries(plan_file PRIVATE clearway::io clearway::planners)

add_executable(ompl_simple_setup ompl_simple_setup.cpp)
target_link_libraries(ompl_simple_setup PRIVATE clearway::planners)

if(COMMAND clearway_configure)
  clearway_configure(plan_file)
  clearway_configure(ompl_simple_setup)
endif()
