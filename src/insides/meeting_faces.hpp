// Finds where patches pass through each other, or end on each other's faces.
#pragma once

#include <optional>

#include "insides/patches.hpp"

namespace clearway::detail {

/// The faces, cut so that each line on which a suspect one meets another is made of edges, and
/// those edges as seams. New vertices are appended. Empty if the faces are so tangled that this
/// would take more than a fixed number of steps or of new vertices for each of them.
std::optional<FaceSet> cut_where_faces_meet(Vector<Vec3>& vertices, const FaceSet& faces,
                                            const EdgeTable& edges);

}  // namespace clearway::detail
