#include "tools/solids/round_shapes.hpp"

#include <numbers>

#include "body/support_point.hpp"
#include "clearway/solids.hpp"
#include "math/eigen.hpp"
#include "math/hull.hpp"
#include "scene/validation.hpp"
#include "tools/exact/grid_mesh.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace detail {
namespace {

constexpr double round_vertex_limit = 20000;

int vertex_count(double wanted, double radius, double tolerance) {
  if (!(wanted <= round_vertex_limit))
    throw Error("a radius of " + to_text(radius) + " within " + to_text(tolerance) +
                " takes over " + to_text(round_vertex_limit) +
                " vertices; allow a larger tolerance");
  return static_cast<int>(std::ceil(wanted));
}

Vector<Vec3> moved(Vector<Vec3> points, Vec3 shift) {
  for (Vec3& point : points) point = point + shift;
  return points;
}

struct ConvexSets {
  double tolerance;

  using Sets = Vector<Vector<Vec3>>;
  static Sets both_ends(const Vector<Vec3>& bottom, const Vector<Vec3>& top, double length) {
    Vector<Vec3> points = moved(bottom, {0, 0, -length / 2});
    append(points, moved(top, {0, 0, length / 2}));
    return {points};
  }

  Sets operator()(const Mesh& /*mesh*/) const { return {}; }
  Sets operator()(const Box& box) const {
    return {corners_of({Vec3{}, world_frame(), from_eigen(box.size) * 0.5})};
  }
  Sets operator()(const Sphere& sphere) const { return {ball_points(sphere.radius, tolerance)}; }
  /// What holds a ball also holds it once both are squeezed.
  Sets operator()(const Ellipsoid& ellipsoid) const {
    const Vec3 radii = from_eigen(ellipsoid.radii);
    Vector<Vec3> points = ball_points(largest(radii), tolerance);
    for (Vec3& point : points) point = scaled(point, radii) * (1 / largest(radii));
    return {points};
  }
  Sets operator()(const Capsule& capsule) const {
    const Vector<Vec3> ball = ball_points(capsule.radius, tolerance);
    return both_ends(ball, ball, capsule.length);
  }
  Sets operator()(const Cylinder& cylinder) const {
    const Vector<Vec3> rim = circle_points(cylinder.radius, tolerance);
    return both_ends(rim, rim, cylinder.length);
  }
  Sets operator()(const Cone& cone) const {
    return both_ends(circle_points(cone.radius, tolerance), {Vec3{}}, cone.length);
  }
  Sets operator()(const DepthImage& /*image*/) const {
    throw Error("a depth image is no solid, since what it hides has no end");
  }
  Sets operator()(const PointCloud& cloud) const {
    const Vector<Vec3> ball = ball_points(cloud.radius, tolerance);
    Sets sets;
    for (const Eigen::Vector3d& point : cloud.points) {
      if (point.allFinite()) sets.push_back(moved(ball, from_eigen(point)));
    }
    return sets;
  }
};

}  // namespace

void validate_offset(double distance, double tolerance) {
  if (!std::isfinite(distance)) throw Error("the distance must be finite");
  if (!(tolerance > 0 && std::isfinite(tolerance)))
    throw Error("the tolerance must be positive, not " + to_text(tolerance));
}

Vector<Vec3> circle_points(double radius, double tolerance) {
  const double pi = std::numbers::pi;
  const int sides =
      4 * vertex_count(greater(pi / std::acos(radius / (radius + tolerance)) / 4, 1.0), radius,
                       tolerance);
  Vector<Vec3> points;
  for (int i = 0; i < sides; ++i) {
    const double angle = pi * (2 * i + 1) / sides;
    points.push_back(Vec3{std::cos(angle), std::sin(angle), 0} * (radius / std::cos(pi / sides)));
  }
  return points;
}

Vector<Vec3> ball_points(double radius, double tolerance) {
  if (radius == 0) return {Vec3{}};
  // A Fibonacci spiral of n points on the unit sphere leaves no face more than about 3.7 / n
  // inside.
  for (double wanted = greater(3.7 * (1 + radius / tolerance), 12.0);; wanted *= 1.05) {
    Vector<Vec3> points = spiral_directions(vertex_count(wanted, radius, tolerance));
    double inner = 1;
    const Hull hull = convex_hull(points).value();
    for (const HullFace& face : hull.faces) inner = lesser(inner, face.offset);
    if (radius / inner > radius + tolerance) continue;
    for (Vec3& point : points) point = point * (radius / inner);
    return points;
  }
}

Vector<Vector<Vec3>> convex_sets_of(const Shape& shape, double tolerance) {
  return std::visit(ConvexSets{tolerance}, shape);
}

}  // namespace detail

Mesh to_mesh(const Shape& shape, double tolerance) {
  detail::validate(shape);
  detail::validate_offset(0, tolerance);
  if (const Mesh* mesh = std::get_if<Mesh>(&shape)) return *mesh;
  Mesh mesh;
  for (const std::vector<detail::Vec3>& points : detail::convex_sets_of(shape, tolerance)) {
    const detail::Aabb box = bounding_box(points);
    const detail::Grid grid(largest(box.size()));
    const detail::GridMesh hull = detail::snapped_hull(points, grid, box.centre());
    const auto first = detail::size_of(mesh.vertices);
    for (const detail::Vec3& point : points) mesh.vertices.push_back(to_eigen(point));
    for (const auto* triangles : {&hull.closed, &hull.open}) {
      for (const auto& [a, b, c] : *triangles)
        mesh.triangles.push_back({first + a, first + b, first + c});
    }
  }
  return mesh;
}

}  // namespace clearway
