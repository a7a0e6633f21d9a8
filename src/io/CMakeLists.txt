find_package(nlohmann_json REQUIRED CONFIG)

clearway_library(io
  ../c_api/io.cpp
  collada_checks.cpp
  csv.cpp
  drawing.cpp
  element_fields.cpp
  gltf_checks.cpp
  load_context.cpp
  mesh_checks.cpp
  mesh_file.cpp
  mesh_output.cpp
  mesh_tables.cpp
  moveit_text.cpp
  moveit_yaml.cpp
  packages.cpp
  part_fields.cpp
  patch_fields.cpp
  pcd_file.cpp
  ply_table.cpp
  point_file.cpp
  problem_file.cpp
  query_file.cpp
  text_file.cpp
  trajectory_csv.cpp
  urdf_file.cpp
  urdf_model.cpp
  yaml_field.cpp
  yaml_size.cpp)
target_link_libraries(clearway_io
  PUBLIC clearway::core clearway::tools
  PRIVATE assimp::assimp console_bridge::console_bridge tinyxml2::tinyxml2 urdfdom::urdfdom_model
          liblzf::liblzf yaml-cpp::yaml-cpp $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
