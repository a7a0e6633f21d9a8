# The CUDA backend's sources on an emulated runtime.
add_library(clearway_emulation INTERFACE)
target_compile_definitions(clearway_emulation INTERFACE ${assertions} CLEARWAY_DEVICE_NAMESPACE=emulated)
target_include_directories(clearway_emulation INTERFACE
  . ${PROJECT_SOURCE_DIR}/cuda ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(clearway_emulation INTERFACE clearway::core OpenMP::OpenMP_CXX)

add_library(clearway_emulated_cases OBJECT
  ../device_test.cpp ../frame_test.cpp ../robot_batch_test.cpp ../sharing_test.cpp count_test.cpp
  fault_test.cpp warp_gjk_test.cpp)
clearway_configure(clearway_emulated_cases)
clearway_compile_quickly(clearway_emulated_cases)
target_link_libraries(clearway_emulated_cases PUBLIC clearway_emulation clearway_test_fixtures)

add_library(clearway_emulated_device OBJECT backend.cpp driver.cpp emulator.cpp)
clearway_configure(clearway_emulated_device)
clearway_compile_quickly(clearway_emulated_device)
target_link_libraries(clearway_emulated_device PUBLIC clearway_emulation)
# A GPU fuses a * b + c. With the flag, Eigen would align its types unlike the other objects.
target_compile_options(clearway_emulated_device PRIVATE
  $<$<BOOL:${CLEARWAY_X86_FMA}>:-mfma> -ffp-contract=fast)
target_compile_definitions(clearway_emulated_device PRIVATE EIGEN_MAX_ALIGN_BYTES=16)

clearway_test_program(clearway_emulated_tests PREFIX Emulated.)
target_link_libraries(clearway_emulated_tests PRIVATE clearway_emulated_device clearway_emulated_cases)

if(CLEARWAY_LONG_TESTS)
  clearway_test_program(clearway_sanitized_tests PREFIX EmulatedAsan. backend.cpp emulator.cpp)
  target_link_libraries(clearway_sanitized_tests PRIVATE clearway_emulated_cases)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(clearway_sanitized_tests PRIVATE -O1 -g1 ${sanitizers})
  target_link_options(clearway_sanitized_tests PRIVATE ${sanitizers})
  set_target_properties(clearway_sanitized_tests PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endif()

# The Python package once more, on the emulated device, with stand-ins for PyTorch and CuPy.
if(CLEARWAY_PYTHON)
  set(package ${CMAKE_CURRENT_BINARY_DIR}/python/clearway)
  add_library(clearway_emulated_python MODULE python_hooks.cpp $<TARGET_OBJECTS:clearway_python>)
  clearway_configure(clearway_emulated_python)
  get_target_property(libraries clearway_python LINK_LIBRARIES)
  target_link_libraries(clearway_emulated_python PRIVATE clearway_emulated_device ${libraries})
  set_target_properties(clearway_emulated_python PROPERTIES
    PREFIX "" OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/clearway/*.py)
  file(MAKE_DIRECTORY ${package})
  foreach(source IN LISTS sources)
    configure_file(${source} ${package} COPYONLY)
  endforeach()
  add_test(NAME Emulated.Python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
    ${PROJECT_SOURCE_DIR}/tests/python/test_device.py ${CMAKE_CURRENT_SOURCE_DIR}/python/test_calls.py)
  set_tests_properties(Emulated.Python PROPERTIES TIMEOUT 300 FAIL_REGULAR_EXPRESSION skipped
    ENVIRONMENT PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}/python:${CMAKE_CURRENT_SOURCE_DIR}/python)
endif()

# The program once more, for a rehearsal of the GPU kit's report.
add_executable(clearway_emulated $<TARGET_OBJECTS:clearway>)
get_target_property(libraries clearway LINK_LIBRARIES)
target_link_libraries(clearway_emulated PRIVATE clearway_emulated_device ${libraries})
