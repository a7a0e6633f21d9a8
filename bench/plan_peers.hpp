// OMPL's planners as their users run them.
#pragma once

#include "clearway/clearway.hpp"
#include "fcl_peers.hpp"

namespace clearway::bench {

/// RRTConnect, then OMPL's simplifier, on the peer's sampled checks. In seconds, set-up left out.
double time_rrt_connect(const Peer& peer, const Problem& problem, bool simplify);

/// The same for a problem that turns about an axis, with a radian counted as `lever` metres.
double time_turning_rrt_connect(const Peer& peer, const Problem& problem, double lever);

/// What BITstar reaches in `seconds` on Clearway's own exact checks, or NaN.
double bit_star_length(const ConfigurationSpace& space, const Problem& problem, double seconds);

}  // namespace clearway::bench
