# Installs, moves the prefix, and builds and runs the examples against it as an outside project.
function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

set(work ${BUILD}/install_test)
file(REMOVE_RECURSE ${work})
run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${work}/first)
file(RENAME ${work}/first ${work}/moved)
file(COPY ${SOURCE}/examples DESTINATION ${work})
run(${CMAKE_COMMAND} -S ${work}/examples -B ${work}/build -G ${GENERATOR}
    -DCMAKE_PREFIX_PATH=${work}/moved)
run(${CMAKE_COMMAND} --build ${work}/build --parallel 2)
run(${work}/build/ompl_simple_setup)
run(${work}/build/plan_file ${work}/examples/bin_to_shelf.yaml)
run(${work}/moved/bin/clearway info)
