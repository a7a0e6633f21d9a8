#pragma once

#include "peer.hpp"
#include "robot_peers.hpp"

namespace clearway::bench {

/// Convex shapes behind a box cull, with plain and accelerated GJK. Empty without Coal.
std::vector<std::unique_ptr<Peer>> make_coal_peers(const Scene& scene);

/// The same two solvers, for robots.
std::vector<NarrowPhase> coal_narrow_phases();

}  // namespace clearway::bench
