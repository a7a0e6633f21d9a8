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
