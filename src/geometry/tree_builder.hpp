#pragma once

#include "geometry/body.hpp"

namespace clearway::detail {

struct ShellPieces {
  Range pieces;
  Index core = no_index;  ///< A piece inside the solid that they bound, and not in the tree.
};

/// A tree over the body's pieces in which each shell is one subtree. `frames`
/// has, for each piece, axes along which a box fits it well.
Vector<TreeNode> build_tree(const BodyView& body, View<ShellPieces> shells, View<Frame> frames);

}  // namespace clearway::detail
