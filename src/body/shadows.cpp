#include "body/shadows.hpp"

#include "body/box_fit.hpp"
#include "body/clusters.hpp"
#include "body/piece_builder.hpp"
#include "body/support_point.hpp"
#include "math/box_tree.hpp"

namespace clearway::detail {
namespace {

/// A cone with its tip at the point. Thickened by the ball, it has its sides on the lines of sight
/// that graze the ball.
struct Shadow {
  Vec3 point;
  Vec3 axis;  ///< Away from the viewpoint.
  Vec3 far_end;
  double far_radius;
};

Shadow shadow_of(Vec3 point, double radius, Vec3 viewpoint, double range) {
  const double distance = norm(point - viewpoint);
  const Vec3 axis = (point - viewpoint) * (1 / distance);
  const double length = greater(range - dot(point, axis), 1e-3 * distance);
  const double slope = radius / std::sqrt((distance - radius) * (distance + radius));
  return {point, axis, point + axis * length, length * slope};
}

/// The shadow of a ball of radius 0 is a segment.
PieceDraft piece_of(const Shadow& shadow, double radius) {
  if (radius == 0) return {.points = {shadow.point, shadow.far_end}};
  return {.kind = PieceKind::cone,
          .points = {shadow.point, shadow.far_end, -shadow.axis},
          .rounding = radius,
          .disc_radius = shadow.far_radius};
}

/// The place of the candidate that is nearest to the middle of the shadows.
Index middle_of(View<Shadow> shadows, View<Shadow> candidates) {
  Aabb spread;
  for (const Shadow& shadow : shadows) spread.add(shadow.point);
  const auto middle = std::ranges::min_element(
      candidates, {}, [&](const Shadow& s) { return squared_norm(s.point - spread.centre()); });
  return static_cast<Index>(middle - candidates.begin());
}

/// Each node's box lies along a shadow in its middle, which is its inner bound.
class ShadowTreeBuilder {
 public:
  ShadowTreeBuilder(Index count, double radius)
      : radius_(radius), terminal_size_(count >= least_pieces_for_clusters ? block_width : 1) {}

  Body build(std::span<Shadow> shadows) {
    add_subtree(shadows);
    return std::move(body_);
  }

 private:
  void add_subtree(std::span<Shadow> shadows) {
    if (shadows.size() <= terminal_size_) {
      add_tip(shadows);
      return;
    }
    const Index root = size_of(body_.nodes);
    const Index first_inner = size_of(inner_shadows_);
    body_.nodes.push_back({.in_cloud = true});
    const std::size_t half = split_at_median(
        shadows, [](const Shadow& s) { return s.point; }, terminal_size_);
    add_subtree(shadows.first(half));
    const Index second = size_of(body_.nodes);
    add_subtree(shadows.subspan(half));
    join_children(body_, root, second);
    BvhNode& node = body_.nodes[root];
    node.inner =
        first_inner +
        middle_of(shadows, slice<Shadow>(inner_shadows_, {first_inner, node.terminal_count}));
    node.box = box_along(inner_shadows_[node.inner], shadows);
  }

  void add_tip(View<Shadow> shadows) {
    const Shadow& middle = inner_shadows_.emplace_back(shadows[middle_of(shadows, shadows)]);
    const Index inner = add_piece(body_, piece_of(middle, radius_), 0);
    const OrientedBox box = box_along(middle, shadows);
    if (shadows.size() == 1) {
      body_.nodes.push_back({.box = box, .piece = inner, .inner = inner, .in_cloud = true});
      return;
    }
    const PieceKind kind = body_.pieces[inner].kind;
    std::array<std::array<Vec3, cone_member_size>, block_width> entries;
    std::array<ClusterMember, block_width> members;
    for (Index i = 0; i < shadows.size(); ++i) {
      const Shadow& shadow = shadows[i];
      entries[i] = {shadow.point, shadow.far_end, -shadow.axis, splat(shadow.far_radius)};
      members[i] = {{entries[i].data(), kind == PieceKind::cone ? cone_member_size : 2},
                    box_along(shadow, {&shadow, 1})};
    }
    BvhNode& node = add_cluster(body_, {members.data(), shadows.size()}, kind, radius_, box);
    node.inner = inner;
    node.in_cloud = true;
  }

  OrientedBox box_along(const Shadow& middle, View<Shadow> shadows) const {
    const Frame frame = frame_around(middle.axis);
    Aabb box;
    for (const Shadow& shadow : shadows) {
      box.add(extent(std::span(&shadow.point, 1), frame).grown(radius_));
      box.add(extent(std::span(&shadow.far_end, 1), frame).grown(radius_ + shadow.far_radius));
    }
    return box_from(frame, box);
  }

  Body body_;
  Vector<Shadow>
      inner_shadows_;  ///< There is one for each terminal node, as with the body's pieces.
  double radius_;
  Index terminal_size_;
};

}  // namespace

Body build_shadows(View<Vec3> points, double radius, Vec3 viewpoint, double range) {
  if (points.empty()) return {};
  Vector<Shadow> shadows;
  shadows.reserve(points.size());
  for (const Vec3& point : points) shadows.push_back(shadow_of(point, radius, viewpoint, range));
  return ShadowTreeBuilder(size_of(shadows), radius).build(shadows);
}

}  // namespace clearway::detail
