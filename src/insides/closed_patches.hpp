// Which patches are closed together, and the shell that they make.
#pragma once

#include <map>
#include <optional>

#include "insides/patches.hpp"

namespace clearway::detail {

/// Sets of patches whose rims cancel. Whatever the patches enclose, one of these sets encloses.
Vector<Vector<Index>> closed_patch_sets(View<MeshPatch> patches);

/// For each member, +1 to keep its winding or -1 to flip it, so that neighbours agree.
std::map<Index, int> agreeing_patch_signs(View<RimUse> uses, View<Index> members);

struct MendedShell {
  Shell shell;
  Vector<Triangle> caps;  ///< Those of its triangles that are no faces.
};

/// The faces and caps of a closed set. Empty if it is flat, and so encloses nothing.
std::optional<MendedShell> shell_of_patches(View<Vec3> vertices, View<MeshPatch> patches,
                                            View<Index> members);

}  // namespace clearway::detail
