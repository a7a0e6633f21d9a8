find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
file(STRINGS ${XXHASH_INCLUDE_DIR}/xxhash.h lines REGEX "^#define XXH_VERSION_(MAJOR|MINOR) ")
string(REGEX MATCHALL "[0-9]+" numbers "${lines}")
list(JOIN numbers . xxhash_version)
clearway_require_version(xxHash "${xxhash_version}" 0.8)

clearway_library(core
  body/body_copy.cpp
  body/box_fit.cpp
  body/clusters.cpp
  body/cloud_builder.cpp
  body/node_blocks.cpp
  body/piece_builder.cpp
  body/shadows.cpp
  body/bvh_builder.cpp
  c_api/core.cpp
  c_api/guard.cpp
  collision/cpu_bvh.cpp
  collision/filled_boxes.cpp
  collision/inner_balls.cpp
  collision/proximity.cpp
  collision/proxy.cpp
  collision/touches.cpp
  cspace/build/cell_update.cpp
  cspace/build/cpu_pipeline.cpp
  cspace/build/heavy_geometry.cpp
  cspace/build/scene_bodies.cpp
  cspace/build/shapes.cpp
  cspace/build/slice_builder.cpp
  cspace/build/slice_tables.cpp
  cspace/build/space_builder.cpp
  cspace/batches.cpp
  cspace/configuration_space.cpp
  cspace/controller_queries.cpp
  cspace/curve_distance.cpp
  cspace/device_trial.cpp
  cspace/pose_queries.cpp
  cspace/stop.cpp
  cspace/turning_path.cpp
  cspace/edit/edited_space.cpp
  cspace/edit/live_space.cpp
  cspace/edit/scene_edit.cpp
  cspace/gpu/gpu_policy.cpp
  cspace/grid/bricks.cpp
  cspace/grid/grid_shape.cpp
  cspace/grid/grid_tiles.cpp
  cspace/grid/interior_voxels.cpp
  cspace/penetration/blocked_front.cpp
  cspace/penetration/penetration.cpp
  cspace/planning/ball_space.cpp
  cspace/planning/contact_moves.cpp
  cspace/planning/obstructions.cpp
  cspace/planning/open_voxels.cpp
  cspace/planning/planning_space.cpp
  cspace/planning/turning_space.cpp
  cspace/saved/array_checks.cpp
  cspace/saved/saved_file.cpp
  cspace/saved/scene_bytes.cpp
  cspace/saved/space_file.cpp
  cspace/simd/simd_kernels.cpp
  cspace/simd/turn_kernels.cpp
  cspace/space_state.cpp
  cspace/system.cpp
  insides/cancelling_sets.cpp
  insides/closed_patches.cpp
  insides/cracked_groups.cpp
  insides/face_cutter.cpp
  insides/flood.cpp
  insides/insides.cpp
  insides/cap_room.cpp
  insides/meeting_faces.cpp
  insides/openings.cpp
  insides/partition.cpp
  insides/patches.cpp
  insides/rim_joining.cpp
  insides/rim_zipping.cpp
  insides/shells.cpp
  math/box_tree.cpp
  math/hull.cpp
  mesh/collapse.cpp
  mesh/edges.cpp
  mesh/hull_mesh.cpp
  mesh/triangulate.cpp
  mesh/weld.cpp
  minkowski/frontier.cpp
  minkowski/summand_builder.cpp
  parts/body_builder.cpp
  parts/cavities.cpp
  parts/convexity.cpp
  parts/enclosures.cpp
  parts/mesh_warnings.cpp
  parts/part_builder.cpp
  parts/polygons.cpp
  scene/source.cpp
  scene/validation.cpp
  trajectory/robot_trajectory.cpp
  trajectory/trajectory.cpp
  util/binary_file.cpp
  util/interruption.cpp
  util/large_pages.cpp
  util/messages.cpp
  util/parallel.cpp
  voxels/body_voxels.cpp
  voxels/piece_voxels.cpp
  c_api/robots.cpp
  kinematics/chain.cpp
  kinematics/joint_checks.cpp
  kinematics/joint_curve.cpp
  kinematics/joint_tree.cpp
  kinematics/pose_solutions.cpp
  kinematics/pose_solver.cpp
  kinematics/tool_chain.cpp
  kinematics/tool_path.cpp
  kinematics/tool_tilt.cpp
  robot/model/ball_cover.cpp
  robot/model/hull_tests.cpp
  robot/model/link_shape.cpp
  robot/model/link_surface.cpp
  robot/model/pair_table.cpp
  robot/model/robot_model.cpp
  robot/model/touching_links.cpp
  robot/planning/blocked_boxes.cpp
  robot/planning/inverse_kinematics.cpp
  robot/planning/joint_space.cpp
  robot/planning/link_touches.cpp
  robot/planning/tips.cpp
  robot/planning/tool_poses.cpp
  robot/planning/way_out.cpp
  robot/query/robot_contacts.cpp
  robot/query/robot_distance.cpp
  robot/query/robot_kernels.cpp
  robot/query/robot_view.cpp
  robot/robot.cpp
  robot/robot_space.cpp
  robot/saved_robot.cpp
  robot/timed_queries.cpp
  robot/workcell.cpp)
target_include_directories(clearway_core SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(clearway_core
  PUBLIC Eigen3::Eigen
  PRIVATE Qhull::qhull_r hwy::hwy OpenMP::OpenMP_CXX)
# Highway includes them again for each instruction set.
set_source_files_properties(collision/cpu_bvh.cpp cspace/simd/simd_kernels.cpp cspace/simd/turn_kernels.cpp
  robot/query/robot_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(cspace/system.cpp PROPERTIES
  COMPILE_DEFINITIONS CLEARWAY_VERSION="${PROJECT_VERSION}")
