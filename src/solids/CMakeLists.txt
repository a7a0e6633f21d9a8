target_sources(clearway_tools PRIVATE
  boundary.cpp
  complex.cpp
  cover.cpp
  flat_faces.cpp
  grid_mesh.cpp
  morphology.cpp
  patch.cpp
  planes.cpp
  polygons.cpp
  polytopes.cpp
  round_shapes.cpp
  scene_solids.cpp
  stitch.cpp
  transversal.cpp)
# Eigen's dynamic decompositions take long to compile, and nothing else needs them.
set_source_files_properties(polytopes.cpp TARGET_DIRECTORY clearway_tools
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
