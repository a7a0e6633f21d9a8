#include "tools/surfaces/tangency.hpp"

#include <algorithm>
#include <map>

#include "curves/plane_curve.hpp"
#include "math/box_tree.hpp"
#include "util/disjoint_sets.hpp"

namespace clearway::detail {
namespace {

Junction slid(const SurfacePair& pair, const Junction& from, Vec3 move) {
  return pair.facing(from, from.samples[0].point + move, Ground::span);
}

/// The height of the first surface over the second, to the second order, in its principal
/// directions.
struct GapShape {
  GapShape(const SurfacePair& pair, const Junction& junction, double step)
      : height(dot(junction.samples[0].point - junction.samples[1].point,
                   junction.samples[1].normal)) {
    const Frame frame = frame_around(junction.samples[0].normal);
    const auto slope_of = [&](const Junction& at) {
      const Vec3 slope = at.samples[1].normal -
                         at.samples[0].normal * dot(at.samples[0].normal, at.samples[1].normal);
      return Vec2{dot(slope, frame[0]), dot(slope, frame[1])};
    };
    const Vec2 slope = slope_of(junction);
    const Vec2 x = (slope_of(slid(pair, junction, frame[0] * step)) - slope) * (1 / step);
    const Vec2 y = (slope_of(slid(pair, junction, frame[1] * step)) - slope) * (1 / step);
    const double mean = (x.x + y.y) / 2;
    const double spread = std::copysign(std::hypot((x.x - y.y) / 2, (x.y + y.x) / 2), mean);
    const Vec2 major =
        direction_at(std::atan2(x.y + y.x, x.x - y.y) / 2 + (spread < 0 ? full_turn / 4 : 0));
    bends = {mean + spread, mean - spread};
    slopes = {dot(slope, major), cross(major, slope)};
    axes = {frame[0] * major.x + frame[1] * major.y, frame[1] * major.x - frame[0] * major.y};
  }

  bool is_valley() const { return std::fabs(bends[1]) < 1e-3 * std::fabs(bends[0]); }
  /// To where it is level, or in a valley, to its floor.
  Vec3 way_to_level() const {
    return axes[0] * (-slopes[0] / bends[0]) + axes[1] * (is_valley() ? 0 : -slopes[1] / bends[1]);
  }

  double height;
  std::array<double, 2> bends{};  ///< The stronger first.
  std::array<double, 2> slopes{};
  std::array<Vec3, 2> axes{};
};

Junction middles_of(const SurfacePair& pair, const QuadNode& a, const QuadNode& b) {
  const Junction middles = pair.at({a.site_at(0.5, 0.5), b.site_at(0.5, 0.5)});
  const Vec3 target = middles.samples[a.size() < b.size() ? 0 : 1].point;
  return pair.facing(middles, target, Ground::span);
}

}  // namespace

bool find_overlap(const SurfacePair& pair, const QuadNode& a, const QuadNode& b,
                  Vector<Touch>& samples) {
  const double angle_limit = greater(4 * least_crossing_sine, 0.02 * (a.cone + b.cone));
  const QuadNode& smaller = a.size() <= b.size() ? a : b;
  const int side = &smaller == &a ? 0 : 1;
  const SurfaceModel& other = pair.surfaces[1 - side];
  const Junction middle = middles_of(pair, a, b);
  std::optional<Junction> shared;
  for (int i = 0; i < 9; ++i) {
    const Site site =
        smaller.site_at(std::array{0.5, 0.03, 0.97}[i % 3], std::array{0.5, 0.03, 0.97}[i / 3]);
    Junction junction = middle;
    junction.set(side, {site, pair.surfaces[side].sample(site)});
    const Vec3 target = junction.samples[side].point;
    junction.set(1 - side, foot_on(other, middle.foot(1 - side), target, Ground::span));
    if (!(junction.gap() <= pair.tolerance && norm(junction.heading()) <= angle_limit))
      return false;
    if (shared || other.is_beyond_edge(junction.sites[1 - side])) continue;
    junction.set(1 - side, foot_on(other, junction.foot(1 - side), target, Ground::patch));
    if (junction.gap() <= pair.tolerance) shared = junction;
  }
  // Any two surfaces that touch are as one within a node that is small enough.
  if (!pair.coincide_around(shared.value_or(middle))) return false;
  if (shared) samples.push_back({*shared, 2.2 * smaller.size()});
  return true;
}

void examine_near_tangency(const SurfacePair& pair, const QuadNode& a, const QuadNode& b,
                           TangentSeeds& seeds) {
  const double size = lesser(a.size(), b.size());
  const Junction middle = middles_of(pair, a, b);
  seeds.crossings.push_back(middle);
  Junction level = middle;
  GapShape shape(pair, level, 1e-4 * size);
  for (int step = 0; step < 30; ++step) {
    const Vec3 move = shape.way_to_level();
    if (!(norm(level.point() + move - middle.point()) <= 3 * size)) return;
    if (norm(move) <= 1e-7 * size) break;
    level = slid(pair, level, move);
    shape = GapShape(pair, level, 1e-4 * size);
  }
  const Junction inside = pair.facing(level, level.samples[0].point, Ground::patch);
  if (shape.is_valley() && inside.gap() <= pair.tolerance)
    seeds.valleys.push_back({inside, shape.axes[1]});
  const bool is_exact = std::fabs(shape.height) <= 100 * pair.noise;
  bool crosses = false;
  for (int axis = 0; axis < (shape.is_valley() ? 1 : 2) && !is_exact; ++axis) {
    const double width = std::sqrt(-2 * shape.height / shape.bends[axis]);
    if (!(width > 0)) continue;
    crosses = true;
    for (const double sign : {1.0, -1.0})
      seeds.crossings.push_back(
          slid(pair, level, shape.axes[axis] * (sign * lesser(width, 3 * size))));
  }
  if (!crosses && inside.gap() <= pair.tolerance)
    seeds.points.push_back({inside, shape.is_valley() ? 3 * size : size / 16});
}

Vector<Vector<Touch>> clusters_of(const Vector<Touch>& touches) {
  Vector<Aabb> boxes;
  for (const Touch& touch : touches)
    boxes.push_back({touch.junction.point(), touch.junction.point()});
  const Vector<BoxNode> tree = build_box_tree(boxes);
  DisjointSets sets(size_of(touches));
  for (Index i = 0; i < touches.size(); ++i) {
    any_leaf(tree, boxes[i].grown(touches[i].reach), [&](const BoxNode& leaf) {
      sets.join(i, leaf.item);
      return false;
    });
  }
  std::map<Index, Vector<Touch>> groups;
  for (Index i = 0; i < touches.size(); ++i) groups[sets.root(i)].push_back(touches[i]);
  Vector<Vector<Touch>> clusters;
  for (auto& [root, members] : groups) clusters.push_back(std::move(members));
  return clusters;
}

}  // namespace clearway::detail
