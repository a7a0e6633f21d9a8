clearway_find(nanoflann 1.4 REQUIRED CONFIG)

clearway_library(planners
  boxes/box_partition.cpp
  boxes/box_search.cpp
  boxes/widening_boxes.cpp
  c_api.cpp
  ompl/batch_roadmap.cpp
  ompl/complete_planner.cpp
  ompl/goal_reader.cpp
  ompl/joint_states.cpp
  ompl/ompl_adapters.cpp
  ompl/ompl_planners.cpp
  ompl/ompl_search.cpp
  ompl/ompl_states.cpp
  ompl/pose_adapters.cpp
  ompl/pose_states.cpp
  ompl/position_planner.cpp
  ompl/roadmap_planner.cpp
  ompl/robot_adapters.cpp
  plan.cpp
  plan_ends.cpp
  plan_legs.cpp
  plan_options.cpp
  plan_timing.cpp
  planner_choice.cpp
  robot/joint_coordinates.cpp
  robot/joint_room.cpp
  robot/joint_search.cpp
  robot/joint_trees.cpp
  robot/tightening.cpp
  robot/tool_lines.cpp
  robot_ends.cpp
  robot_goals.cpp
  robot_legs.cpp
  robot_plan.cpp
  robot_timing.cpp
  search/climbing.cpp
  search/complete_search.cpp
  search/grid_barrier.cpp
  search/lattice.cpp
  search/lattice_search.cpp
  search/region_map.cpp
  search/region_router.cpp
  search/region_search.cpp
  search/regions.cpp
  search/taut.cpp
  search/voxel_lattice.cpp
  search/wave_search.cpp
  search/wave_step.cpp
  search/widening.cpp
  straight_lines.cpp
  timing/speed_profile.cpp
  turning/free_search.cpp
  turning/turn_sections.cpp
  turning/wrist_search.cpp
  turning_timing.cpp
  wrist_poses.cpp)
target_link_libraries(clearway_planners
  PUBLIC clearway::core ompl::ompl
  PRIVATE hwy::hwy $<BUILD_INTERFACE:nanoflann::nanoflann>)
# Highway includes it again for each instruction set.
set_source_files_properties(search/wave_step.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
