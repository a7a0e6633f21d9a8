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
embed(three_js ${THREE_JS_DIR}/build/three.min.js)
embed(orbit_controls_js ${THREE_JS_DIR}/examples/js/controls/OrbitControls.js)
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/assets.draft "${assets}")
configure_file(${CMAKE_CURRENT_BINARY_DIR}/assets.draft assets.cpp COPYONLY)

add_library(clearway_page_assets OBJECT ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
target_include_directories(clearway_page_assets PRIVATE ${PROJECT_SOURCE_DIR}/src)
set_target_properties(clearway_page_assets PROPERTIES UNITY_BUILD OFF)
