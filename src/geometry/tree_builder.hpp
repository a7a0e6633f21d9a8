#pragma once

#include "geometry/body.hpp"

namespace clearway::detail {

/// A tree over the body's pieces in which each shell, a range of pieces, is one subtree. `frames`
/// has, for each piece, axes along which a box fits it well.
Vector<TreeNode> build_tree(const BodyView& body, View<Range> shells, View<Frame> frames);

}  // namespace clearway::detail
