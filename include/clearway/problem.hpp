// Problem files. Link clearway::io.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "clearway/error.hpp"
#include "clearway/motion.hpp"
#include "clearway/robot.hpp"
#include "clearway/scene.hpp"

namespace clearway {

/// Holds what a problem file says: a scene, two ends and what is asked of the motion.
struct Problem {
  Scene scene{};
  Eigen::Vector3d start = Eigen::Vector3d::Zero();
  Eigen::Vector3d goal = Eigen::Vector3d::Zero();
  Motion motion{};  ///< Hand it to `plan` in `PlanOptions::motion`.
  /// The ends also have angles if the scene turns about an axis, and orientations if it turns
  /// freely.
  double start_angle = 0;
  double goal_angle = 0;
  PackedQuaternion start_orientation = PackedQuaternion::Identity();
  PackedQuaternion goal_orientation = PackedQuaternion::Identity();
  /// With a robot, the scene is for a `RobotSpace`, and the ends are these two states.
  std::optional<RobotDescription> robot{};
  JointVector start_state{};
  JointVector goal_state{};
  /// Unless it is empty, a plan may end at any of these, and the goal above plays no part. A
  /// robot's goal that is a pose stands here alone.
  std::vector<Goal> goals{};
};

struct LoadOptions {
  /// Maps each NAME to the folder that `package://NAME/` leads to.
  std::map<std::string, std::filesystem::path> packages{};
  WarningHandler on_warning{};
  /// This Python expands xacro files. Empty takes `$CLEARWAY_PYTHON`, and else `python3`.
  std::filesystem::path python{};
};

/// Reads a problem file, and all files that it names. Like every loader here, it throws an Error
/// that gives file, line and cause.
Problem load_problem(const std::filesystem::path& file, const LoadOptions& options = {});

/// Reads STL, OBJ, PLY, OFF, DAE, glTF or STEP, with units and node transforms applied. STEP gets
/// the margin that suits the default tolerance.
Mesh load_mesh(const std::filesystem::path& file);

/// Names the axis that points up in a mesh file. A mesh whose axis is unknown is taken as it is.
enum class UpAxis { unknown, y, z };

/// Holds the keys of a problem file's `mesh` part.
struct MeshChoice {
  std::string name{};
  Eigen::Vector3d scale = Eigen::Vector3d::Ones();  ///< Applies after the mesh is turned upright.
  UpAxis up = UpAxis::unknown;
  std::optional<bool> solid{};  ///< True sets `Mesh::is_filled`, and false `Mesh::is_surface`.
  bool hull = false;            ///< Takes the mesh's convex hull in its place.
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  alignas(32) Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();
};

/// Returns the part that a problem file would give for the same keys, with the same warnings.
Part load_mesh_part(const std::filesystem::path& file, const MeshChoice& choice = {},
                    const LoadOptions& options = {});

/// Writes STL or glTF (.gltf, .glb) in float32, and OBJ or PLY in double. Replaces the file whole
/// or not at all.
void save_mesh(const std::filesystem::path& file, const Mesh& mesh);

/// Reads a PLY, PCD or XYZ cloud. Drops the points that are not finite, with a warning.
std::vector<Eigen::Vector3d> load_points(const std::filesystem::path& file,
                                         const LoadOptions& options = {});

/// Reads a grey PNG of 16 bits, and takes it to be in millimetres. Set its intrinsics before use.
DepthImage load_depth_image(const std::filesystem::path& file);

/// Holds the keys of a problem file's `urdf` part.
struct UrdfChoice {
  std::string name{};
  /// Only this link and those below it are taken, in its frame. Empty takes the root.
  std::string link{};
  /// Sets joints by name, in radians or metres.
  std::map<std::string, double> joints{};
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  alignas(32) Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();
  std::optional<bool> solid{};  ///< For each mesh, as in `MeshChoice`.
  bool hull = false;
  /// Sets the arguments of a xacro file.
  std::map<std::string, std::string> args{};
};

/// Returns the collision geometry of a URDF or xacro file, as a problem file would. A xacro file's
/// code is run.
std::vector<Part> load_urdf(const std::filesystem::path& file, const UrdfChoice& choice = {},
                            const LoadOptions& options = {});

/// Holds the keys of a problem file's `robot`, but for `urdf`.
struct RobotChoice {
  std::filesystem::path srdf{};    ///< It may be xacro too. Empty takes none, as for the next.
  std::filesystem::path limits{};  ///< This is MoveIt's joint_limits.yaml.
  std::string tool{};
  /// Either these joints are planned, or those of the SRDF's group. With neither, they are those
  /// that move between the root and the tool.
  std::vector<std::string> planned{};
  std::string group{};
  std::map<std::string, double> joints{};  ///< Sets other joints, in radians or metres.
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  PackedQuaternion orientation = PackedQuaternion::Identity();
  std::optional<bool> solid{};  ///< For each mesh, as in `MeshChoice`.
  bool hull = false;
  std::map<std::string, std::string> args{};  ///< Sets the arguments of both xacro files.
  double tolerance = 0.0002;                  ///< See `RobotDescription::tolerance`.
};

/// Reads a robot from a URDF or xacro file, as a problem file would. A xacro file's code is run.
RobotDescription load_robot(const std::filesystem::path& urdf, const RobotChoice& choice,
                            const LoadOptions& options = {});

/// Holds the keys of a problem file's `sdf` part.
struct SdfChoice {
  std::string name{};
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  alignas(32) Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();
  std::optional<bool> solid{};  ///< For each mesh, as in `MeshChoice`.
  bool hull = false;
};

/// Returns the collision geometry of an SDFormat model or world, as a problem file would.
std::vector<Part> load_sdf(const std::filesystem::path& file, const SdfChoice& choice = {},
                           const LoadOptions& options = {});

}  // namespace clearway
