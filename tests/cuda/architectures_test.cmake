include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/cuda_architectures.cmake)

function(expect known wanted)
  string(REGEX REPLACE "([0-9]+a?) ?" "sm_\\1\n" printed "${known}")
  clearway_cuda_architectures(found "${printed}")
  if(NOT found STREQUAL wanted)
    message(SEND_ERROR "A toolkit with ${known} builds for ${found}, not ${wanted}")
  endif()
endfunction()

expect("70 75 90" "75-real;90-real;75-virtual")
expect("75 100 101 120" "75-real;100-real;101-real;120-real;75-virtual")
expect("75 100 110 103" "75-real;100-real;103-real;110-real;75-virtual")
