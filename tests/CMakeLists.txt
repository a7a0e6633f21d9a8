include(GoogleTest)

function(clearway_test_program name)
  cmake_parse_arguments(given "" PREFIX "" ${ARGN})
  add_executable(${name} ${given_UNPARSED_ARGUMENTS})
  clearway_configure(${name})
  target_link_libraries(${name} PRIVATE clearway_test_support)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    TEST_PREFIX "${given_PREFIX}" PROPERTIES TIMEOUT 600)
endfunction()

find_package(nlohmann_json REQUIRED CONFIG)
clearway_test_program(clearway_tests
  cli_test.cpp
  complete_planner_test.cpp
  contact_test.cpp
  guarantee_test.cpp
  mesh_file_test.cpp
  moveit_file_test.cpp
  ompl_test.cpp
  plan_test.cpp
  problem_file_test.cpp
  shells_test.cpp
  space_test.cpp
  trajectory_test.cpp
  urdf_file_test.cpp
  wave_test.cpp
  workcell_test.cpp)
target_include_directories(clearway_tests PRIVATE ${PROJECT_SOURCE_DIR}/planners)
target_link_libraries(clearway_tests PRIVATE clearway::planners hwy::hwy nlohmann_json::nlohmann_json)
target_compile_definitions(clearway_tests PRIVATE CLEARWAY_PROGRAM="$<TARGET_FILE:clearway>")
add_dependencies(clearway_tests clearway)

clearway_test_program(clearway_allocation_tests allocation_test.cpp)

add_test(NAME Install.AnOutsideProjectBuildsAndPlans
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DBUILD=${PROJECT_BINARY_DIR}
          -DGENERATOR=${CMAKE_GENERATOR} -P ${CMAKE_CURRENT_SOURCE_DIR}/install_test.cmake)

if(CLEARWAY_WITH_CUDA)
  add_subdirectory(emulated_device)

  clearway_test_program(clearway_gpu_tests PREFIX Gpu. device_test.cpp)
  target_include_directories(clearway_gpu_tests PRIVATE ${PROJECT_SOURCE_DIR}/cuda)

  string(REGEX MATCH "[0-9]+" architecture "${CMAKE_CUDA_ARCHITECTURES};75")
  add_test(NAME Kernels.GridQueriesDoNotSpill
    COMMAND ${CMAKE_COMMAND} -DNVCC=${CMAKE_CUDA_COMPILER} -DARCHITECTURE=${architecture}
            -DSOURCE=${PROJECT_SOURCE_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/spill_test.cmake)
else()
  add_test(NAME Gpu COMMAND ${CMAKE_COMMAND} -E echo "skipped: this build has no CUDA backend")
  set_tests_properties(Gpu PROPERTIES SKIP_REGULAR_EXPRESSION skipped)
endif()
