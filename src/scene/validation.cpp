#include "scene/validation.hpp"

#include <algorithm>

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

template <class ImageOrCloud>
void validate_ignore(const ImageOrCloud& shape) {
  require_between("'ignore_within'", shape.ignore_within, 0);
  if (!std::ranges::all_of(shape.seen_at, [](double x) { return std::isfinite(x); }))
    throw Error("'seen_at' must be finite");
}

void validate_intrinsics(const DepthImage& image) {
  // A line of sight may be nearly square to the axis, and a pixel far finer than any camera's.
  constexpr double steepest_slope = 100;
  constexpr double longest_focal_length = 1e6;
  for (const auto& [name, focal, centre, side] : {std::tuple{"x", image.fx, image.cx, image.width},
                                                  {"y", image.fy, image.cy, image.height}}) {
    if (!(focal > 0 && focal <= longest_focal_length))
      throw Error(std::string("f") + name + " must be positive and at most " +
                  to_text(longest_focal_length) + " pixels, not " + to_text(focal));
    if (!(std::fabs(centre) + static_cast<double>(side) <= steepest_slope * focal))
      throw Error(std::string("f") + name + " = " + to_text(focal) + " and c" + name + " = " +
                  to_text(centre) + " give no view that a camera has; both are in pixels");
  }
}

struct ShapeValidator {
  void operator()(const DepthImage& image) const {
    if (std::min(image.width, image.height) < 1 ||
        std::max(image.width, image.height) > image_side_limit)
      throw Error("a depth image has 1 to " + std::to_string(image_side_limit) +
                  " pixels a side, not " + std::to_string(image.width) + " by " +
                  std::to_string(image.height));
    if (image.depths.size() != image.width * image.height)
      throw Error("a depth image of " + std::to_string(image.width) + " by " +
                  std::to_string(image.height) + " pixels does not have " +
                  std::to_string(image.depths.size()) + " depths");
    validate_intrinsics(image);
    constexpr double least_scale = 1e-9;
    require_between("a depth image's scale", image.scale, least_scale);
    require_between("a depth image's margin", image.margin, 0);
    if (image.missing != DepthImage::Missing::free && image.missing != DepthImage::Missing::blocked)
      throw Error("'missing' must be free or blocked");
    validate_ignore(image);
    const auto is_bad = [most = static_cast<float>(coordinate_limit / image.scale)](float depth) {
      const bool is_finite = std::fabs(depth) <= std::numeric_limits<float>::max();
      return static_cast<int>(is_finite) &
             (static_cast<int>(depth < 0) | static_cast<int>(depth > most));
    };
    int any_bad = 0;
    for (const float depth : image.depths) any_bad |= is_bad(depth);
    if (any_bad == 0) return;
    const std::size_t place = std::ranges::find_if(image.depths, is_bad) - image.depths.begin();
    require_between("the depth at column " + std::to_string(place % image.width) + " of row " +
                        std::to_string(place / image.width),
                    image.depths[place] * image.scale, 0);
  }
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
    validate_ignore(cloud);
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
  if (cloud != nullptr && !cloud->ignore.empty())
    throw Error("gripper part " + in_quotes(name) + ": only an obstacle may have 'ignore'");
  if (std::holds_alternative<DepthImage>(shape))
    throw Error("gripper part " + in_quotes(name) +
                ": only an obstacle may be a depth image, since what it hides has no end");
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
