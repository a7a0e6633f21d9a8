# Finds the CUDA toolkit, sets CLEARWAY_WITH_CUDA, and picks the architectures.
set(CLEARWAY_CUDA AUTO CACHE STRING "Build the CUDA backend: AUTO, NATIVE, ON or OFF")
set_property(CACHE CLEARWAY_CUDA PROPERTY STRINGS AUTO NATIVE ON OFF)
if(NOT CLEARWAY_CUDA MATCHES "^(AUTO|NATIVE|ON|OFF)$")
  message(FATAL_ERROR "CLEARWAY_CUDA must be AUTO, NATIVE, ON or OFF, not '${CLEARWAY_CUDA}'")
endif()

set(CLEARWAY_WITH_CUDA OFF)
if(CLEARWAY_CUDA STREQUAL OFF)
  return()
endif()

clearway_find_cuda_toolkit(12 QUIET) # The first to compile C++20.
if(NOT CUDAToolkit_FOUND OR NOT CUDAToolkit_NVCC_EXECUTABLE)
  if(CLEARWAY_CUDA STREQUAL ON)
    message(FATAL_ERROR "CLEARWAY_CUDA is ON, but there is no CUDA toolkit 12 or later. "
                        "Put nvcc on the PATH, or set CUDAToolkit_ROOT.")
  endif()
  message(STATUS "Clearway: no CUDA toolkit 12 or later, so only the CPU backend is built")
  return()
endif()

set(has_gpu OFF)
if(CLEARWAY_CUDA STREQUAL NATIVE OR CLEARWAY_TESTS)
  try_run(CLEARWAY_GPU_PROBE_RESULT CLEARWAY_GPU_PROBE_COMPILES
    SOURCE_FROM_CONTENT probe.cpp "#include <cuda_runtime_api.h>
      int main() { int count = 0; return cudaGetDeviceCount(&count) != cudaSuccess || count == 0; }"
    LINK_LIBRARIES CUDA::cudart_static COMPILE_OUTPUT_VARIABLE output)
  if(NOT CLEARWAY_GPU_PROBE_COMPILES)
    message(FATAL_ERROR "The CUDA toolkit cannot build a probe for GPUs:\n${output}")
  elseif(CLEARWAY_GPU_PROBE_RESULT EQUAL 0)
    set(has_gpu ON)
  elseif(CLEARWAY_CUDA STREQUAL NATIVE)
    message(STATUS "Clearway: no GPU was found, so only the CPU backend is built")
    return()
  endif()
endif()

if(NOT CMAKE_CUDA_COMPILER AND NOT DEFINED ENV{CUDACXX})
  set(CMAKE_CUDA_COMPILER ${CUDAToolkit_NVCC_EXECUTABLE} CACHE FILEPATH "CUDA compiler")
endif()
# The choice is not cached, so that it follows CLEARWAY_TESTS.
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  if(has_gpu)
    set(CMAKE_CUDA_ARCHITECTURES native)
  elseif(CLEARWAY_TESTS)
    set(CMAKE_CUDA_ARCHITECTURES 75) # Its PTX also runs on every later GPU.
  else()
    execute_process(COMMAND ${CUDAToolkit_NVCC_EXECUTABLE} --list-gpu-code OUTPUT_VARIABLE known)
    include(${CMAKE_CURRENT_LIST_DIR}/cuda_architectures.cmake)
    clearway_cuda_architectures(CMAKE_CUDA_ARCHITECTURES "${known}")
  endif()
endif()
enable_language(CUDA)
if(NOT CMAKE_CUDA20_STANDARD_COMPILE_OPTION) # CMake knows nvcc's flag from 3.25.2 on.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
endif()
set(CMAKE_CUDA_STANDARD 20)
set(CLEARWAY_WITH_CUDA ON)
message(STATUS "Clearway: CUDA ${CUDAToolkit_VERSION} for ${CMAKE_CUDA_ARCHITECTURES}")
