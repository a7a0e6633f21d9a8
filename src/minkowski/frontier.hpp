// Chooses the frontier of each BVH: the nodes whose pairs become cells.
#pragma once

#include "collision/node_sum.hpp"

namespace clearway::detail {

/// A station is a cube of 2 m a side, for which the detail of a space is chosen. Larger bounds
/// count as several of them.
struct Stations {
  explicit Stations(Vec3 whole);

  Vec3 size;
  double count = 1;
};

struct FrontierNodes {
  Vector<Index> gripper;
  Vector<Index> obstacles;
};

/// Leaves out obstacles that the gripper cannot come within `clearance` of while in `bounds`. The
/// cells will have about `facet_limit` facets at most. The roots are the coarsest answer.
FrontierNodes choose_frontier(const BodyPair& bodies, const Aabb& bounds, double clearance,
                              double facet_limit);

}  // namespace clearway::detail
