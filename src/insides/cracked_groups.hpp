// Tells the faces of a cracked solid from those of an open sheet, which need no flood.
#pragma once

#include <optional>

#include "insides/patches.hpp"

namespace clearway::detail {

/// Groups of suspect faces, in which each edge of a rim has another face of its group within a
/// crack's reach. Empty if the faces are too tangled to tell in a fixed number of steps for each.
std::optional<Vector<Vector<Index>>> cracked_groups(View<Vec3> vertices, const FaceSet& faces,
                                                    const EdgeTable& edges);

}  // namespace clearway::detail
