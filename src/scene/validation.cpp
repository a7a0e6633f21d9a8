#include "scene/validation.hpp"

#include "math/eigen.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

void require_between(const std::string& what, double value, double least) {
  if (value >= least && value <= coordinate_limit) return;
  throw Error(what + " must be between " + to_text(least) + " and " + to_text(coordinate_limit) +
              " m, not " + to_text(value));
}

void require_positive(const std::string& what, double value) {
  if (!(value > 0)) throw Error(what + " must be positive, not " + to_text(value));
  require_between(what, value, 0);
}

struct ShapeValidator {
  void operator()(const Box& box) const {
    for (const double size : box.size) require_positive("a box's size", size);
  }
  void operator()(const Sphere& sphere) const { require_positive("the radius", sphere.radius); }
  void operator()(const Ellipsoid& ellipsoid) const {
    for (const double radius : ellipsoid.radii) require_positive("an ellipsoid's radius", radius);
  }
  void operator()(const Capsule& capsule) const {
    require_positive("the radius", capsule.radius);
    require_between("the length", capsule.length, 0);
  }
  template <class CylinderOrCone>
  void operator()(const CylinderOrCone& shape) const {
    require_positive("the radius", shape.radius);
    require_positive("the length", shape.length);
  }
  void operator()(const PointCloud& cloud) const {
    require_between("the radius", cloud.radius, 0);
    if (cloud.points.size() > point_limit)
      throw Error("a cloud has at most " + std::to_string(point_limit) + " points");
    for (const Eigen::Vector3d& point : cloud.points) {
      if (point.allFinite()) validate_position(point);
    }
    if (!cloud.viewpoint) return;
    validate_position(*cloud.viewpoint);
    for (const Eigen::Vector3d& point : cloud.points) {
      if ((point - *cloud.viewpoint).norm() <= 1.001 * cloud.radius + 1e-9)
        throw Error("the viewpoint lies in the ball around the point " +
                    position_text(from_eigen(point)) +
                    ", which would hide everything; cameras give such points where they saw "
                    "nothing, so remove them");
    }
  }
  void operator()(const Mesh& mesh) const {
    require_between("a mesh's margin", mesh.margin, 0);
    if (mesh.is_surface && mesh.is_filled)
      throw Error("a mesh cannot be both a surface and filled");
    if (mesh.triangles.empty()) throw Error("the mesh has no triangles");
    for (const Eigen::Vector3d& vertex : mesh.vertices) validate_position(vertex);
    for (const auto& triangle : mesh.triangles) {
      for (const std::uint32_t corner : triangle) {
        if (corner < mesh.vertices.size()) continue;
        throw Error("a triangle names vertex " + std::to_string(corner) + " of " +
                    std::to_string(mesh.vertices.size()));
      }
    }
  }
};

void validate_parts(const std::vector<Part>& parts, const std::string& role) {
  for (std::size_t i = 0; i < parts.size(); ++i)
    validate(parts[i].shape, parts[i].position, parts[i].orientation,
             role + " " + (parts[i].name.empty() ? std::to_string(i) : in_quotes(parts[i].name)));
}

}  // namespace

void validate(const Shape& shape) { std::visit(ShapeValidator{}, shape); }

void validate_for_gripper(const Shape& shape, const std::string& name) {
  const PointCloud* cloud = std::get_if<PointCloud>(&shape);
  if (cloud != nullptr && cloud->viewpoint)
    throw Error("gripper part " + in_quotes(name) +
                ": only an obstacle may have a viewpoint, since what a cloud hides has no end");
}

std::string position_text(Vec3 position) {
  const auto rounded = [](double metres) { return to_text(std::round(metres * 1e4) / 1e4 + 0.0); };
  return "[" + rounded(position.x) + ", " + rounded(position.y) + ", " + rounded(position.z) + "]";
}

void validate(const Eigen::Quaterniond& orientation) {
  // Wide enough for two rounded digits, narrow enough to catch Euler angles and typing slips.
  if (std::abs(orientation.norm() - 1) <= 0.02) return;
  throw Error("an orientation must be a unit quaternion [x, y, z, w], but its length is " +
              to_text(orientation.norm()));
}

void validate(const Shape& shape, const Eigen::Vector3d& position,
              const Eigen::Quaterniond& orientation, const std::string& title) {
  try {
    validate(shape);
    validate_position(position);
    validate(orientation);
  } catch (const Error& error) {
    throw Error(title + ": " + error.what());
  }
}

void validate(const Bounds& bounds) {
  validate_position(bounds.min);
  validate_position(bounds.max);
  for (int axis = 0; axis < 3; ++axis) {
    if (bounds.min[axis] <= bounds.max[axis]) continue;
    throw Error("the bounds' min exceeds their max in " + std::string(1, "xyz"[axis]));
  }
  if (bounds.min == bounds.max) throw Error("the bounds are a single point");
}

void validate_position(const Eigen::Vector3d& position) {
  for (const double x : position) {
    if (!(std::abs(x) <= coordinate_limit)) require_between("a coordinate", x, -coordinate_limit);
  }
}

void validate_clearance(double clearance) { require_between("the clearance", clearance, 0); }

void validate_tolerance(double tolerance) {
  require_between("the tolerance", tolerance, least_tolerance);
}

void validate(const Turn& turn) {
  if (turn.kind != Turn::Kind::none && turn.kind != Turn::Kind::axis &&
      turn.kind != Turn::Kind::free)
    throw Error("the turn is of an unknown kind");
  if (!std::isnormal(turn.axis.squaredNorm()))
    throw Error("the turn's axis must be finite and not zero");
  for (const double stop : {-turn.min, turn.max}) {
    if (stop != infinity && !(std::fabs(stop) <= largest_angle))
      throw Error("the turn's min and max must be within " + to_text(largest_angle) + " rad of 0");
  }
  if (turn.min > turn.max) throw Error("the turn's min exceeds its max");
}

void validate(const Scene& scene) {
  if (scene.gripper.empty()) throw Error("the gripper has no parts");
  validate_parts(scene.gripper, "gripper part");
  validate_parts(scene.obstacles, "obstacle");
  validate(scene.orientation);
  validate(scene.turn);
  validate(scene.bounds);
  validate_clearance(scene.clearance);
  validate_tolerance(scene.tolerance);
}

void validate_around_robot(const Scene& scene) {
  const auto refuse_if = [](bool is_set, const std::string& key) {
    if (is_set)
      throw Error("a robot's scene has no " + in_quotes(key) + ", since its joints place the tool");
  };
  refuse_if(!scene.bounds.min.isZero(0) || !scene.bounds.max.isZero(0), "bounds");
  refuse_if(!scene.orientation.vec().isZero(0), "orientation");
  refuse_if(scene.turn.kind != Turn::Kind::none, "turn");
  validate_parts(scene.gripper, "gripper part");
  validate_parts(scene.obstacles, "obstacle");
  validate_clearance(scene.clearance);
  validate_tolerance(scene.tolerance);
}

}  // namespace clearway::detail
