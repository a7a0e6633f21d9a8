#pragma once

#include "resident_space.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

// The jobs are in host memory. These scan, and so must not run on a thread of the library's caller.
void build_on_device(CellJob& job, KeptArrays& kept, StreamHandle stream,
                     const AroundKernels& around = do_nothing);
void build_on_device(SliceJob& job, const KeptArrays& kept, StreamHandle stream,
                     const AroundKernels& around = do_nothing);

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
