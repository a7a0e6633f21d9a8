if(NOT CLEARWAY_WITH_CUDA)
  target_sources(clearway_core PRIVATE no_cuda.cpp)
  return()
endif()

# Relaxed constexpr lets device code use std::array and std::span.
set(flags --expt-relaxed-constexpr --threads=0 -Xcompiler=-Wall,-Wextra,-Wno-restrict)
if(CLEARWAY_WERROR)
  list(APPEND flags -Werror=all-warnings)
endif()
set(host_sources
  arena.cpp batch_runner.cpp device.cpp native/runtime.cpp packed_arrays.cpp resident_robot.cpp
  resident_space.cpp resources.cpp)
target_sources(clearway_core PRIVATE
  ${host_sources} curve_kernels.cu device_build.cu frame_kernels.cu native/scans.cu query_kernels.cu
  robot_kernels.cu)
# They share no object with the rest, so that the tests can link an emulated device in their place.
set_source_files_properties(${host_sources} TARGET_DIRECTORY clearway_core
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(clearway_core PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${flags}>")
target_include_directories(clearway_core PRIVATE . native)
# The static runtime looks for the driver when it is first called, so programs start without one.
set_target_properties(clearway_core PROPERTIES CUDA_RUNTIME_LIBRARY None)
target_link_libraries(clearway_core PRIVATE CUDA::cudart_static ${CMAKE_DL_LIBS})
