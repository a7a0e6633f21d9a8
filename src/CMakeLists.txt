clearway_library(core
  curves/trajectory.cpp
  cspace/configuration_space.cpp
  cspace/cpu_pipeline.cpp
  cspace/gpu_policy.cpp
  cspace/grid_shape.cpp
  cspace/simd_kernels.cpp
  cspace/space_builder.cpp
  cspace/space_state.cpp
  cspace/system.cpp
  cspace/voxel_lattice.cpp
  geometry/body_builder.cpp
  geometry/box_tree.cpp
  geometry/cavities.cpp
  geometry/convexity.cpp
  geometry/edges.cpp
  geometry/hull.cpp
  geometry/piece_builder.cpp
  geometry/polygons.cpp
  geometry/shells.cpp
  geometry/tree_builder.cpp
  geometry/validation.cpp
  geometry/weld.cpp
  minkowski/cut.cpp
  minkowski/summand_builder.cpp
  support/messages.cpp
  support/parallel.cpp)
target_link_libraries(clearway_core
  PUBLIC Eigen3::Eigen
  PRIVATE Qhull::qhull_r hwy::hwy OpenMP::OpenMP_CXX)
set_source_files_properties(cspace/system.cpp PROPERTIES
  COMPILE_DEFINITIONS CLEARWAY_VERSION="${PROJECT_VERSION}")
