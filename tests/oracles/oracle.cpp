#include "oracles/oracle.hpp"

#include <fcl/narrowphase/distance.h>

#include <map>
#include <numbers>
#include <numeric>
#include <set>

#include "oracles/depth_camera.hpp"
#include "oracles/fcl_mesh.hpp"
#include "oracles/tessellation.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

constexpr int circle_sides = 128;
constexpr double speck = 1e-7;

/// Spheres and capsules are a speck of a triangle, or a needle, with a radius.
std::pair<Mesh, double> skeleton_of(const Shape& shape) {
  const auto needle = [](double length) {
    return Mesh{{{0, 0, -length / 2}, {0, 0, length / 2}, {speck, 0, 0}}, {{0, 1, 2}}};
  };
  if (const auto* sphere = std::get_if<Sphere>(&shape))
    return {needle(speck), sphere->radius - speck};
  if (const auto* capsule = std::get_if<Capsule>(&shape))
    return {needle(capsule->length), capsule->radius - speck};
  return {tessellate(shape, circle_sides), 0};
}

double error_of(const std::vector<Part>& parts) {
  double radius = 0;
  for (const Part& part : parts) {
    if (const auto* cylinder = std::get_if<Cylinder>(&part.shape))
      radius = std::max(radius, cylinder->radius);
    if (const auto* cone = std::get_if<Cone>(&part.shape)) radius = std::max(radius, cone->radius);
  }
  return radius * (1 - std::cos(std::numbers::pi / circle_sides)) + 2 * speck;
}

/// A bound on the speed along a Bezier curve.
double top_speed(std::span<const Vector3d> points) {
  double speed = 1e-12;
  for (std::size_t i = 1; i < points.size(); ++i) {
    speed = std::max(speed,
                     (points[i] - points[i - 1]).norm() * static_cast<double>(points.size() - 1));
  }
  return speed;
}

/// The angles as the x of a curve.
std::vector<Vector3d> angle_curve(const TrajectoryPiece& piece) {
  std::vector<Vector3d> points;
  points.reserve(piece.angles.size());
  for (const double angle : piece.angles) points.emplace_back(angle, 0, 0);
  return points;
}

}  // namespace

struct Oracle::Solid {
  Solid(const Part& part, const Eigen::Isometry3d& frame) {
    if (const auto* given = std::get_if<DepthImage>(&part.shape)) {
      constexpr double beyond_any_test = 20;
      image = *given;
      into_image = (frame * pose_of(part)).inverse();
      mesh = surface_of(*given, beyond_any_test);
    } else {
      std::tie(mesh, radius) = skeleton_of(part.shape);
      find_shells();
    }
    mesh = transformed(mesh, frame * pose_of(part));
    model = to_fcl(mesh);
    for (const Vector3d& vertex : mesh.vertices) box.extend(vertex);
  }

  void find_shells() {
    std::map<std::array<double, 3>, std::uint32_t> first_at;
    std::vector<std::uint32_t> group(mesh.vertices.size());
    std::iota(group.begin(), group.end(), 0);
    const auto root = [&](std::uint32_t v) {
      while (group[v] != v) v = group[v] = group[group[v]];
      return v;
    };
    std::set<std::array<std::uint32_t, 3>> faces;
    std::map<std::pair<std::uint32_t, std::uint32_t>, int> edge_uses;
    std::vector<std::array<std::uint32_t, 3>> distinct;
    for (auto t : mesh.triangles) {
      for (std::uint32_t& v : t) {
        v = first_at.insert({{mesh.vertices[v].x(), mesh.vertices[v].y(), mesh.vertices[v].z()}, v})
                .first->second;
      }
      auto key = t;
      std::ranges::sort(key);
      if (!faces.insert(key).second) continue;
      distinct.push_back(t);
      for (int i = 0; i < 3; ++i) {
        ++edge_uses[std::minmax(t[i], t[(i + 1) % 3])];
        const std::uint32_t joined = root(t[0]);
        group[root(t[i])] = joined;
      }
    }
    std::set<std::uint32_t> open;
    for (const auto& [edge, uses] : edge_uses) {
      if (uses % 2 != 0) open.insert(root(edge.first));
    }
    for (const auto& t : distinct) {
      one_vertex_a_shell.insert(root(t[0]));
      if (!open.contains(root(t[0]))) closed_triangles.push_back(t);
    }
  }

  bool holds(const Vector3d& point) const {
    if (image) return is_behind(*image, into_image * point);
    if (!box.contains(point)) return false;
    double angle = 0;
    for (const auto& t : closed_triangles) {
      angle += solid_angle(mesh.vertices[t[0]] - point, mesh.vertices[t[1]] - point,
                           mesh.vertices[t[2]] - point);
    }
    return std::abs(angle) > 2 * std::numbers::pi;
  }

  bool holds_any_of(const Solid& other, const Eigen::Isometry3d& placement) const {
    return std::ranges::any_of(other.one_vertex_a_shell, [&](std::uint32_t v) {
      return holds(placement * other.mesh.vertices[v]);
    });
  }

  Mesh mesh;
  double radius = 0;
  std::optional<DepthImage> image;
  Eigen::Isometry3d into_image;
  std::shared_ptr<FclMesh> model;
  Eigen::AlignedBox3d box;
  std::set<std::uint32_t> one_vertex_a_shell;
  std::vector<std::array<std::uint32_t, 3>> closed_triangles;
};

Vector3d curve_point(std::span<const Vector3d> points, double t) {
  const auto degree = static_cast<int>(points.size()) - 1;
  Vector3d sum = points[0];
  double binomial = degree;
  for (int i = 1; i <= degree; ++i) {
    sum += binomial * std::pow(t, i) * std::pow(1 - t, degree - i) * (points[i] - points[0]);
    binomial *= static_cast<double>(degree - i) / (i + 1);
  }
  return sum;
}

GripperPose pose_along(const TrajectoryPiece& piece, double t) {
  return {curve_point(piece.control_points, t),
          Eigen::AngleAxisd(curve_point(angle_curve(piece), t).x(), piece.axis.normalized()) *
              Eigen::Quaterniond(piece.orientation.normalized())};
}

Oracle::Oracle(const Scene& scene)
    : origin_(scene.bounds.min),
      orientation_(scene.orientation.normalized()),
      clearance_(scene.clearance),
      error_(error_of(scene.gripper) + error_of(scene.obstacles)) {
  for (const Part& part : scene.gripper) {
    gripper_.push_back(
        std::make_shared<Solid>(part, Eigen::Isometry3d(scene.orientation.normalized())));
    for (const Vector3d& vertex : gripper_.back()->mesh.vertices)
      radius_ = std::max(radius_, vertex.norm());
  }
  for (const Part& part : scene.obstacles) {
    obstacles_.push_back(
        std::make_shared<Solid>(part, Eigen::Isometry3d(Eigen::Translation3d(-origin_))));
  }
}

Eigen::Isometry3d Oracle::placement_of(const GripperPose& pose) const {
  return Eigen::Translation3d(pose.position - origin_) *
         (Eigen::Quaterniond(pose.orientation.normalized()) * orientation_.conjugate());
}

double Oracle::distance(const Vector3d& position) const {
  return distance(Eigen::Isometry3d(Eigen::Translation3d(position - origin_)));
}

double Oracle::distance(const Vector3d& position, std::size_t gripper_part,
                        std::size_t obstacle) const {
  return distance(Eigen::Isometry3d(Eigen::Translation3d(position - origin_)), gripper_part,
                  obstacle);
}

double Oracle::distance(const GripperPose& pose) const { return distance(placement_of(pose)); }

double Oracle::distance(const GripperPose& pose, std::size_t gripper_part,
                        std::size_t obstacle) const {
  return distance(placement_of(pose), gripper_part, obstacle);
}

double Oracle::distance(const Eigen::Isometry3d& placement, std::size_t gripper_part,
                        std::size_t obstacle) const {
  const Solid& a = *gripper_.at(gripper_part);
  const Solid& b = *obstacles_.at(obstacle);
  if (b.holds_any_of(a, placement) || a.holds_any_of(b, placement.inverse())) return 0;
  fcl::DistanceResultd result;
  fcl::distance(a.model.get(), placement, b.model.get(), Eigen::Isometry3d::Identity(),
                fcl::DistanceRequestd(), result);
  return std::max(result.min_distance - a.radius - b.radius, 0.0);
}

double Oracle::distance(const Eigen::Isometry3d& placement) const {
  std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
  for (std::size_t g = 0; g < gripper_.size(); ++g) {
    const Eigen::AlignedBox3d box = gripper_[g]->box.transformed(placement);
    for (std::size_t o = 0; o < obstacles_.size(); ++o) {
      pairs.emplace_back(
          box.exteriorDistance(obstacles_[o]->box) - gripper_[g]->radius - obstacles_[o]->radius, g,
          o);
    }
  }
  std::ranges::sort(pairs);
  double least = INFINITY;
  for (const auto& [at_least, g, o] : pairs) {
    if (at_least >= least || least == 0) break;
    least = std::min(least, distance(placement, g, o));
  }
  return least;
}

double Oracle::first_contact(std::span<const Vector3d> points, double end) const {
  return advance([&](double t) { return distance(curve_point(points, t)); }, top_speed(points),
                 end);
}

double Oracle::first_contact(const TrajectoryPiece& piece, double end) const {
  return advance([&](double t) { return distance(pose_along(piece, t)); },
                 top_speed(piece.control_points) + radius_ * top_speed(angle_curve(piece)), end);
}

double Oracle::advance(const std::function<double(double)>& distance_at, double speed,
                       double end) const {
  double t = 0;
  while (t < end) {
    const double room = distance_at(t) - clearance_;
    if (room <= 0) return t;
    t += std::max(room, 2e-5) / speed;
  }
  return INFINITY;
}

}  // namespace clearway::testing
