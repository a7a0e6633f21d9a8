find_package(nanoflann REQUIRED CONFIG)

clearway_library(planners
  batch_roadmap.cpp
  ompl_adapters.cpp
  ompl_planners.cpp
  ompl_search.cpp
  ompl_states.cpp
  plan.cpp
  position_planner.cpp
  roadmap_planner.cpp)
target_link_libraries(clearway_planners
  PUBLIC clearway::core ompl::ompl
  PRIVATE $<BUILD_INTERFACE:nanoflann::nanoflann>)
