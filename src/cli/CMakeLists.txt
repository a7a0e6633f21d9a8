clearway_find(CLI11 2.1 REQUIRED CONFIG GLOBAL)
clearway_find(nlohmann_json 3.11 REQUIRED CONFIG)

add_executable(clearway
  bench_command.cpp build_command.cpp check_command.cpp info_command.cpp main.cpp plan_command.cpp
  planar_commands.cpp seam_command.cpp solid_commands.cpp
  ../campaign/experiment.cpp ../campaign/ledger.cpp ../campaign/plots.cpp ../campaign/report.cpp
  ../campaign/statistics.cpp ../campaign/trials.cpp)
target_include_directories(clearway SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
clearway_configure(clearway)
clearway_compile_quickly(clearway)
target_link_libraries(clearway PRIVATE
  clearway::io clearway::planners clearway::tools CLI11::CLI11 nlohmann_json::nlohmann_json
  yaml-cpp::yaml-cpp clearway_viewer)
set_target_properties(clearway PROPERTIES INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")
install(TARGETS clearway)
