target_sources(clearway_tools PRIVATE
  fillet.cpp
  follow.cpp
  junction.cpp
  march.cpp
  meshing.cpp
  net.cpp
  quadtree.cpp
  seam.cpp
  surface_model.cpp
  tangency.cpp
  track.cpp)
