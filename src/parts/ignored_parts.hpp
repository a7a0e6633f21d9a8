// Takes the robot, its payload and parts that are modelled out of what a camera has seen.
#pragma once

#include "collision/near_point.hpp"
#include "parts/body_builder.hpp"

namespace clearway::detail {

/// Places links and gripper parts, by the numbers of `IgnoredParts::moving`, in the frame of the
/// obstacles' body. It takes a shape's `seen_at`, and throws if that does not fit.
using PlaceMovingParts =
    std::function<Vector<PlacedPart>(View<Index> numbers, View<double> seen_at)>;

/// Replaces each image and cloud that has an `ignore` by one that has none, and lacks the pixels or
/// the points on those parts. The options and `former` are those for the obstacles' body.
void apply_ignore(Source& source, const BodyOptions& options, const Assembly& former,
                  const PlaceMovingParts& place_moving);

}  // namespace clearway::detail
