# The two programs that scripts/gpu-kit adds to the device tests: the report, and the timings that it
# asks for.
clearway_find(nlohmann_json 3.11 REQUIRED CONFIG)
add_executable(clearway_gpu_report
  report/command.cpp report/device_checks.cpp report/journal.cpp report/main.cpp
  report/main_job.cpp report/timing_tables.cpp)
clearway_configure(clearway_gpu_report)
clearway_compile_quickly(clearway_gpu_report)
target_link_libraries(clearway_gpu_report PRIVATE
  clearway::io CLI11::CLI11 nlohmann_json::nlohmann_json)

set(sources ../workload.cpp timings/batch_timings.cpp timings/build_timings.cpp
  timings/frame_timings.cpp timings/main.cpp timings/robot_timings.cpp)
add_executable(clearway_gpu_bench ${sources})
clearway_configure(clearway_gpu_bench)
clearway_compile_quickly(clearway_gpu_bench)
target_link_libraries(clearway_gpu_bench PRIVATE
  clearway::io clearway_callers_runtime clearway_fcl_oracle OpenMP::OpenMP_CXX)

# The tests rehearse the report on the emulated device.
if(CLEARWAY_TESTS)
  add_executable(clearway_emulated_bench ${sources})
  clearway_configure(clearway_emulated_bench)
  target_compile_options(clearway_emulated_bench PRIVATE -O0)
  target_link_libraries(clearway_emulated_bench PRIVATE
    clearway_emulated_device clearway::io clearway_fcl_oracle)
  set_target_properties(clearway_emulated_bench PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  add_test(NAME Emulated.GpuReport
    COMMAND ${PROJECT_SOURCE_DIR}/tests/scripts/gpu_report_test.sh ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
endif()
