# Also builds on its own, against an installed Clearway.
cmake_minimum_required(VERSION 3.25)
project(clearway_examples LANGUAGES C CXX)

if(NOT TARGET clearway::core)
  find_package(clearway REQUIRED)
endif()
find_package(Threads REQUIRED)

function(add_example source)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${ARGN})
  if(COMMAND clearway_configure)
    clearway_configure(${name})
  endif()
endfunction()

add_example(controller.cpp clearway::planners Threads::Threads)
add_example(ompl_simple_setup.cpp clearway::planners)
add_example(plan_file.cpp clearway::io clearway::planners)
add_example(plan_in_c.c clearway::io clearway::planners)
add_example(saved_space.cpp clearway::core)
