find_path(THREE_JS_DIR build/three.min.js PATHS /usr/share/javascript/three /usr/share/nodejs/three
  DOC "three.js, of a release before 148, which still has examples/js" REQUIRED)

set(assets "#include \"viewer/assets.hpp\"\n")
function(embed name file)
  file(READ ${file} content)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  set(assets "${assets}const std::string_view clearway::viewer::${name} = R\"asset(${content})asset\";\n"
      PARENT_SCOPE)
endfunction()
embed(page_html ${CMAKE_CURRENT_SOURCE_DIR}/page.html)
embed(page_js ${CMAKE_CURRENT_SOURCE_DIR}/page.js)
embed(joint_plots_js ${CMAKE_CURRENT_SOURCE_DIR}/joint_plots.js)
embed(three_js ${THREE_JS_DIR}/build/three.min.js)
embed(orbit_controls_js ${THREE_JS_DIR}/examples/js/controls/OrbitControls.js)
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/assets.draft "${assets}")
configure_file(${CMAKE_CURRENT_BINARY_DIR}/assets.draft assets.cpp COPYONLY)

clearway_find(nlohmann_json 3.11 REQUIRED CONFIG)
add_library(clearway_viewer STATIC
  blocked_surface.cpp page_frame.cpp plan_page.cpp robot_page.cpp ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
clearway_configure(clearway_viewer)
clearway_compile_quickly(clearway_viewer)
target_link_libraries(clearway_viewer PRIVATE clearway::io clearway::planners nlohmann_json::nlohmann_json)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/assets.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -w)
