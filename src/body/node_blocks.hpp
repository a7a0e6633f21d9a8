#pragma once

#include "body/body.hpp"

namespace clearway::detail {

/// Groups the nodes of a finished tree into blocks, and tells each inner node its lanes.
void add_node_blocks(Body& body);

/// The most blocks that a traversal opens on its way from the root to a leaf.
int depth_in_blocks(const BodyView& body);

}  // namespace clearway::detail
