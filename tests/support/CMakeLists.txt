find_package(fcl REQUIRED CONFIG)

add_library(clearway_fcl_support STATIC tessellation.cpp)
clearway_configure(clearway_fcl_support)
target_include_directories(clearway_fcl_support PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(clearway_fcl_support PUBLIC fcl Eigen3::Eigen)
