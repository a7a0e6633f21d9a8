// The second way to an inside, for where rims cannot be matched: a flood from outside, which no
// crack lets through. What it does not reach is inside.
#pragma once

#include <functional>

#include "insides/patches.hpp"

namespace clearway::detail {

/// `is_left` tells the faces that are in no closed shell. Where those are few, only the faces
/// around them stay in the group. If they are also narrow, none does.
void keep_faces_to_flood(const ShellSet& set, View<Triangle> triangles,
                         const std::function<bool(Index)>& is_left, Vector<Index>& group);

/// Floods around each group of `triangles`. Where that leaves space which no closed shell holds,
/// it adds a shell to the set, and to `caps` what parts that shell from the flood. Returns whether
/// it did so, for each group.
Vector<bool> flood_from_outside(View<Triangle> triangles, View<Vector<Index>> groups, ShellSet& set,
                                Vector<Triangle>& caps);

}  // namespace clearway::detail
