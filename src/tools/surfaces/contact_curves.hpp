// Branches that the march cannot follow, since the surfaces do not cross there: an edge of one that
// lies on the other, and a curve along which they touch.
#pragma once

#include "tools/surfaces/track.hpp"

namespace clearway::detail {

/// The surface `side` of a pair, and one of its edges.
struct PairEdge {
  int side;
  SurfaceEdge edge;
};

/// A point near the guess at which the edge is on the other surface.
std::optional<Junction> find_edge_contact(const SurfacePair& pair, PairEdge edge, Junction guess);
/// The stretch of the edge that lies on the other surface. Empty where it only crosses or grazes.
std::optional<Track> trace_edge(const SurfacePair& pair, PairEdge edge, const Junction& seed);
/// Whether the surfaces share an area beside this point of an edge.
bool is_rim_of_overlap(const SurfacePair& pair, PairEdge edge, const Junction& junction);

/// Along the floor of a valley in the gap, which the seed is near. Empty where that floor dips so
/// far that the surfaces cross on both sides of it.
std::optional<Track> trace_valley(const SurfacePair& pair, const TrackPoint& seed);
/// Where the surfaces cross at less than `least_crossing_sine`.
Track trace_slight_crossing(const SurfacePair& pair, const Junction& seed);

}  // namespace clearway::detail
