include(GoogleTest)

# The tests that compile the libraries again check their invariants, and the bounds of every array.
# The libraries that are installed and benchmarked stay without.
set(assertions CLEARWAY_ASSERTIONS _GLIBCXX_ASSERTIONS)

# A test that takes more seconds than this is taken to hang. Under qemu, some tests run about a
# hundred times slower.
set(test_timeout 300)
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(test_timeout 1800)
endif()

# A filter for GoogleTest. It leaves out the ALWAYS patterns. Unless CLEARWAY_LONG_TESTS is set, it
# also leaves out the LONG ones.
function(test_filter result)
  cmake_parse_arguments(given "" "" "ALWAYS;LONG" ${ARGN})
  if(NOT CLEARWAY_LONG_TESTS)
    list(APPEND given_ALWAYS ${given_LONG})
  endif()
  list(JOIN given_ALWAYS : patterns)
  set(${result} "-${patterns}" PARENT_SCOPE)
endfunction()

# The patterns for a family's seeds from `first` on, which is below 10.
function(seeds_from result family first)
  set(patterns ${family}/??)
  foreach(seed RANGE ${first} 9)
    list(APPEND patterns ${family}/${seed})
  endforeach()
  set(${result} ${patterns} PARENT_SCOPE)
endfunction()

function(clearway_test_program name)
  cmake_parse_arguments(given "" PREFIX LONG ${ARGN})
  test_filter(filter LONG ${given_LONG})
  add_executable(${name} ${given_UNPARSED_ARGUMENTS})
  clearway_configure(${name})
  clearway_compile_quickly(${name})
  target_link_libraries(${name} PRIVATE clearway_test_fixtures)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    TEST_PREFIX "${given_PREFIX}" TEST_FILTER "${filter}" PROPERTIES TIMEOUT ${test_timeout})
endfunction()

seeds_from(later_slices *SlicesBesideTrees* 6)
clearway_test_program(clearway_core_tests
  body/clusters_test.cpp
  body/cloud_test.cpp
  body/image_test.cpp
  collision/bodies_test.cpp
  collision/box_tests_test.cpp
  collision/proxy_screen_test.cpp
  cspace/ellipsoid_test.cpp
  cspace/guarantee_test.cpp
  cspace/penetration/penetration_test.cpp
  cspace/saved/saved_space_test.cpp
  cspace/space_test.cpp
  cspace/stop_test.cpp
  cspace/slices_test.cpp
  cspace/turning_test.cpp
  insides/cracked_solids_test.cpp
  insides/insides_test.cpp
  insides/shells_test.cpp
  math/plane_test.cpp
  util/assertion_test.cpp
  voxels/voxel_sum_test.cpp
  kinematics/inverse_kinematics_test.cpp
  kinematics/kinematics_test.cpp
  robot/robot_cases_test.cpp
  robot/robot_edit_test.cpp
  robot/robot_guarantee_test.cpp
  robot/robot_image_test.cpp
  LONG ${later_slices})
target_include_directories(clearway_core_tests SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(clearway_core_tests PRIVATE hwy::hwy clearway_robot_oracle)

clearway_test_program(clearway_real_time_tests cspace/real_time_test.cpp)
target_link_libraries(clearway_real_time_tests PRIVATE ${CMAKE_DL_LIBS})

# All other tests need the whole of Clearway.
if(NOT TARGET clearway)
  return()
endif()

clearway_find(nlohmann_json 3.11 REQUIRED CONFIG)
clearway_test_program(clearway_tests
  c_api/c_api_test.cpp
  c_api/c_robot_test.cpp
  campaign/campaign_test.cpp
  cli/cli_test.cpp
  cli/robot_cli_test.cpp
  cli/tool_cli_test.cpp
  cli/turning_cli_test.cpp
  cspace/edit/edit_test.cpp
  cspace/proximity_test.cpp
  cspace/workcell_test.cpp
  docs/layers_test.cpp
  docs/manual_test.cpp
  io/bad_file_test.cpp
  io/cloud/depth_file_test.cpp
  io/cloud/point_file_test.cpp
  io/corpus_test.cpp
  io/mesh/collada_file_test.cpp
  io/mesh/gltf_file_test.cpp
  io/mesh/mesh_file_test.cpp
  io/mesh/step_file_test.cpp
  io/ordinary_file_test.cpp
  io/problem/goal_fields_test.cpp
  io/problem/motion_requests_test.cpp
  io/problem/problem_file_test.cpp
  io/robot/moveit_file_test.cpp
  io/robot/robot_files_test.cpp
  io/robot/sdf_file_test.cpp
  io/robot/urdf_file_test.cpp
  planners/contact_test.cpp
  planners/gripper_task_test.cpp
  planners/interruption_test.cpp
  planners/ompl/ompl_goal_test.cpp
  planners/ompl/ompl_test.cpp
  planners/ompl/pose_states_test.cpp
  planners/ompl/robot_states_test.cpp
  planners/plan_test.cpp
  planners/sampling/any_coordinates_test.cpp
  planners/search/barrier_test.cpp
  planners/search/complete_planner_test.cpp
  planners/search/wave_test.cpp
  planners/search/widening_test.cpp
  planners/timing/any_axes_test.cpp
  planners/timing/dense_path_test.cpp
  planners/timing/moving_start_test.cpp
  planners/timing/over_limit_test.cpp
  planners/timing/trajectory_test.cpp
  planners/turning_plan_test.cpp
  viewer/page_test.cpp)
include(docs/manual_snippets.cmake)
find_package(PNG REQUIRED)
set_target_properties(clearway_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 14)
target_include_directories(clearway_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/snippets)
target_link_libraries(clearway_tests PRIVATE
  clearway::planners clearway_fuzz_readers draco::draco nlohmann_json::nlohmann_json PNG::PNG)
target_compile_definitions(clearway_tests PRIVATE CLEARWAY_PROGRAM="$<TARGET_FILE:clearway>")
add_dependencies(clearway_tests clearway)

# Debian's KDL exports Eigen templates that replace OMPL's own and crash its informed planners. So the
# robots' oracle stays out of the program above.
clearway_test_program(clearway_robot_tests
  planners/robot/no_path_test.cpp
  planners/robot/robot_plan_test.cpp
  planners/robot/robot_task_test.cpp
  robot/robot_workcell_test.cpp)
target_link_libraries(clearway_robot_tests PRIVATE clearway::planners clearway_robot_oracle)

clearway_test_program(clearway_tool_tests
  curves/curve_hits_test.cpp
  tools/planar/bite_test.cpp
  tools/planar/support_test.cpp
  tools/polygons/polygons_test.cpp
  tools/solids/polytopes_test.cpp
  tools/solids/solids_test.cpp
  tools/surfaces/fillet_test.cpp
  tools/surfaces/pipework_test.cpp
  tools/surfaces/seam_test.cpp)
target_link_libraries(clearway_tool_tests PRIVATE clearway::tools clearway_cgal_oracle clearway_occt_oracle)

if(CLEARWAY_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
  foreach(file IN LISTS python_tests)
    cmake_path(GET file STEM name)
    add_test(NAME Python.${name} COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${file})
    set_tests_properties(Python.${name} PROPERTIES TIMEOUT 300 ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
  endforeach()
endif()

# The builds below compile the libraries again, and must also keep these sources apart.
set_source_files_properties(${PROJECT_SOURCE_DIR}/src/collision/cpu_bvh.cpp
  ${PROJECT_SOURCE_DIR}/src/cspace/simd/simd_kernels.cpp
  ${PROJECT_SOURCE_DIR}/src/cspace/simd/turn_kernels.cpp
  ${PROJECT_SOURCE_DIR}/src/robot/query/robot_kernels.cpp
  ${PROJECT_SOURCE_DIR}/planners/search/wave_step.cpp
  ${PROJECT_SOURCE_DIR}/src/tools/solids/polytopes.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
include(cmake/rebuilt.cmake)
include(cmake/fused.cmake)
if(CLEARWAY_LONG_TESTS)
  include(cmake/threads.cmake)
endif()
if(CLEARWAY_SANITIZED_TESTS)
  include(cmake/sanitized.cmake)
endif()

add_test(NAME Install.FindsAToolkitWithoutNvToolsExt
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_BINARY_DIR}/cuda_toolkit
          -P ${CMAKE_CURRENT_SOURCE_DIR}/cmake/cuda_toolkit_test.cmake)
add_test(NAME Install.AnOutsideProjectBuildsAndPlans
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DBUILD=${PROJECT_BINARY_DIR}
          -DGENERATOR=${CMAKE_GENERATOR} -P ${CMAKE_CURRENT_SOURCE_DIR}/cmake/install_test.cmake)

add_test(NAME Scripts.GetDataAtItsCommits COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts/get_data_test.sh)

add_test(NAME Kernels.AreBuiltForEachArchitectureThatTheToolkitKnows
  COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_SOURCE_DIR}/cuda/architectures_test.cmake)
if(CLEARWAY_WITH_CUDA)
  add_subdirectory(cuda/emulated_device)

  clearway_test_program(clearway_gpu_tests PREFIX Gpu.
    cuda/device_test.cpp cuda/frame_test.cpp cuda/robot_batch_test.cpp cuda/sharing_test.cpp)
  target_link_libraries(clearway_gpu_tests PRIVATE clearway_callers_runtime)

  set_target_properties(clearway_core PROPERTIES
    CUDA_COMPILER_LAUNCHER ${CMAKE_CURRENT_SOURCE_DIR}/cuda/keep_kernel_report)
  add_test(NAME Kernels.NeedLittleStack
    COMMAND ${CMAKE_COMMAND} -DOBJECTS=${PROJECT_BINARY_DIR}/src/CMakeFiles/clearway_core.dir/__/cuda
            -P ${CMAKE_CURRENT_SOURCE_DIR}/cuda/stack_test.cmake)
else()
  add_test(NAME Gpu COMMAND ${CMAKE_COMMAND} -E echo "skipped: this build has no CUDA backend")
  set_tests_properties(Gpu PROPERTIES SKIP_REGULAR_EXPRESSION skipped)
endif()
