clearway_library(planners
  ompl_adapters.cpp
  ompl_planners.cpp
  ompl_search.cpp
  ompl_states.cpp
  plan.cpp)
target_link_libraries(clearway_planners PUBLIC clearway::core ompl::ompl)
