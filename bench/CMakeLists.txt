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

add_executable(clearway_bench_solids solid_benchmarks.cpp)
clearway_configure(clearway_bench_solids)
target_link_libraries(clearway_bench_solids PRIVATE
  clearway::io clearway::tools clearway_cgal_support clearway_fcl_support)

if(CLEARWAY_WITH_CUDA)
  target_sources(clearway_bench PRIVATE gpu_benchmarks.cpp)
  target_include_directories(clearway_bench PRIVATE ${PROJECT_SOURCE_DIR}/cuda)
  target_compile_definitions(clearway_bench PRIVATE CLEARWAY_WITH_CUDA)
endif()
