find_package(benchmark REQUIRED CONFIG)

find_package(PkgConfig REQUIRED)
pkg_check_modules(BULLET REQUIRED IMPORTED_TARGET bullet)

# Debian 12 has no Coal. Other installations bring a Boost of their own, which only this file sees.
add_library(clearway_coal_peers STATIC coal_peers.cpp)
clearway_configure(clearway_coal_peers)
target_include_directories(clearway_coal_peers PRIVATE ../tests)
target_link_libraries(clearway_coal_peers PRIVATE clearway::core)
find_path(COAL_INCLUDE_DIR coal/collision.h HINTS ${COAL_ROOT}/include)
find_library(COAL_LIBRARY coal HINTS ${COAL_ROOT}/lib)
if(COAL_INCLUDE_DIR AND COAL_LIBRARY)
  target_include_directories(clearway_coal_peers SYSTEM PRIVATE ${COAL_INCLUDE_DIR})
  target_compile_definitions(clearway_coal_peers PRIVATE CLEARWAY_WITH_COAL)
  target_link_libraries(clearway_coal_peers PRIVATE ${COAL_LIBRARY})
endif()

add_executable(clearway_bench
  bullet_peers.cpp
  cloud_benchmarks.cpp
  controller_benchmarks.cpp
  fcl_peers.cpp
  main.cpp
  members.cpp
  pair_benchmarks.cpp
  plan_benchmarks.cpp
  plan_peers.cpp
  query_benchmarks.cpp
  robot_benchmarks.cpp
  robot_peers.cpp
  scaling_benchmarks.cpp
  summary.cpp
  turning_benchmarks.cpp
  workload.cpp)
clearway_configure(clearway_bench)
target_link_libraries(clearway_bench PRIVATE
  clearway::io clearway::planners clearway_fcl_oracle benchmark::benchmark
  PkgConfig::BULLET clearway_coal_peers)

find_package(nlohmann_json 3.11 REQUIRED CONFIG)
add_executable(clearway_bench_plans EXCLUDE_FROM_ALL
  fcl_peers.cpp members.cpp request_benchmarks.cpp robot_peers.cpp)
clearway_configure(clearway_bench_plans)
target_link_libraries(clearway_bench_plans PRIVATE
  clearway::io clearway::planners clearway_fcl_oracle clearway_coal_peers nlohmann_json::nlohmann_json)

add_executable(clearway_bench_tasks EXCLUDE_FROM_ALL
  fcl_peers.cpp members.cpp robot_peers.cpp task_benchmarks.cpp)
clearway_configure(clearway_bench_tasks)
target_link_libraries(clearway_bench_tasks PRIVATE clearway::io clearway::planners clearway_fcl_oracle)

add_executable(clearway_bench_changes EXCLUDE_FROM_ALL change_benchmarks.cpp)
clearway_configure(clearway_bench_changes)
target_link_libraries(clearway_bench_changes PRIVATE clearway::io clearway::planners clearway_fcl_oracle)

pkg_check_modules(LIB2GEOM REQUIRED IMPORTED_TARGET 2geom)
pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos)
add_executable(clearway_bench_tools EXCLUDE_FROM_ALL
  curve_benchmarks.cpp offset_benchmarks.cpp seam_benchmarks.cpp solid_benchmarks.cpp tool_benchmarks.cpp)
clearway_configure(clearway_bench_tools)
target_link_libraries(clearway_bench_tools PRIVATE
  clearway::io clearway_cgal_peer clearway_fcl_oracle clearway_occt_oracle clearway_test_patches
  PkgConfig::GEOS PkgConfig::LIB2GEOM)

if(CLEARWAY_WITH_CUDA)
  add_subdirectory(gpu)
endif()

if(CLEARWAY_PYTHON)
  add_library(clearway_python_overhead MODULE python_overhead.cpp)
  clearway_configure(clearway_python_overhead)
  target_link_libraries(clearway_python_overhead PRIVATE clearway::io)
endif()
