// Whether a point lies on a body, to within a distance.
#pragma once

#include "collision/containment.hpp"
#include "collision/gjk.hpp"

namespace clearway::detail {

/// One part of a body, or all of it, in its place.
struct PlacedPart {
  BodyView body;
  Index root;
  Transform<> pose;
};

/// Tests points of the body's frame one after another. Neighbours mostly lie on one facet, so it
/// tries the last one that it found first. It needs no stack, and so suits a thread of a GPU.
class NearPointTest {
 public:
  CLEARWAY_HD NearPointTest(const BodyView& body, Index root, double reach)
      : body_(body), root_(root), reach_(reach) {}

  /// Whether the point is within the reach of a piece below the root, or inside one of its solids.
  CLEARWAY_HD bool operator()(Vec3 point) {
    if (!is_near(body_.nodes[root_].box, point)) return false;
    if (facet_reach_ >= 0 && norm(Simplex(facet_).reduce_toward(point)) <= facet_reach_)
      return true;
    const Index end = root_ + body_.nodes[root_].subtree_size();
    for (Index i = root_; i < end;) {
      const BvhNode& node = body_.nodes[i];
      if (!is_near(node.box, point)) {
        i += node.subtree_size();
        continue;
      }
      if (node.is_leaf() && is_near(BvhItem(body_, i), point)) return true;
      for (Index lane = 0; node.is_cluster() && lane < node.piece_count; ++lane) {
        const BvhItem member(body_, member_of(i, lane));
        if (is_near(member.box(), point) && is_near(member, point)) return true;
      }
      ++i;
    }
    const Index part = body_.nodes[root_].part;
    return any_leaf(body_.solid_tree, {point, point}, [&](const BoxNode& leaf) {
      const Solid& solid = body_.solids[leaf.item];
      return (part == no_index || solid.part == part) && holds(body_, solid, point);
    });
  }

 private:
  CLEARWAY_HD bool is_near(const OrientedBox& box, Vec3 point) const {
    const Vec3 own = absolute(Rotation{box.axes}.undo(point - box.centre));
    return largest(own - box.half) <= reach_;
  }

  CLEARWAY_HD bool is_near(const BvhItem& leaf, Vec3 point) {
    const double reach = reach_ + leaf.rounding();
    Simplex simplex;
    Vec3 away = first_direction(leaf.centre(), point);
    for (int iteration = 0; iteration < gjk_iteration_limit; ++iteration) {
      const Vec3 normal = normalized(away);
      const Vec3 corner = leaf.support_point(normal);
      if (dot(normal, point - corner) > reach || simplex.has(corner)) return false;
      simplex.add(corner);
      away = simplex.reduce_toward(point);
      if (norm(away) > reach) continue;
      facet_ = simplex;
      facet_reach_ = reach;
      return true;
    }
    return false;
  }

  const BodyView& body_;
  Index root_;
  double reach_;
  Simplex facet_;
  double facet_reach_ = -1;  ///< It is negative until there is a facet.
};

}  // namespace clearway::detail
