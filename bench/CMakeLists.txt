find_package(benchmark REQUIRED CONFIG)

add_executable(clearway_bench
  cloud_benchmarks.cpp
  controller_benchmarks.cpp
  fcl_peers.cpp
  main.cpp
  plan_benchmarks.cpp
  plan_peers.cpp
  query_benchmarks.cpp
  summary.cpp
  workload.cpp)
clearway_configure(clearway_bench)
target_include_directories(clearway_bench PRIVATE ${PROJECT_SOURCE_DIR}/planners)
target_link_libraries(clearway_bench PRIVATE
  clearway::io clearway::planners clearway_fcl_support benchmark::benchmark)

find_package(PkgConfig REQUIRED)
pkg_check_modules(LIB2GEOM REQUIRED IMPORTED_TARGET 2geom)
add_executable(clearway_bench_tools
  curve_benchmarks.cpp seam_benchmarks.cpp solid_benchmarks.cpp tool_benchmarks.cpp)
clearway_configure(clearway_bench_tools)
target_link_libraries(clearway_bench_tools PRIVATE
  clearway::io clearway_cgal_support clearway_fcl_support clearway_occt_support PkgConfig::LIB2GEOM)

if(CLEARWAY_WITH_CUDA)
  target_sources(clearway_bench PRIVATE gpu_benchmarks.cpp)
  target_include_directories(clearway_bench PRIVATE ${PROJECT_SOURCE_DIR}/cuda)
  target_compile_definitions(clearway_bench PRIVATE CLEARWAY_WITH_CUDA)
endif()
