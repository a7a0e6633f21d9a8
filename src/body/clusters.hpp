#pragma once

#include "body/body.hpp"

namespace clearway::detail {

/// A part of fewer pieces takes little memory anyway, and its cells gain from having real leaves.
inline constexpr Index least_pieces_for_clusters = 4000;

struct ClusterMember {
  View<Vec3> vertices;
  OrientedBox box;  ///< It holds the member with the cluster's rounding.
};

/// Appends the node of a cluster of 2 to 16 members, and returns it.
BvhNode& add_cluster(Body& body, View<ClusterMember> members, PieceKind kind, double rounding,
                     const OrientedBox& box);

}  // namespace clearway::detail
