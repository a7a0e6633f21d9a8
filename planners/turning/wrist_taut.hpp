#pragma once

#include "planners/search/path.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

/// As for positions, with angles as lengths along the lever. It also takes out turns that the
/// obstacles do not ask for. The path must be free in this space, since parts of its segments are
/// not tested again.
void pull_taut(const PoseSpace<Vec4>& space, Vector<Vec4>& path, const StopTest& stop);

/// The first and quickest part of that: it drops corners, and slides them along edges.
void straighten(const PoseSpace<Vec4>& space, Vector<Vec4>& path);

void thin_out(const PoseSpace<Vec4>& space, Vector<Vec4>& path);

}  // namespace clearway::detail
