#include "tools/surfaces/quadtree.hpp"

#include <algorithm>

#include "body/box_fit.hpp"
#include "body/support_point.hpp"

namespace clearway::detail {
namespace {

/// Sets the node's headings, and returns a frame with the first of them and their normal.
Frame frame_from_corners(QuadNode& node, Vec3 origin, Vec3 u_end, Vec3 v_end, Vec3 far) {
  const Vec3 u = u_end - origin + far - v_end;
  const Vec3 v = v_end - origin + far - u_end;
  const Vec3 normal = cross(u, v);
  if (!(norm(normal) > 1e-9 * norm(u) * norm(v))) return world_frame();
  node.headings = {normalized(u), normalized(v)};
  const Vec3 second = normalized(cross(normal, u));
  return {node.headings[0], second, cross(node.headings[0], second)};
}

/// The most that tangents along one axis stray toward the other, and along the normal, for each
/// unit that they advance.
struct TangentBound {
  double sideways = 0;
  double rise = 0;
};

/// A tangent is a blend of the differences of neighbouring controls, each less the surface's own
/// point times the difference of their weights. That point is in the box.
TangentBound bound_tangents(const QuadNode& node, int axis) {
  const Net& net = node.net;
  const OrientedBox& box = node.box;
  const Vec3 normal = box.axes[2];
  const double sine = dot(cross(node.headings[0], node.headings[1]), normal);
  const std::array duals{cross(node.headings[1], normal) * (1 / sine),
                         cross(normal, node.headings[0]) * (1 / sine)};
  const auto reach = [&](Vec3 direction) {
    return dot(support_point(box, direction) - box.centre, direction);
  };
  const Vec3 reaches{reach(duals[axis]), reach(duals[1 - axis]), box.half.z};
  TangentBound bound;
  for (int i = 0; i <= net.degrees[0] - (1 - axis); ++i) {
    for (int j = 0; j <= net.degrees[1] - axis; ++j) {
      const Weighted step = net.at(i + 1 - axis, j + axis) - net.at(i, j);
      // Along a pole the surface's point moves no more than the controls do.
      const Vec3 own = net.at(i + 1 - axis, j + axis).point() - net.at(i, j).point();
      if (norm(own) <= 1e-9 * node.size() + 1e-15 * norm(box.centre)) continue;
      const Vec3 tangent = step.moment - box.centre * step.weight;
      const Vec3 doubt = reaches * std::fabs(step.weight);
      const double advance = dot(tangent, duals[axis]) - doubt.x;
      if (!(advance > 0)) return {infinity, infinity};
      bound.sideways =
          greater(bound.sideways, (std::fabs(dot(tangent, duals[1 - axis])) + doubt.y) / advance);
      bound.rise = greater(bound.rise, (std::fabs(dot(tangent, normal)) + doubt.z) / advance);
    }
  }
  return bound;
}

/// An offset's points are its base's, plus normals from the cone.
void add_offset(QuadNode& node, double distance) {
  const double radius = std::fabs(distance);
  if (node.cone >= any_normal) {
    node.box.half = node.box.half + splat(radius);
    return;
  }
  const double drop = (1 - std::cos(node.cone)) / 2;
  node.box.centre = node.box.centre + node.box.axes[2] * (distance * (1 - drop));
  node.box.half = node.box.half + Vec3{std::sin(node.cone), std::sin(node.cone), drop} * radius;
}

}  // namespace

Quadtree::Quadtree(const SurfaceModel& surface) : surface_(surface) {
  build(nodes_.emplace_back(
      QuadNode{{Range{0, surface.span_count(0)}, Range{0, surface.span_count(1)}}}));
}

void Quadtree::build(QuadNode& node) {
  for (int axis = 0; axis < 2; ++axis) {
    node.low[axis] = surface_.breaks(axis)[node.spans[axis].first];
    node.high[axis] = surface_.breaks(axis)[node.spans[axis].end()];
  }
  if (node.is_in_one_span()) {
    if (const Net* net = surface_.net_of({node.spans[0].first, node.spans[1].first}))
      node.net = *net;
    node.net.controls.empty() ? bound_samples(node) : bound_net(node);
    return;
  }
  const int axis = node.spans[0].count >= node.spans[1].count ? 0 : 1;
  const Range all = node.spans[axis];
  node.children = {size_of(nodes_), 2};
  for (const Range half : {Range{all.first, all.count / 2},
                           Range{all.first + all.count / 2, all.count - all.count / 2}})
    nodes_.emplace_back(QuadNode{node.spans}).spans[axis] = half;
  Aabb box;
  for (Index i = node.children.first; i < node.children.end(); ++i) {
    build(nodes_[i]);
    box.add(extent(nodes_[i].box, world_frame()));
  }
  node.box = box_from(world_frame(), box);
}

void Quadtree::bound_net(QuadNode& node) const {
  const Net& net = node.net;
  const auto [p, q] = net.degrees;
  const Frame frame = frame_from_corners(node, net.at(0, 0).point(), net.at(p, 0).point(),
                                         net.at(0, q).point(), net.at(p, q).point());
  Aabb box;
  for (const Weighted& control : net.controls) box.add(extent(std::array{control.point()}, frame));
  node.box = box_from(frame, box);
  if (norm(node.headings[0]) > 0) {
    const TangentBound u = bound_tangents(node, 0);
    const TangentBound v = bound_tangents(node, 1);
    // The slopes of the tangent plane along the two headings solve two equations in these.
    if (const double divisor = 1 - u.sideways * v.sideways; divisor > 0) {
      const double first = (u.rise + u.sideways * v.rise) / divisor;
      const double second = (v.rise + v.sideways * u.rise) / divisor;
      const double cosine = std::fabs(dot(node.headings[0], node.headings[1]));
      node.cone = std::atan(std::sqrt(
          (first * first + second * second + 2 * first * second * cosine) / (1 - cosine * cosine)));
      node.skew = std::atan(greater(u.sideways + u.rise, v.sideways + v.rise));
    }
  }
  if (surface_.offset() != 0) add_offset(node, surface_.offset() * surface_.facing());
}

void Quadtree::bound_samples(QuadNode& node) const {
  constexpr int side = 3;
  std::array<SurfaceSample, std::size_t{side} * side> samples;
  for (int i = 0; i < side * side; ++i)
    samples[i] = surface_.sample(node.site_at(
        0.5 * (i / side % side), 0.5 * (i % side)));  // NOLINT(bugprone-integer-division)
  const Frame frame = frame_from_corners(node, samples[0].point, samples[6].point, samples[2].point,
                                         samples[8].point);
  Aabb box;
  double cone = 0;
  double skew = 0;
  for (int i = 0; i < side * side; ++i) {
    const SurfaceSample& sample = samples[i];
    cone = greater(cone, std::atan2(norm(cross(sample.normal, frame[2])),
                                    std::fabs(dot(sample.normal, frame[2]))));
    // The tangents toward the neighbouring samples, as far as a control net's would reach.
    for (int axis = 0; axis < 2; ++axis) {
      const int place = axis == 0 ? i / side : i % side;
      const Vec3 arm = sample.along[axis] * ((node.high[axis] - node.low[axis]) / 3);
      box.add(extent(std::array{place > 0 ? sample.point - arm : sample.point,
                                place < 2 ? sample.point + arm : sample.point},
                     frame));
      skew = greater(
          skew, std::atan2(norm(cross(arm, node.headings[axis])), dot(arm, node.headings[axis])));
    }
  }
  node.box = box_from(frame, box);
  node.box.half = node.box.half + splat(node.box.half.z / 2 + node.size() * skew * skew / 8);
  if (norm(node.headings[0]) == 0) return;
  node.cone = lesser(1.5 * cone, any_normal);
  node.skew = 1.5 * skew;
}

Range Quadtree::children_of(Index index) {
  QuadNode& parent = nodes_[index];
  if (parent.children.count > 0) return parent.children;
  // A narrow wedge at a pole is only shortened. Else thousands would meet there.
  std::array<int, 2> parts{2, 2};
  for (int i = 0; i < 4 && parent.depth >= 2; ++i) {
    const Vector<double>& breaks = surface_.breaks(i / 2);
    if (surface_.is_pole({i / 2, i % 2 == 1}) &&
        (i % 2 == 1 ? parent.high[i / 2] == breaks.back() : parent.low[i / 2] == breaks.front()))
      parts[1 - i / 2] = 1;
  }
  parent.children = {size_of(nodes_), static_cast<Index>(parts[0] * parts[1])};
  const bool has_net = !parent.net.controls.empty();
  const auto split = [&](const Net& net, int axis) {
    return has_net && parts[axis] == 2 ? net.halves(axis) : std::array<Net, 2>{net};
  };
  const std::array<Net, 2> strips = split(parent.net, 0);
  for (int u = 0; u < parts[0]; ++u) {
    std::array<Net, 2> quarters = split(strips[u], 1);
    for (int v = 0; v < parts[1]; ++v) {
      QuadNode& child = nodes_.emplace_back(
          QuadNode{.spans = parent.spans,
                   .low = parent.site_at(1.0 * u / parts[0], 1.0 * v / parts[1]).uv,
                   .high = parent.site_at((u + 1.0) / parts[0], (v + 1.0) / parts[1]).uv,
                   .net = std::move(quarters[v]),
                   .depth = parent.depth + 1});
      has_net ? bound_net(child) : bound_samples(child);
    }
  }
  return parent.children;
}

std::size_t Quadtree::leaf_count() const {
  return std::ranges::count_if(nodes_,
                               [](const QuadNode& node) { return node.children.count == 0; });
}

bool boxes_are_apart(const OrientedBox& a, const OrientedBox& b, double margin) {
  const auto has_parting_axis = [&](const OrientedBox& box, const OrientedBox& other) {
    for (int i = 2; i >= 0; --i) {
      const Vec3 axis = box.axes[i];
      const double reach = dot(
          absolute({dot(axis, other.axes[0]), dot(axis, other.axes[1]), dot(axis, other.axes[2])}),
          other.half);
      if (std::fabs(dot(other.centre - box.centre, axis)) > box.half[i] + reach + margin)
        return true;
    }
    return false;
  };
  return has_parting_axis(a, b) || has_parting_axis(b, a);
}

}  // namespace clearway::detail
