# The libraries and the program once more, under AddressSanitizer and UBSan. The tests' own objects
# are linked a second time against them, and come before the plain libraries, so those add nothing.
# The checks left out triple the time that Eigen takes. scripts/fuzz has them, for the readers.
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all
  -fno-sanitize=null,alignment,vptr,object-size,pointer-overflow
  -fno-sanitize-address-use-after-scope)

function(sanitized_objects name)
  rebuilt_objects(${name} ${ARGN})
  target_compile_options(${name} PRIVATE -O1 -g1 ${sanitizers})
endfunction()

set(sanitized_parts core io planners)
set(sanitized_suites core_tests tests)
if(CLEARWAY_LONG_TESTS)
  list(APPEND sanitized_parts tools)
  list(APPEND sanitized_suites tool_tests)
endif()
foreach(part IN LISTS sanitized_parts)
  sanitized_objects(clearway_asan_${part} clearway_${part})
  list(APPEND sanitized_libraries $<TARGET_OBJECTS:clearway_asan_${part}>)
endforeach()
target_sources(clearway_asan_core PRIVATE ${PROJECT_SOURCE_DIR}/cuda/no_cuda.cpp)
set(program_objects clearway)
if(CLEARWAY_LONG_TESTS)
  sanitized_objects(clearway_asan_cli clearway clearway_viewer)
  set(program_objects clearway_asan_cli)
endif()

function(sanitized_program name original objects)
  add_executable(${name} ${sanitized_libraries} $<TARGET_OBJECTS:${objects}>)
  get_target_property(libraries ${original} LINK_LIBRARIES)
  # The standard library comes early, or its templates would be taken from the plain libraries.
  target_link_libraries(${name} PRIVATE stdc++ ${libraries} clearway::planners)
  target_link_options(${name} PRIVATE ${sanitizers})
endfunction()

sanitized_program(clearway_asan clearway ${program_objects})
# Each seeded family runs its first seed, and in a long run three unless CGAL takes the time. A cap
# on memory leaves no room for the shadow memory.
seeds_from(later_seeds * 3)
test_filter(filter ALWAYS ${later_seeds} *UnderCaps* Page.* *BesideCgal*/1 *BesideCgal*/2
  LONG */1 */2 Real/*)
foreach(suite IN LISTS sanitized_suites)
  sanitized_program(clearway_asan_${suite} clearway_${suite} clearway_${suite})
  add_dependencies(clearway_asan_${suite} clearway_asan clearway_${suite})
  gtest_discover_tests(clearway_asan_${suite} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    TEST_PREFIX Asan. TEST_FILTER "${filter}"
    PROPERTIES TIMEOUT 600 ENVIRONMENT CLEARWAY_PROGRAM=$<TARGET_FILE:clearway_asan>)
endforeach()
