include(CMakePackageConfigHelpers)

configure_file(cmake/clearwayConfig.cmake.in clearwayConfig.cmake @ONLY)
write_basic_package_version_file(clearwayConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/clearwayConfig.cmake
  ${PROJECT_BINARY_DIR}/clearwayConfigVersion.cmake
  cmake/dependencies.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/clearway)
install(DIRECTORY include/clearway TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Plans motions of a robot gripper among obstacles")
  set(CPACK_PACKAGE_CONTACT "The Clearway project <maintainers@clearway.invalid>")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # What find_package(clearway) looks for.
  set(packages libeigen3-dev libqhull-dev libhwy-dev)
  if(CLEARWAY_IO)
    list(APPEND packages libdraco-dev liburdfdom-dev libconsole-bridge-dev
         libpugixml-dev libyaml-cpp-dev liblzf-dev libpng-dev)
  endif()
  if(CLEARWAY_PLANNERS)
    list(APPEND packages libompl-dev libode-dev libboost-filesystem-dev libboost-serialization-dev
         libboost-system-dev)
  endif()
  list(JOIN packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
  include(CPack)
endif()
