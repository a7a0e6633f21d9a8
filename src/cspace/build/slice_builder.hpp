#pragma once

#include "clearway/configuration_space.hpp"
#include "cspace/build/build_jobs.hpp"
#include "cspace/build/space_data.hpp"

namespace clearway::detail {

/// An upper bound on the distance of a body's points from a line through its origin. `axis` is a
/// unit vector, or zero for their distance from the origin.
double radius_of(const BodyView& body, Vec3 axis);

/// The slices of a valid turn about an axis, in at most `byte_limit`. It leaves the data as it was.
Slices build_slices(SpaceData& data, const Turn& turn, Effort effort, std::size_t byte_limit,
                    int threads, const Dispatch<SliceJob>& dispatch);

}  // namespace clearway::detail
