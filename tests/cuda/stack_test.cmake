# Reads `ptxas -v`, and prints each query and curve kernel's registers and stack. The driver keeps the
# largest stack for every thread that the device can run, so none may need over 2.5 KB. The grid and
# cell passes must keep everything in registers.
set(report "")
foreach(file query_kernels curve_kernels)
  execute_process(
    COMMAND ${NVCC} -std=c++20 -O3 --expt-relaxed-constexpr -cubin -arch=sm_${ARCHITECTURE} -Xptxas -v
            -I${SOURCE}/include -I${SOURCE}/src -I${SOURCE}/cuda -I${SOURCE}/cuda/native
            ${SOURCE}/cuda/${file}.cu -o ${file}.cubin
    ERROR_VARIABLE part
    COMMAND_ERROR_IS_FATAL ANY)
  string(APPEND report "${part}")
endforeach()

set(lean GridPassILj1 GridPassILj2 GridPassILj4 SlicePass CellPassILj1 CellPassILj2 CellPassILj4)
foreach(kernel ${lean} TranslationHitILj1 TranslationHitILj2 TranslationHitILj4 TurningHitILj1
        TurningHitILj2 ContainmentPass MeetPlainly)
  if(NOT report MATCHES "Function properties for _ZN[^\n]*kernel[^\n]*${kernel}[^\n]*\n +([0-9]+) bytes stack frame[^\n]*\n[^\n]*Used ([0-9]+) registers([^\n]*)")
    message(FATAL_ERROR "ptxas says nothing of ${kernel}:\n${report}")
  endif()
  set(stack ${CMAKE_MATCH_1})
  set(registers ${CMAKE_MATCH_2})
  if(CMAKE_MATCH_3 MATCHES "([0-9]+) bytes cumulative stack")
    set(stack ${CMAKE_MATCH_1})
  endif()
  message(STATUS "${kernel}: ${registers} registers, ${stack} bytes of stack")
  list(FIND lean ${kernel} place)
  if(stack GREATER 2500 OR (place GREATER -1 AND stack GREATER 0))
    message(SEND_ERROR "${kernel} needs too much stack")
  endif()
endforeach()
