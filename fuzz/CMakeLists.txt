add_library(clearway_fuzz_readers STATIC readers.cpp)
clearway_configure(clearway_fuzz_readers)
clearway_compile_quickly(clearway_fuzz_readers)
target_include_directories(clearway_fuzz_readers PUBLIC .)
target_include_directories(clearway_fuzz_readers SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(clearway_fuzz_readers PRIVATE clearway::io pugixml::pugixml urdfdom::urdfdom_model yaml-cpp::yaml-cpp)

if(CLEARWAY_FUZZER)
  add_executable(clearway_fuzz entry.cpp)
  target_link_libraries(clearway_fuzz PRIVATE clearway_fuzz_readers)
  target_link_options(clearway_fuzz PRIVATE -fsanitize=fuzzer)
else()
  target_sources(clearway_fuzz_readers PRIVATE entry.cpp) # For the compiler and the linter to check.
endif()
