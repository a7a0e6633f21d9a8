# Finds the dependencies with a module that fails as that of CMake 3.25.1 does on CUDA 13. The
# machine's own module may be a mended one.
cmake_minimum_required(VERSION 3.25)
file(WRITE ${FOLDER}/FindCUDAToolkit.cmake [[
if(CMAKE_MINIMUM_REQUIRED_VERSION VERSION_GREATER_EQUAL 3.25)
  message(FATAL_ERROR "set_property could not find TARGET CUDA::nvToolsExt")
endif()
set(CUDAToolkit_FOUND TRUE)
]])
set(CMAKE_MODULE_PATH ${FOLDER})
foreach(name Eigen3 Qhull hwy OpenMP)
  set(CMAKE_DISABLE_FIND_PACKAGE_${name} ON)
endforeach()

include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/dependencies.cmake)
set(CLEARWAY_WITH_CUDA ON)
clearway_find_dependencies(QUIET)
if(NOT CUDAToolkit_FOUND OR NOT CMAKE_MINIMUM_REQUIRED_VERSION STREQUAL 3.25)
  message(FATAL_ERROR "The toolkit was not found, or the project's least version of CMake changed")
endif()
