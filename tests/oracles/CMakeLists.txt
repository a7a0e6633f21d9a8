find_package(fcl REQUIRED CONFIG)

add_library(clearway_fcl_oracle STATIC depth_camera.cpp oracle.cpp robot_layout.cpp tessellation.cpp)
clearway_configure(clearway_fcl_oracle)
target_include_directories(clearway_fcl_oracle PUBLIC .. ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(clearway_fcl_oracle PUBLIC fcl Eigen3::Eigen)

if(CLEARWAY_TESTS)
  find_path(KDL_INCLUDE_DIR kdl/chain.hpp REQUIRED)
  find_library(KDL_LIBRARY orocos-kdl REQUIRED)
  add_library(clearway_robot_oracle STATIC robot_oracle.cpp)
  clearway_configure(clearway_robot_oracle)
  target_include_directories(clearway_robot_oracle SYSTEM PRIVATE ${KDL_INCLUDE_DIR})
  target_link_libraries(clearway_robot_oracle PUBLIC clearway_fcl_oracle PRIVATE ${KDL_LIBRARY})
endif()

# The rest serves tests that need the whole of Clearway.
if(NOT TARGET clearway)
  return()
endif()

set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE ON)
set(CGAL_DATA_DIR ${CMAKE_CURRENT_SOURCE_DIR}) # It has no use for one, and warns without.
find_package(CGAL REQUIRED CONFIG)
# The tests' copy is quick to compile. The benchmarks' is optimized, and is built only for them.
add_library(clearway_cgal_oracle STATIC cgal_sums.cpp)
clearway_compile_quickly(clearway_cgal_oracle)
add_library(clearway_cgal_peer STATIC EXCLUDE_FROM_ALL cgal_sums.cpp)
set_target_properties(clearway_cgal_peer PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
foreach(target clearway_cgal_oracle clearway_cgal_peer)
  target_include_directories(${target} PUBLIC .. ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${target} PUBLIC Eigen3::Eigen PRIVATE CGAL::CGAL)
endforeach()

# Its CMake package insists on all of its modules, so only what is needed is looked for.
find_path(OCCT_INCLUDE_DIR GeomAPI_IntSS.hxx PATH_SUFFIXES opencascade REQUIRED)
add_library(clearway_occt_oracle STATIC occt_seams.cpp)
clearway_configure(clearway_occt_oracle)
target_include_directories(clearway_occt_oracle PUBLIC .. ${PROJECT_SOURCE_DIR}/include)
target_include_directories(clearway_occt_oracle SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
target_link_libraries(clearway_occt_oracle PUBLIC Eigen3::Eigen)
foreach(name TKGeomAlgo TKGeomBase TKG3d TKMath TKernel)
  find_library(OCCT_${name} ${name} REQUIRED)
  target_link_libraries(clearway_occt_oracle PRIVATE ${OCCT_${name}})
endforeach()
