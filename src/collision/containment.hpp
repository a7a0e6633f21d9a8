// Whether a point, or a whole shell, lies inside a solid that is not convex.
#pragma once

#include "body/bvh_item.hpp"
#include "collision/body_pair.hpp"
#include "math/rotation.hpp"
#include "mesh/ray_crossing.hpp"

namespace clearway::detail {

/// Whether `test(corners)` holds for a triangle of one leaf of an enclosure's tree.
template <class Test>
CLEARWAY_HD bool any_triangle(const BodyView& body, const Enclosure& enclosure, const BoxNode& leaf,
                              const Test& test) {
  const View<Vec3> vertices = body.triangle_vertices.subspan(enclosure.first_vertex);
  for (const auto& [a, b, c] :
       slice(body.triangles, {enclosure.first_triangle + leaf.item, enclosure.leaf_size})) {
    if (a != b && test(Corners{vertices[a], vertices[b], vertices[c]})) return true;
  }
  return false;
}

/// The same for all triangles whose boxes overlap `region`. Neither it nor they are shifted.
template <class Test>
CLEARWAY_HD bool any_triangle(const BodyView& body, const Enclosure& enclosure, const Aabb& region,
                              const Test& test) {
  return any_leaf(slice(body.triangle_trees, enclosure.tree), region, [&](const BoxNode& leaf) {
    return any_triangle(body, enclosure, leaf, [&](const Corners& corners) {
      return (enclosure.leaf_size == 1 || bounding_box(corners).overlaps(region)) && test(corners);
    });
  });
}

CLEARWAY_HD inline bool encloses(const BodyView& body, const Enclosure& enclosure, Vec3 position) {
  const Vec3 point = position - enclosure.shift;
  int winding = 0;
  // One branch a box, since its comparisons are each a toss-up.
  const auto is_on_ray = [&](const Aabb& box) {
    return greater(greater(greater(box.min.y - point.y, point.y - box.max.y),
                           greater(box.min.z - point.z, point.z - box.max.z)),
                   point.x - box.max.x) <= 0;
  };
  any_leaf_where(slice(body.triangle_trees, enclosure.tree), is_on_ray, [&](const BoxNode& leaf) {
    return any_triangle(body, enclosure, leaf, [&](const Corners& corners) {
      if (enclosure.leaf_size == 1 || is_on_ray(bounding_box(corners)))
        winding += ray_crossing(corners, point);
      return false;
    });
  });
  return winding_is_inside(winding, enclosure.by_parity != 0);
}

CLEARWAY_HD inline bool holds(const BodyView& body, const Solid& solid, Vec3 point) {
  for (Index i = 0; i < solid.enclosures.count; ++i) {
    const bool is_outside_surface = i == 0;
    if (encloses(body, body.enclosures[solid.enclosures.first + i], point) != is_outside_surface) {
      return false;
    }
  }
  return true;
}

/// `pose` places the held body in the holder's frame.
template <class R>
CLEARWAY_HD bool may_contain(const BodyView& holder, const BodyView& held,
                             const Transform<R>& pose) {
  return !holder.solid_tree.empty() && !held.anchor_tree.empty() &&
         holder.solid_tree[0].box.overlaps(pose.around(held.anchor_tree[0].box));
}

struct Containment {
  Index solid = no_index;
  Index held_item = no_index;  ///< The root of a shell, or one point of a cloud.
};

/// The first point of a cloud, as an item, that lies inside the solid. Only those in `region` can.
template <class R>
CLEARWAY_HD CLEARWAY_OUTLINED Index contained_point(const BodyView& holder, const Solid& solid,
                                                    const BodyView& held, Index root,
                                                    const Transform<R>& pose, const Aabb& region) {
  for (Index i = root, end = root + held.nodes[root].subtree_size(); i < end;) {
    const BvhNode& node = held.nodes[i];
    if (!extent(node.box, world_frame()).overlaps(region)) {
      i += node.subtree_size();
      continue;
    }
    if (node.is_leaf() && holds(holder, solid, pose(node.box.centre))) return i;
    for (Index lane = 0; node.is_cluster() && lane < node.piece_count; ++lane) {
      const Vec3 point = BvhItem(held, member_of(i, lane)).support_point({1, 0, 0});
      if (region.holds(point) && holds(holder, solid, pose(point))) return member_of(i, lane);
    }
    ++i;
  }
  return no_index;
}

/// A caller that finds contacts between surfaces by itself needs only shells that are wholly
/// inside.
enum class Surfaces { are_apart, may_meet };

CLEARWAY_HD inline bool may_fit(const Aabb& shell, const Aabb& solid, Surfaces surfaces) {
  return surfaces == Surfaces::are_apart ? solid.holds(shell.min) && solid.holds(shell.max)
                                         : largest(shell.size() - solid.size()) <= 0;
}

/// Looks for an anchor of `held` inside a solid of `holder`. `is_allowed` takes the holder's part
/// first.
template <class R, class IsAllowed>
CLEARWAY_HD Containment find_containment(const BodyView& holder, const BodyView& held,
                                         const Transform<R>& pose, Surfaces surfaces,
                                         const IsAllowed& is_allowed) {
  Containment found;
  if (!may_contain(holder, held, pose)) return found;
  any_leaf(holder.solid_tree, pose.around(held.anchor_tree[0].box), [&](const BoxNode& place) {
    const Solid& solid = holder.solids[place.item];
    const Aabb region = pose.inverse().around(place.box);
    return any_leaf(held.anchor_tree, region, [&](const BoxNode& leaf) {
      const Anchor& anchor = held.anchors[leaf.item];
      if (is_allowed(solid.part, anchor.part)) return false;
      Index node = no_index;
      if (held.nodes[anchor.node].in_cloud) {
        node = contained_point(holder, solid, held, anchor.node, pose, region);
      } else if (may_fit(anchor.shell_box, region, surfaces) &&
                 holds(holder, solid, pose(anchor.point))) {
        node = anchor.node;
      }
      if (node != no_index) found = {place.item, node};
      return node != no_index;
    });
  });
  return found;
}

/// Looks for a shell of the moving body inside a solid of the fixed one.
template <class R>
CLEARWAY_HD Containment moving_inside_fixed(const BodyPair& bodies, const Transform<R>& pose,
                                            Surfaces surfaces = Surfaces::are_apart) {
  return find_containment(bodies.fixed, bodies.moving, pose, surfaces,
                          [&](Index fixed, Index moving) { return bodies.allows(moving, fixed); });
}

template <class R>
CLEARWAY_HD Containment fixed_inside_moving(const BodyPair& bodies, const Transform<R>& pose,
                                            Surfaces surfaces = Surfaces::are_apart) {
  return find_containment(bodies.moving, bodies.fixed, pose.inverse(), surfaces,
                          [&](Index moving, Index fixed) { return bodies.allows(moving, fixed); });
}

template <class R>
CLEARWAY_HD CLEARWAY_OUTLINED Hit either_inside(const BodyPair& bodies, const Transform<R>& pose) {
  if (const auto [solid, node] = moving_inside_fixed(bodies, pose); solid != no_index)
    return {0, bodies.fixed.solids[solid].part, BvhItem(bodies.moving, node).part()};
  if (const auto [solid, node] = fixed_inside_moving(bodies, pose); solid != no_index)
    return {0, BvhItem(bodies.fixed, node).part(), bodies.moving.solids[solid].part};
  return {};
}

/// A shell of either body inside a solid of the other. The surfaces are taken to be apart.
template <class R>
CLEARWAY_HD Hit containment_hit(const BodyPair& bodies, const Transform<R>& pose) {
  return bodies.has_solids() ? either_inside(bodies, pose) : Hit{};
}

}  // namespace clearway::detail
