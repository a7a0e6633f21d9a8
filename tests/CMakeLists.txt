include(GoogleTest)

function(clearway_test_program name)
  add_executable(${name} ${ARGN})
  clearway_configure(${name})
  target_link_libraries(${name} PRIVATE clearway_test_support)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)
endfunction()

find_package(nlohmann_json REQUIRED CONFIG)
clearway_test_program(clearway_tests
  cli_test.cpp
  guarantee_test.cpp
  mesh_file_test.cpp
  moveit_file_test.cpp
  ompl_test.cpp
  plan_test.cpp
  problem_file_test.cpp
  shells_test.cpp
  space_test.cpp
  urdf_file_test.cpp
  workcell_test.cpp)
target_link_libraries(clearway_tests PRIVATE clearway::planners hwy::hwy nlohmann_json::nlohmann_json)
target_compile_definitions(clearway_tests PRIVATE CLEARWAY_PROGRAM="$<TARGET_FILE:clearway>")
add_dependencies(clearway_tests clearway)

clearway_test_program(clearway_allocation_tests allocation_test.cpp)

add_test(NAME Install.AnOutsideProjectBuildsAndPlans
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DBUILD=${PROJECT_BINARY_DIR}
          -DGENERATOR=${CMAKE_GENERATOR} -P ${CMAKE_CURRENT_SOURCE_DIR}/install_test.cmake)
