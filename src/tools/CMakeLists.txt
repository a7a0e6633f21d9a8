clearway_library(tools
  exact/fragment.cpp
  exact/grid_mesh.cpp
  exact/planes.cpp
  exact/stitch.cpp
  planar/bite.cpp
  planar/edge.cpp
  planar/elements.cpp
  planar/flat_regions.cpp
  planar/intersect.cpp
  planar/region.cpp
  planar/separation.cpp
  planar/support.cpp
  polygons/arrangement.cpp
  polygons/polygons.cpp
  polygons/ring_sums.cpp
  solids/boundary.cpp
  solids/complex.cpp
  solids/cover.cpp
  solids/flat_faces.cpp
  solids/morphology.cpp
  solids/polytopes.cpp
  solids/round_shapes.cpp
  solids/scene_solids.cpp
  solids/slab.cpp
  solids/sum_cell.cpp
  solids/transversal.cpp
  surfaces/branches.cpp
  surfaces/contact_curves.cpp
  surfaces/fillet.cpp
  surfaces/follow.cpp
  surfaces/junction.cpp
  surfaces/march.cpp
  surfaces/meshing.cpp
  surfaces/net.cpp
  surfaces/projection.cpp
  surfaces/quadtree.cpp
  surfaces/seam.cpp
  surfaces/surface_model.cpp
  surfaces/tangency.cpp
  surfaces/track.cpp)
target_link_libraries(clearway_tools PUBLIC clearway::core PRIVATE OpenMP::OpenMP_CXX)
# The tools know a collapsed face by a cross product of exactly zero, which fusing would spoil.
target_compile_options(clearway_tools PRIVATE -ffp-contract=off)
# Eigen's dynamic decompositions take long to compile, and nothing else needs them.
set_source_files_properties(solids/polytopes.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
