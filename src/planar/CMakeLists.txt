target_sources(clearway_tools PRIVATE
  bite.cpp
  edge.cpp
  elements.cpp
  flat_regions.cpp
  intersect.cpp
  region.cpp
  separation.cpp
  support.cpp)
