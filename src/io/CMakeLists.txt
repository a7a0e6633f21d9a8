clearway_find(nlohmann_json 3.11 REQUIRED CONFIG)

clearway_library(io
  cloud/depth_file.cpp
  cloud/pcd_file.cpp
  cloud/point_file.cpp
  loading/load_context.cpp
  loading/load_mesh.cpp
  loading/packages.cpp
  mesh/collada_document.cpp
  mesh/collada_geometry.cpp
  mesh/collada_scene.cpp
  mesh/face_list.cpp
  mesh/gltf_document.cpp
  mesh/gltf_draco.cpp
  mesh/gltf_primitive.cpp
  mesh/gltf_scene.cpp
  mesh/mesh_file.cpp
  mesh/obj_file.cpp
  mesh/step_file.cpp
  mesh/stl_file.cpp
  mesh/table_files.cpp
  output/drawing.cpp
  output/mesh_output.cpp
  output/trajectory_csv.cpp
  problem/c_api.cpp
  problem/camera_fields.cpp
  problem/element_fields.cpp
  problem/goal_fields.cpp
  problem/motion_requests.cpp
  problem/part_fields.cpp
  problem/patch_fields.cpp
  problem/problem_file.cpp
  problem/query_file.cpp
  problem/robot_fields.cpp
  robot/joint_limits_file.cpp
  robot/load_robot.cpp
  robot/moveit_text.cpp
  robot/moveit_yaml.cpp
  robot/robot_files.cpp
  robot/sdf_cleaning.cpp
  robot/sdf_elements.cpp
  robot/sdf_file.cpp
  robot/sdf_frames.cpp
  robot/sdf_geometry.cpp
  robot/sdf_state.cpp
  robot/srdf_file.cpp
  robot/urdf_cleaning.cpp
  robot/urdf_file.cpp
  robot/urdf_model.cpp
  robot/urdf_reader.cpp
  robot/xacro_file.cpp
  robot/xml_rules.cpp
  text/child_process.cpp
  text/csv.cpp
  text/joint_columns.cpp
  text/ply_table.cpp
  text/point_columns.cpp
  text/text_file.cpp
  text/xml_file.cpp
  text/yaml_field.cpp
  text/yaml_size.cpp)
target_link_libraries(clearway_io
  PUBLIC clearway::core clearway::tools
  PRIVATE draco::draco console_bridge::console_bridge pugixml::pugixml urdfdom::urdfdom_model
          liblzf::liblzf PNG::PNG yaml-cpp::yaml-cpp $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

file(READ robot/expand_xacro.py script)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS robot/expand_xacro.py)
file(CONFIGURE OUTPUT generated/io/robot/expand_xacro.hpp @ONLY CONTENT
  "#pragma once\ninline constexpr const char* expand_xacro_py = R\"script(@script@)script\";\n")
target_include_directories(clearway_io PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_compile_definitions(clearway_io PRIVATE
  CLEARWAY_INSTALLED_PROGRAMS="${CMAKE_INSTALL_FULL_BINDIR}")
target_link_libraries(clearway_io PRIVATE ${CMAKE_DL_LIBS})

add_subdirectory(readers)
