# Sets `result` to the architectures to build for. `known` is what `nvcc --list-gpu-code` prints.
function(clearway_cuda_architectures result known)
  set(architectures "")
  # Jetson Thor is 101 up to CUDA 12.9, and 110 from CUDA 13 on.
  foreach(architecture 75 80 86 87 89 90 100 101 103 110 120 121)
    if(known MATCHES "sm_${architecture}(\n|$)")
      list(APPEND architectures ${architecture}-real)
    endif()
  endforeach()
  # The oldest one's PTX serves every later device, those between the listed ones included.
  set(${result} ${architectures} 75-virtual PARENT_SCOPE)
endfunction()
