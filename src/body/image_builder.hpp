#pragma once

#include "body/body.hpp"
#include "clearway/scene.hpp"

namespace clearway::detail {

Lens lens_of(const DepthImage& image);

/// A body of one node, whose box does not depend on the depths. `camera` leads to the body's frame,
/// and the pyramids are whole within `range` of its origin.
Body build_image(const DepthImage& image, const Transform<>& camera, double range);

}  // namespace clearway::detail
