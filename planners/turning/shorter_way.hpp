#pragma once

#include "planners/search/path.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

/// Replaces a path by a shorter one, which may pass obstacles on another side, if a brief look
/// finds one. The same path gets the same answer.
void take_shorter_way(const PoseSpace<Vec4>& space, Vector<Vec4>& path);

}  // namespace clearway::detail
