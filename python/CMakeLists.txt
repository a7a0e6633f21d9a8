# The package `clearway`. In a build folder it lies in python/, ready to be imported.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(clearway_python NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN clearway
  native/batches.cpp native/camera_records.cpp native/device_batches.cpp native/edits.cpp native/loading.cpp
  native/long_calls.cpp native/module.cpp native/motions.cpp native/numbers.cpp
  native/planar_tools.cpp native/planning.cpp native/queries.cpp native/records.cpp
  native/robot_motions.cpp native/robots.cpp
  native/solid_tools.cpp native/space.cpp native/surface_tools.cpp native/transforms.cpp)
clearway_configure(clearway_python)
clearway_compile_quickly(clearway_python)
target_link_libraries(clearway_python PRIVATE clearway::io clearway::planners clearway_viewer)
# Another module may bring another OMPL, and must not be handed this one's symbols.
target_link_options(clearway_python PRIVATE LINKER:--exclude-libs,ALL)
set(package ${CMAKE_CURRENT_BINARY_DIR}/clearway)
set_target_properties(clearway_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} UNITY_BUILD_BATCH_SIZE 9)
get_target_property(runtime clearway_python LINK_LIBRARIES)
list(FILTER runtime INCLUDE REGEX "^nanobind")
set_target_properties(${runtime} PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
add_dependencies(clearway_python clearway)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} clearway/*.py clearway/py.typed)
foreach(source IN LISTS sources)
  configure_file(${source} ${source} COPYONLY)
endforeach()
file(CREATE_LINK ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} ${package}/bin SYMBOLIC)
nanobind_add_stub(clearway_python_stub MODULE clearway._core OUTPUT ${package}/_core.pyi
  PYTHON_PATH ${CMAKE_CURRENT_BINARY_DIR} DEPENDS clearway_python INCLUDE_PRIVATE)

if(SKBUILD)
  get_property(readers GLOBAL PROPERTY CLEARWAY_READERS)
  install(TARGETS clearway_python LIBRARY DESTINATION clearway COMPONENT python)
  install(TARGETS clearway ${readers} RUNTIME DESTINATION clearway/bin COMPONENT python)
  install(FILES ${package}/_core.pyi DESTINATION clearway COMPONENT python)
endif()
