find_package(benchmark REQUIRED CONFIG)

add_executable(clearway_bench fcl_peers.cpp main.cpp query_benchmarks.cpp summary.cpp workload.cpp)
clearway_configure(clearway_bench)
target_link_libraries(clearway_bench PRIVATE
  clearway::io clearway::planners clearway_fcl_support benchmark::benchmark)
