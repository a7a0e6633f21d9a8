// Whether a point, or a whole shell, lies inside a solid that is not convex.
#pragma once

#include "geometry/box_tree.hpp"

namespace clearway::detail {

/// a.y * b.z - a.z * b.y, within 2 ulp and so with the exact sign (Kahan's difference of products).
CLEARWAY_HD inline double edge_function(Vec3 a, Vec3 b) {
  const double product = a.z * b.y;
  return std::fma(a.y, b.z, -product) + std::fma(-a.z, b.y, product);
}

/// Breaks a tie as if the ray were moved by (0, e, e * e), so that a ray through an edge or a
/// vertex crosses exactly one of the triangles that share it.
CLEARWAY_HD inline int edge_side(double value, Vec3 a, Vec3 b) {
  const double side = value != 0 ? value : a.z != b.z ? a.z - b.z : b.y - a.y;
  return side > 0 ? 1 : side < 0 ? -1 : 0;
}

/// +1 or -1, by its winding, if the ray from `point` along +x crosses the triangle, and else 0.
CLEARWAY_HD inline int ray_crossing(const Corners& triangle, Vec3 point) {
  const Vec3 a = triangle[0] - point;
  const Vec3 b = triangle[1] - point;
  const Vec3 c = triangle[2] - point;
  const Vec3 weights{edge_function(b, c), edge_function(c, a), edge_function(a, b)};
  const int side = edge_side(weights.x, b, c);
  if (side != edge_side(weights.y, c, a) || side != edge_side(weights.z, a, b)) return 0;
  return dot(weights, Vec3{a.x, b.x, c.x}) * side > 0 ? side : 0;
}

CLEARWAY_HD inline bool winding_is_inside(int winding, bool by_parity) {
  return by_parity ? winding % 2 != 0 : winding != 0;
}

CLEARWAY_HD inline bool encloses(const BodyView& body, const Enclosure& enclosure, Vec3 point) {
  int winding = 0;
  any_leaf(slice(body.triangle_trees, enclosure.tree), {point, {infinity, point.y, point.z}},
           [&](const BoxNode& leaf) {
             winding += ray_crossing(body.triangles[leaf.item], point);
             return false;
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

CLEARWAY_HD inline bool may_engulf(const BodyView& holder, const BodyView& held, Vec3 position) {
  return !holder.solid_tree.empty() && !held.anchor_tree.empty() &&
         minkowski_sum(holder.solid_tree[0].box, held.anchor_tree[0].box).holds(position);
}

struct Engulfment {
  Index holder_part = no_index;
  Index held_part = no_index;
};

/// Looks for an anchor a of `held` with `position - a` inside a solid of `holder`. With the gripper
/// reflected, this one test serves both ways round.
CLEARWAY_HD inline Engulfment find_engulfment(const BodyView& holder, const BodyView& held,
                                              Vec3 position) {
  Engulfment found;
  if (!may_engulf(holder, held, position)) return found;
  const auto opposite = [&](const Aabb& box) {
    return Aabb{position - box.max, position - box.min};
  };
  any_leaf(holder.solid_tree, opposite(held.anchor_tree[0].box), [&](const BoxNode& solid) {
    return any_leaf(held.anchor_tree, opposite(solid.box), [&](const BoxNode& leaf) {
      const Anchor& anchor = held.anchors[leaf.item];
      const bool fits = largest(anchor.shell_size - solid.box.size()) <= 0;
      if (!fits || !holds(holder, holder.solids[solid.item], position - anchor.point)) return false;
      found = {holder.solids[solid.item].part, static_cast<Index>(anchor.part)};
      return true;
    });
  });
  return found;
}

}  // namespace clearway::detail
