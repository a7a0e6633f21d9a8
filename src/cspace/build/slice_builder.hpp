#pragma once

#include "clearway/configuration_space.hpp"
#include "cspace/build/build_jobs.hpp"
#include "cspace/build/slice_summands.hpp"

namespace clearway::detail {

struct BuiltSlices {
  Slices slices{};
  SliceSummands summands{};  ///< They are empty where there are no slices.
  double radius = 0;         ///< No point of the gripper is farther from the axis.
};

/// Builds the slices of a valid turn about an axis, in at most `byte_limit`.
BuiltSlices build_slices(const SpaceData& data, const Turn& turn, Effort effort,
                         std::size_t byte_limit, int threads, const Dispatch<SliceJob>& dispatch);

}  // namespace clearway::detail
