#pragma once

#include "body/body.hpp"

namespace clearway::detail {

struct ShellPieces {
  Range pieces;
  Index inner = no_index;     ///< A piece inside the solid that they bound, and not in the tree.
  bool is_scattered = false;  ///< Its pieces are not connected, so it gets no anchor.
};

/// Gives the body a tree in which each shell is one subtree, and the shells' anchors. `frames` has,
/// for each piece, axes along which a box fits it well.
void add_bvh(Body& body, View<ShellPieces> shells, View<Frame> frames);

}  // namespace clearway::detail
