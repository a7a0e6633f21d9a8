# What the libraries link. The build and the installed package both use this file.
macro(clearway_find_dependencies mode)
  find_package(Eigen3 ${mode} NO_MODULE)
  find_package(Qhull ${mode} CONFIG)
  find_package(hwy ${mode} CONFIG)
  find_package(OpenMP ${mode} COMPONENTS CXX)

  if(CLEARWAY_WITH_CUDA)
    find_package(CUDAToolkit ${mode})
  endif()

  if(CLEARWAY_IO)
    find_package(assimp ${mode} CONFIG)
    find_package(console_bridge ${mode} CONFIG)
    find_package(tinyxml2 ${mode} CONFIG)
    find_package(urdfdom ${mode} CONFIG)
    find_package(yaml-cpp ${mode} CONFIG)
    # yaml-cpp's target has a namespace from 0.8 on.
    if(TARGET yaml-cpp AND NOT TARGET yaml-cpp::yaml-cpp)
      add_library(yaml-cpp::yaml-cpp INTERFACE IMPORTED)
      target_link_libraries(yaml-cpp::yaml-cpp INTERFACE yaml-cpp)
    endif()
  endif()

  if(CLEARWAY_PLANNERS)
    find_package(ompl ${mode})
    # OMPL has a target from 1.7 on.
    if(ompl_FOUND AND NOT TARGET ompl::ompl)
      add_library(ompl::ompl INTERFACE IMPORTED)
      target_include_directories(ompl::ompl INTERFACE ${OMPL_INCLUDE_DIRS})
      target_link_libraries(ompl::ompl INTERFACE ${OMPL_LIBRARIES})
    endif()
  endif()
endmacro()
