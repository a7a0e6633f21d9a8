#pragma once

#include "peer.hpp"

namespace clearway::bench {

/// Convex shapes behind a box cull, with plain and accelerated GJK. Empty without Coal.
std::vector<std::unique_ptr<Peer>> make_coal_peers(const Scene& scene);

}  // namespace clearway::bench
