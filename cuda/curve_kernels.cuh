#pragma once

#include "arena.cuh"
#include "curves/intersection.hpp"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// Runs `MeetPlainly` with a thread for each query. The arrays are in host memory.
void meet_figures_on_device(const MeetFigures& step, StreamHandle stream,
                            const AroundKernels& around = do_nothing);

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
