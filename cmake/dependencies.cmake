# A version given to find_package would also refuse later major versions, such as OMPL 2.
function(clearway_require_version name found least)
  if(found AND found VERSION_LESS least)
    message(FATAL_ERROR "Clearway needs ${name} ${least} or later, and found ${found}")
  endif()
endfunction()

macro(clearway_find name least)
  find_package(${name} ${ARGN})
  clearway_require_version(${name} "${${name}_VERSION}" ${least})
endmacro()

# For a project that requires 3.25, the module of CMake 3.25.1 marks nvToolsExt as deprecated, and
# fails where the toolkit has no such library, as CUDA 13 has none.
macro(clearway_find_cuda_toolkit)
  set(clearway_required_cmake ${CMAKE_MINIMUM_REQUIRED_VERSION})
  set(CMAKE_MINIMUM_REQUIRED_VERSION 3.24)
  find_package(CUDAToolkit ${ARGN})
  set(CMAKE_MINIMUM_REQUIRED_VERSION ${clearway_required_cmake})
endmacro()

# What the libraries link. The build and the installed package both use this file.
macro(clearway_find_dependencies mode)
  clearway_find(Eigen3 3.4 ${mode} NO_MODULE)
  clearway_find(Qhull 8.0 ${mode} CONFIG)
  clearway_find(hwy 1.0 ${mode} CONFIG)
  find_package(OpenMP ${mode} COMPONENTS CXX)

  if(CLEARWAY_WITH_CUDA)
    clearway_find_cuda_toolkit(${mode})
  endif()

  if(CLEARWAY_IO)
    clearway_find(draco 1.5.5 ${mode} CONFIG)
    clearway_find(console_bridge 1.0 ${mode} CONFIG)
    clearway_find(liblzf 3.6 ${mode} CONFIG)
    find_package(PNG 1.6 ${mode})
    clearway_find(pugixml 1.11 ${mode} CONFIG)
    clearway_find(urdfdom 3.0 ${mode} CONFIG)
    # In some releases, only its pkg-config file has its version.
    if(NOT urdfdom_VERSION AND EXISTS "${urdfdom_DIR}/../../pkgconfig/urdfdom.pc")
      file(STRINGS "${urdfdom_DIR}/../../pkgconfig/urdfdom.pc" clearway_line REGEX "^Version:")
      string(REGEX MATCH "[0-9.]+" clearway_urdfdom_version "${clearway_line}")
      clearway_require_version(urdfdom "${clearway_urdfdom_version}" 3.0)
    endif()
    clearway_find(yaml-cpp 0.7 ${mode} CONFIG)
    # yaml-cpp's target has a namespace from 0.8 on.
    if(TARGET yaml-cpp AND NOT TARGET yaml-cpp::yaml-cpp)
      add_library(yaml-cpp::yaml-cpp INTERFACE IMPORTED)
      target_link_libraries(yaml-cpp::yaml-cpp INTERFACE yaml-cpp)
    endif()
  endif()

  if(CLEARWAY_PLANNERS)
    clearway_find(ompl 1.5 ${mode})
    # OMPL has a target from 1.7 on.
    if(ompl_FOUND AND NOT TARGET ompl::ompl)
      add_library(ompl::ompl INTERFACE IMPORTED)
      target_include_directories(ompl::ompl INTERFACE ${OMPL_INCLUDE_DIRS})
      target_link_libraries(ompl::ompl INTERFACE ${OMPL_LIBRARIES})
    endif()
  endif()
endmacro()
