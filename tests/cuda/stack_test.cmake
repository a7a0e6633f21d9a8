# Reads what keep_kernel_report kept, and prints the registers and the stack of each kernel for
# queries, curves and frames. The driver keeps the largest stack for every thread that the device can
# run, so none may need over 2.5 KB. The grid and cell passes must keep everything in registers.
set(report "")
foreach(file query_kernels curve_kernels robot_kernels frame_kernels)
  file(READ ${OBJECTS}/${file}.cu.o.ptxas part)
  string(APPEND report "${part}")
endforeach()

set(lean GridPassILj1 GridPassILj2 GridPassILj4 SlicePass CellPassILj1 CellPassILj2 CellPassILj4)
foreach(kernel ${lean} TranslationHitILj1 TranslationHitILj2 TranslationHitILj4 TurningHitILj1
        TurningHitILj2 ContainmentPass MeetPlainly KinematicsPass BallPassILb0 BallPassILb1 SortingPass
        RobotTreePassILb0 RobotTreePassILb1 NearestPass GradientPass CopyPixel SeenLink DropPixel
        FillLevel ImageVoxelWord AddImageSums MarkInterior)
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
