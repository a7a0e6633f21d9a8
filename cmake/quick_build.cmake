# Shortens the wait for a first plan. The core and the planners are optimized as in any build, but the
# result runs on this kind of CPU alone.
function(clearway_hurry target)
  if(TARGET ${target})
    target_compile_options(${target} PRIVATE ${ARGN})
    # Each further batch would pay for the headers once more.
    set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  endif()
endfunction()

clearway_hurry(clearway_core)
clearway_hurry(clearway_planners)
clearway_hurry(clearway_io -O1)
clearway_hurry(clearway_tools -O1)
clearway_hurry(clearway -O0)
# No command of the program uses these sums.
if(CLEARWAY_TOOLS)
  set_source_files_properties(src/tools/solids/polytopes.cpp DIRECTORY src/tools
    PROPERTIES COMPILE_OPTIONS -O0)
endif()
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set_source_files_properties(
    src/collision/cpu_bvh.cpp src/cspace/simd/simd_kernels.cpp src/cspace/simd/turn_kernels.cpp
    src/robot/query/robot_kernels.cpp
    DIRECTORY src PROPERTIES COMPILE_OPTIONS "-march=native;-DHWY_COMPILE_ONLY_STATIC")
endif()
