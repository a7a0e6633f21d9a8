clearway_library(io
  load_context.cpp
  mesh_checks.cpp
  mesh_file.cpp
  mesh_tables.cpp
  moveit_text.cpp
  moveit_yaml.cpp
  output_file.cpp
  packages.cpp
  part_fields.cpp
  problem_file.cpp
  query_file.cpp
  text_file.cpp
  trajectory_csv.cpp
  urdf_file.cpp
  urdf_model.cpp
  yaml_field.cpp)
target_link_libraries(clearway_io
  PUBLIC clearway::core
  PRIVATE assimp::assimp console_bridge::console_bridge tinyxml2::tinyxml2 urdfdom::urdfdom_model
          yaml-cpp::yaml-cpp)
