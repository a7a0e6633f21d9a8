// What a body touches at one pose, and how deep it lies in each part of the other.
#pragma once

#include "collision/node_sum.hpp"

namespace clearway::detail {

/// The moving body is in contact with one part of the fixed one.
struct Touch {
  Index obstacle;
  Vector<NodePair> pairs{};
  double floor = infinity;  ///< Their signed distance, less what rounding may cost.
  Vector<Vec3> normals{};   ///< The first is the one along which the contact is shallowest.
};

/// It is negative in overlap, and never more than the signed distance.
inline double gap_along(const NodeSum& sum, const Transform<>& pose, Vec3 normal) {
  return dot(normal, pose.translation) - sum.height(normal, pose.rotation);
}

/// The normals along which two pieces most likely part.
Vector<Vec3> normals_of(const NodeSum& sum, const Transform<>& pose, double slack);

/// It has one entry for each part whose surface is within `reach`.
Vector<Touch> touches_at(const BodyPair& bodies, const Transform<>& pose, double reach,
                         double tolerance);

/// The least gap of a touch along a normal, and the point of the moving body that has it.
std::pair<double, Vec3> deepest_of(const Touch& touch, const BodyPair& bodies,
                                   const Transform<>& pose, Vec3 normal);

/// How deep an approach or a retreat may lie in the blocked space of each obstacle on its own.
struct ContactDepth {
  ContactDepth(double clearance, double depth, double given_tolerance)
      : tolerance(given_tolerance),
        least_distance(greater(clearance - depth - tolerance / 2, 0.0)),
        overlap(greater(depth - clearance, 0.0) + 1.5 * tolerance) {}

  /// Whether the end of such a move is shallow enough in one obstacle. A "no" is not a proof.
  bool admits(const Touch& touch, const BodyPair& bodies, const Transform<>& pose) const;

  double tolerance;
  /// The move may come this near to any obstacle. Where its end is nearer, it goes no deeper.
  double least_distance;
  /// A translation of this length must take the end to that distance.
  double overlap;
};

}  // namespace clearway::detail
