# The CUDA backend's sources on Thrust's OpenMP system and an emulated runtime.
add_library(clearway_emulation INTERFACE)
target_compile_definitions(clearway_emulation INTERFACE
  ${assertions} CLEARWAY_DEVICE_NAMESPACE=emulated THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_OMP)
target_include_directories(clearway_emulation INTERFACE . ${PROJECT_SOURCE_DIR}/cuda)
foreach(folder IN LISTS CUDAToolkit_INCLUDE_DIRS)
  target_include_directories(clearway_emulation SYSTEM INTERFACE ${folder})
  if(EXISTS ${folder}/cccl) # Thrust's place from CUDA 13 on.
    target_include_directories(clearway_emulation SYSTEM INTERFACE ${folder}/cccl)
  endif()
endforeach()
target_link_libraries(clearway_emulation INTERFACE OpenMP::OpenMP_CXX)

add_library(clearway_emulated_cases OBJECT ../device_test.cpp fault_test.cpp lane_test.cpp)
clearway_configure(clearway_emulated_cases)
clearway_compile_quickly(clearway_emulated_cases)
target_link_libraries(clearway_emulated_cases PUBLIC clearway_emulation clearway_test_fixtures)

clearway_test_program(clearway_emulated_tests PREFIX Emulated. backend.cpp emulator.cpp)
target_link_libraries(clearway_emulated_tests PRIVATE clearway_emulated_cases)
# A GPU fuses a * b + c. With the flag, Eigen would align its types unlike the other objects.
target_compile_options(clearway_emulated_tests PRIVATE
  $<$<BOOL:${CLEARWAY_X86_FMA}>:-mfma> -ffp-contract=fast)
target_compile_definitions(clearway_emulated_tests PRIVATE EIGEN_MAX_ALIGN_BYTES=16)

clearway_test_program(clearway_sanitized_tests PREFIX EmulatedAsan. backend.cpp emulator.cpp)
target_link_libraries(clearway_sanitized_tests PRIVATE clearway_emulated_cases)
# Thrust picks its system by a reference to null. AddressSanitizer still sees any use of one.
set(sanitizers -fsanitize=address,undefined -fno-sanitize=null -fno-sanitize-recover=all)
target_compile_options(clearway_sanitized_tests PRIVATE -O1 -g1 ${sanitizers})
target_link_options(clearway_sanitized_tests PRIVATE ${sanitizers})
set_target_properties(clearway_sanitized_tests PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
