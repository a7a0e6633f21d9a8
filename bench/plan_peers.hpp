// OMPL's planners as their users run them.
#pragma once

#include "clearway/clearway.hpp"
#include "fcl_peers.hpp"

namespace clearway::bench {

/// RRTConnect, then OMPL's simplifier, on the peer's sampled checks. In seconds, set-up left out.
double time_rrt_connect(const Peer& peer, const Problem& problem, bool simplify);

/// What BITstar reaches in `seconds` on Clearway's own exact checks, or NaN.
double bit_star_length(const ConfigurationSpace& space, const Problem& problem, double seconds);

}  // namespace clearway::bench
