// Finds what a leaky mesh encloses although no shell of it is closed.
#pragma once

#include "mesh/weld.hpp"

namespace clearway::detail {

/// Adds a mended shell around each space that the mesh encloses up to cracks, and returns the caps
/// that close those cracks. With `fills_holes`, larger holes get caps too. `open_shell_of` gives
/// each triangle's open shell, or `no_index`.
Vector<Triangle> add_insides(const WeldedMesh& mesh, View<Index> open_shell_of, bool fills_holes,
                             double weld_distance, ShellSet& set);

}  // namespace clearway::detail
