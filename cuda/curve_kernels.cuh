#pragma once

#include "curves/intersection.hpp"
#include "runtime.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// Runs `MeetPlainly` with a thread for each query. The arrays are in host memory.
void meet_figures_on_device(const MeetFigures& step, StreamHandle stream);

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
