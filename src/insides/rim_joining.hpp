// Makes rims that run side by side the same edges, by adding caps. No vertex moves.
#pragma once

#include "insides/patches.hpp"

namespace clearway::detail {

/// Picks rim vertices that lie more than `reach` apart, and leads every rim through those that it
/// passes within `reach`. A T-junction or a crack then has one rim on both sides, and a hole that
/// is narrower than `reach` has none. Each patch gets the caps between its old rim and its new.
void join_rims(View<Vec3> vertices, Vector<MeshPatch>& patches, double reach);

}  // namespace clearway::detail
