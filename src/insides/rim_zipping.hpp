// Closes what joining leaves open: slits where faces are as fine as the cracks, and rims that weave
// in and out of another surface.
#pragma once

#include "insides/patches.hpp"

namespace clearway::detail {

/// Patches whose rims hang together become one patch with no rim, if caps can close them that stay
/// within `reach` of `faces` or inside the closed shells of `set`. The others are left as they are.
/// Returns the members of those that took a wide cap. It may only double a sheet, which can then
/// still enclose something else.
Vector<Index> zip_rims(const ShellSet& set, View<Triangle> faces, Vector<MeshPatch>& patches,
                       double reach);

}  // namespace clearway::detail
