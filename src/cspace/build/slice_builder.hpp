#pragma once

#include "clearway/configuration_space.hpp"
#include "cspace/build/build_jobs.hpp"
#include "cspace/build/space_data.hpp"

namespace clearway::detail {

/// Builds the slices of a valid turn about an axis, in at most `byte_limit`.
Slices build_slices(const SpaceData& data, const Turn& turn, Effort effort, std::size_t byte_limit,
                    int threads, const Dispatch<SliceJob>& dispatch);

}  // namespace clearway::detail
