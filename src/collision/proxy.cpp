#include "collision/proxy.hpp"

#include <algorithm>

#include "body/bvh_item.hpp"
#include "collision/gjk.hpp"
#include "math/hull.hpp"

namespace clearway::detail {
namespace {

/// A point of a body, and the convex piece that has it.
struct Extreme {
  Vec3 point{};
  Index item = no_index;
  double height = -infinity;
};

Extreme extreme_of(const BodyView& body, Index item, Vec3 direction) {
  const BvhItem own(body, item);
  const Vec3 point = own.support_point(direction) + direction * own.rounding();
  return {point, item, dot(point, direction)};
}

/// Raises `best` to the farthest point below a node along a unit vector.
void find_extreme(const BodyView& body, Index index, Vec3 direction, Extreme& best) {
  const BvhNode& node = body.nodes[index];
  const auto offer = [&](Index item) {
    if (const Extreme found = extreme_of(body, item, direction); found.height > best.height)
      best = found;
  };
  if (node.is_leaf()) {
    offer(index);
  } else if (node.is_cluster()) {
    for (Index lane = 0; lane < node.piece_count; ++lane) offer(member_of(index, lane));
  } else {
    const auto bounded = [&](Index child) {
      return std::pair(dot(support_point(body.nodes[child].box, direction), direction), child);
    };
    const auto [low, high] = std::minmax({bounded(index + 1), bounded(node.second_child)});
    for (const auto& [bound, child] : {high, low}) {
      if (bound > best.height) find_extreme(body, child, direction, best);
    }
  }
}

/// The moving body in a frame where its box is a cube, so that its thin sides get their share of
/// corners.
class CubedBody {
 public:
  explicit CubedBody(const BodyView& moving)
      : moving_(moving),
        box_(moving.nodes[0].box),
        half_(upper(box_.half, splat(1e-3 * largest(box_.half) + 1e-9))),
        shrink_{1 / half_.x, 1 / half_.y, 1 / half_.z} {}

  /// The box's, but never zero.
  Vec3 half() const { return half_; }

  Vec3 cubed(Vec3 point) const { return scaled(axes().undo(point - box_.centre), shrink_); }
  /// The unit normal of a plane that has this normal in the cube.
  Vec3 true_normal(Vec3 normal) const { return normalized(axes()(scaled(normal, shrink_))); }

  Extreme extreme(Vec3 normal) const {
    Extreme best;
    find_extreme(moving_, 0, true_normal(normal), best);
    return best;
  }

  /// How many times as large about `middle` a hull must be to hold the moving body. The cones from
  /// there over its triangles fill all space, and each is cut off beyond the moving body.
  double growth_for(const Hull& hull, View<Vec3> points, Vec3 middle) const {
    double growth = 1;
    for (const HullFace& face : hull.faces) {
      double height = infinity;
      for (const Index corner : face.corners)
        height = lesser(height, dot(points[corner] - middle, face.normal));
      if (!(height > 1e-6)) return infinity;
      const double needed = dot(cubed(extreme(face.normal).point) - middle, face.normal);
      growth = greater(growth, needed / height);
    }
    return growth;
  }

 private:
  Rotation axes() const { return {box_.axes}; }

  const BodyView& moving_;
  const OrientedBox& box_;
  Vec3 half_;
  Vec3 shrink_;
};

void set_point(PointLanes& lanes, Index lane, Vec3 point) {
  for (int axis = 0; axis < 3; ++axis) lanes[axis][lane] = static_cast<float>(point[axis]);
}

/// Each chord starts at the extreme that is farthest from the ends of all before it, and crosses
/// that extreme's piece.
void set_chords(const BodyView& moving, View<Extreme> extremes, Proxy& proxy) {
  const Vec3 centre = moving.nodes[0].box.centre;
  Vector<double> gaps;
  for (const Extreme& extreme : extremes) gaps.push_back(norm(extreme.point - centre));
  for (Index lane = 0; lane < block_width; ++lane) {
    const Extreme& first = extremes[std::ranges::max_element(gaps) - gaps.begin()];
    const Vec3 across = first_direction(first.point, BvhItem(moving, first.item).centre());
    const Vec3 last = extreme_of(moving, first.item, normalized(across)).point;
    set_point(proxy.middles, lane, proxy.axes.undo(lerp(first.point, last, 0.5) - centre));
    set_point(proxy.legs, lane, proxy.axes.undo(last - first.point) * 0.5);
    for (std::size_t i = 0; i < extremes.size(); ++i)
      gaps[i] = std::min(
          {gaps[i], norm(extremes[i].point - first.point), norm(extremes[i].point - last)});
  }
}

/// The corners are in the frame of the cube. Its own serve a moving body
/// that is flat, or that has no hull much smaller.
Vector<Vec3> outer_corners(const CubedBody& cubed, View<Extreme> extremes) {
  constexpr Index corner_count = 2 * block_width;
  Vector<Vec3> cube = corners_of({Vec3{}, world_frame(), splat(1)});

  Vector<Vec3> points;
  for (const Extreme& extreme : extremes) points.push_back(cubed.cubed(extreme.point));
  const std::optional<Hull> coarse = coarse_hull(points, 1e-3, corner_count);
  // A hull that Qhull left unfinished may not be convex.
  std::optional<Hull> hull = coarse ? convex_hull(coarse->vertices) : std::nullopt;
  if (!hull || hull->vertices.size() > corner_count) return cube;
  Vec3 middle{};
  for (const Vec3& vertex : hull->vertices) middle = middle + vertex;
  middle = middle * (1.0 / size_of(hull->vertices));
  const double growth = cubed.growth_for(*hull, coarse->vertices, middle);
  if (!(growth < 1.5)) return cube;
  for (Vec3& vertex : hull->vertices) vertex = lerp(middle, vertex, growth);
  return hull->vertices;
}

}  // namespace

Proxy proxy_of(const BodyView& moving, const BodyView& fixed) {
  constexpr int direction_count = 200;
  const OrientedBox& box = moving.nodes[0].box;
  const CubedBody cubed(moving);
  Vector<Extreme> extremes;
  for (const Vec3& normal : spiral_directions(direction_count))
    extremes.push_back(cubed.extreme(normal));
  const Vector<Vec3> corners = outer_corners(cubed, extremes);

  Proxy proxy{};
  proxy.centre = box.centre;
  proxy.axes = {box.axes};
  proxy.half = to_float(box.half);
  for (Index i = 0; i < 2 * block_width; ++i) {
    const Vec3 corner = scaled(corners[i % corners.size()], cubed.half());
    set_point(proxy.corners[i / block_width], i % block_width, corner);
    proxy.radius = greater(proxy.radius, static_cast<float>(norm(corner)));
  }
  set_chords(moving, extremes, proxy);
  proxy.targets = FilledBoxes(fixed, {}, {});
  return proxy;
}

}  // namespace clearway::detail
