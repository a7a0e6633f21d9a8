// Where the two surfaces are nearly parallel: whether they touch, cross in a small loop, or
// overlap.
#pragma once

#include "tools/surfaces/quadtree.hpp"
#include "tools/surfaces/track.hpp"

namespace clearway::detail {

struct Touch {
  Junction junction;
  double reach;  ///< Others within this belong with it.
};

/// What the near tangencies hold, for the tracers to try.
struct TangentSeeds {
  Vector<Touch> points;
  Vector<TrackPoint> valleys;
  Vector<Junction> crossings;
};

/// Whether the continuations of the nodes are one surface. If so, adds a sample that is on both,
/// if it finds one.
bool find_overlap(const SurfacePair& pair, const QuadNode& a, const QuadNode& b,
                  Vector<Touch>& samples);

/// Looks for where the gap between two small nodes is level, and for where they cross
/// around that.
void examine_near_tangency(const SurfacePair& pair, const QuadNode& a, const QuadNode& b,
                           TangentSeeds& seeds);

/// In sets that are linked by their reaches.
Vector<Vector<Touch>> clusters_of(const Vector<Touch>& touches);

}  // namespace clearway::detail
