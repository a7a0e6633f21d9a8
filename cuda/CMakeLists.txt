if(NOT CLEARWAY_WITH_CUDA)
  target_sources(clearway_core PRIVATE no_cuda.cpp)
  return()
endif()

# Relaxed constexpr lets device code use std::array and std::span.
set(flags --expt-relaxed-constexpr --threads=0 -Xcompiler=-Wall,-Wextra,-Wno-restrict)
if(CLEARWAY_WERROR)
  list(APPEND flags -Werror=all-warnings)
endif()
target_sources(clearway_core PRIVATE
  batch_runner.cu curve_kernels.cu device.cu device_build.cu native/runtime.cpp query_kernels.cu
  resident_space.cu)
target_compile_options(clearway_core PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${flags}>")
target_include_directories(clearway_core PRIVATE . native)
# The static runtime looks for the driver when it is first called, so programs start without one.
set_target_properties(clearway_core PROPERTIES CUDA_RUNTIME_LIBRARY None)
target_link_libraries(clearway_core PRIVATE CUDA::cudart_static ${CMAKE_DL_LIBS})
