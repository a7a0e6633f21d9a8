#pragma once

#include <Eigen/Geometry>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "clearway/pose.hpp"

// Lengths are in metres. Primitives are centred on their frame, round ones along its z axis.
namespace clearway {

struct Box {
  /// These are the full lengths of its edges.
  Eigen::Vector3d size = Eigen::Vector3d::Zero();
};

struct Sphere {
  double radius = 0;
};

struct Cylinder {
  double radius = 0;
  double length = 0;
};

struct Capsule {
  double radius = 0;
  /// This is measured between the centres of the two caps.
  double length = 0;
};

struct Cone {
  double radius = 0;
  double length = 0;  ///< The tip is at z = +length / 2.
};

struct Ellipsoid {
  /// These are its semi-axes, along x, y and z.
  Eigen::Vector3d radii = Eigen::Vector3d::Zero();
};

/// A mesh may be any triangle soup. What it encloses, up to cracks of 1 mm, is inside it: see
/// docs/guarantee.md.
struct Mesh {
  std::vector<Eigen::Vector3d> vertices{};
  std::vector<std::array<std::uint32_t, 3>> triangles{};
  /// If the mesh stands for a curved shape, that lies at most this far from it. A space thickens
  /// the mesh by this, and takes twice as much from its tolerance. Sums of solids ignore it.
  double margin = 0;
  bool is_surface = false;  ///< It has no inside, even where it is closed.
  bool is_filled = false;   ///< Holes of any size are closed, and cavities count as inside.
  /// A space does not warn of its open shells. A loader sets this once it has warned of them.
  bool may_be_open = false;
};

/// Returns the convex hull of a mesh's triangles, as a closed mesh. Throws if the mesh is not
/// valid.
Mesh convex_hull_of(const Mesh& mesh);

/// A cloud is a ball around each point. Points that are not finite, as depth cameras give them, are
/// dropped.
struct PointCloud {
  std::vector<Eigen::Vector3d> points{};
  double radius = 0;
  /// Says where the sensor was, in the points' frame. All that the balls hide from it is then
  /// blocked. Without it, unseen space is free. Only an obstacle may have one.
  std::optional<Eigen::Vector3d> viewpoint{};
  /// These three drop the points on parts and links, as in `DepthImage`.
  std::vector<std::string> ignore{};
  std::vector<double> seen_at{};
  double ignore_within = 0.005;
};

/// One frame of a depth camera, in ROS's optical frame: z forward, x right and y down. Each pixel
/// blocks its whole pyramid from its depth along z outward. Only an obstacle may be one.
struct DepthImage {
  /// Says what a pixel of 0 or NaN means. `blocked` blocks its pyramid from the camera on.
  enum class Missing { free, blocked };

  /// These are `width` times `height` values, row after row. Each side has up to 4,096 pixels. As
  /// in ROS, infinity is out of range and free, and minus infinity is too near and blocked.
  std::vector<float> depths{};
  std::size_t width = 0;
  std::size_t height = 0;
  /// These are the intrinsics, in pixels. Pixel (0, 0) has its centre at u = v = 0.
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  double scale = 1;   ///< Metres for each unit of `depths`.
  double margin = 0;  ///< Each depth counts as this many metres less.
  Missing missing = Missing::free;
  /// Pixels on these obstacles, gripper parts or links count as free. "gripper" and "robot" stand
  /// for all of theirs. A space applies this once, when the image enters it.
  std::vector<std::string> ignore{};
  /// Says where the gripper or the robot stood, if `ignore` names any of it: a position, with an
  /// angle or a quaternion's x, y, z and w, or a state. A problem file sets it to its start.
  std::vector<double> seen_at{};
  /// A pixel is on a part if its point lies within this many metres of it, plus the margin.
  double ignore_within = 0.005;
};

/// Later releases may append alternatives, so give a visitor a default case.
using Shape =
    std::variant<Box, Sphere, Cylinder, Capsule, Cone, Mesh, PointCloud, Ellipsoid, DepthImage>;

/// Places a named shape: an obstacle in the world's frame, or a part of the gripper in the
/// gripper's.
struct Part {
  std::string name{};
  Shape shape{};
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  // Eigen aligns a quaternion so only under AVX, and the layout must not depend on that flag.
  alignas(32) Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();
};

/// The gripper's origin must stay within this box, faces included. `min.z() == max.z()` makes it a
/// plane.
struct Bounds {
  Eigen::Vector3d min = Eigen::Vector3d::Zero();
  Eigen::Vector3d max = Eigen::Vector3d::Zero();
};

/// Lets a gripper part and an obstacle touch and overlap, so that no query sees the pair. Here and
/// in edits, a name stands for every part that has it, and "arm" also for "arm/finger".
struct AllowedContact {
  std::string gripper_part{};
  std::string obstacle{};

  bool operator==(const AllowedContact&) const = default;
};

/// Describes a gripper among obstacles. A ConfigurationSpace is built from it.
struct Scene {
  /// These are in the gripper's frame. A payload is one more part.
  std::vector<Part> gripper{};
  /// Turns the gripper's frame into the world's.
  alignas(32) Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();
  std::vector<Part> obstacles{};
  Bounds bounds{};
  double clearance = 0;       ///< At this distance or less, a position is always blocked.
  double tolerance = 0.0002;  ///< Beyond clearance + tolerance, it is always free.
  std::vector<AllowedContact> allowed_contacts{};
  /// Any space answers for poses. One with an axis also builds slices, which make that quick.
  Turn turn{};
};

}  // namespace clearway
