# The core and the tools once more, with a * b + c rounded once, as GCC compiles it for ARM and nvcc
# for every GPU. Only x86-64 needs a flag for that. This build also runs the assertions.
include(CheckCXXSourceRuns)
if(NOT CMAKE_CROSSCOMPILING)
  check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"fma\"); }" CLEARWAY_X86_FMA)
endif()

set(fused_parts core core_tests)
if(CLEARWAY_LONG_TESTS)
  list(APPEND fused_parts tools)
endif()
foreach(part IN LISTS fused_parts)
  rebuilt_objects(clearway_fused_${part}_objects clearway_${part})
  # GCC fuses in one of its "expensive" passes, and the rest of -O2 only takes time.
  target_compile_options(clearway_fused_${part}_objects PRIVATE
    -O1 -fexpensive-optimizations $<$<BOOL:${CLEARWAY_X86_FMA}>:-mfma> -ffp-contract=fast -fno-math-errno)
  # The flag turns on AVX, with which Eigen would align its types unlike the plain objects.
  target_compile_definitions(clearway_fused_${part}_objects PRIVATE
    EIGEN_MAX_ALIGN_BYTES=16 HWY_COMPILE_ONLY_STATIC)
endforeach()
target_sources(clearway_fused_core_objects PRIVATE ${PROJECT_SOURCE_DIR}/cuda/no_cuda.cpp)
target_compile_definitions(clearway_fused_core_tests_objects PRIVATE
  $<$<BOOL:${CLEARWAY_X86_FMA}>:CLEARWAY_FUSED_BUILD>)

# These objects come before the plain libraries, so those add nothing.
function(fused_program suite filter)
  add_executable(clearway_fused_${suite} $<TARGET_OBJECTS:clearway_fused_core_objects> ${ARGN})
  get_target_property(libraries clearway_${suite} LINK_LIBRARIES)
  # The standard library comes early, or its templates would be taken from the plain libraries.
  target_link_libraries(clearway_fused_${suite} PRIVATE stdc++ ${libraries})
  gtest_discover_tests(clearway_fused_${suite} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    TEST_PREFIX Fused. TEST_FILTER "${filter}" PROPERTIES TIMEOUT 300)
endfunction()

seeds_from(later_seeds * 3)
test_filter(filter LONG ${later_seeds})
fused_program(core_tests "${filter}" $<TARGET_OBJECTS:clearway_fused_core_tests_objects>)
if(CLEARWAY_LONG_TESTS)
  fused_program(tool_tests *
    $<TARGET_OBJECTS:clearway_fused_tools_objects> $<TARGET_OBJECTS:clearway_tool_tests>)
endif()
