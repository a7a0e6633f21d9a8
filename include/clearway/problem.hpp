// Problem files. Link clearway::io.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "clearway/error.hpp"
#include "clearway/motion.hpp"
#include "clearway/scene.hpp"

namespace clearway {

struct Problem {
  Scene scene{};
  Eigen::Vector3d start = Eigen::Vector3d::Zero();
  Eigen::Vector3d goal = Eigen::Vector3d::Zero();
  Motion motion{};  ///< Hand it to `plan` in `PlanOptions::motion`.
  /// The rest of the two poses: angles if the scene turns about an axis, orientations if freely.
  double start_angle = 0;
  double goal_angle = 0;
  PackedQuaternion start_orientation = PackedQuaternion::Identity();
  PackedQuaternion goal_orientation = PackedQuaternion::Identity();
};

struct LoadOptions {
  std::map<std::string, std::filesystem::path> packages{};  ///< Where `package://NAME/` leads.
  WarningHandler on_warning{};
  /// The Python that expands xacro files. Empty takes `$CLEARWAY_PYTHON`, and else `python3`.
  std::filesystem::path python{};
};

/// Throws an Error that gives file, line and cause.
Problem load_problem(const std::filesystem::path& file, const LoadOptions& options = {});

/// Reads STL, OBJ, PLY, OFF, DAE, glTF or STEP, with units and node transforms applied. STEP gets
/// the margin that suits the default tolerance.
Mesh load_mesh(const std::filesystem::path& file);

/// The axis that points up in a mesh file. A mesh whose axis is unknown is taken as it is.
enum class UpAxis { unknown, y, z };

/// The keys of a problem file's `mesh` part.
struct MeshChoice {
  std::string name{};
  Eigen::Vector3d scale = Eigen::Vector3d::Ones();  ///< Applies after the mesh is turned upright.
  UpAxis up = UpAxis::unknown;
  std::optional<bool> solid{};  ///< True sets `Mesh::is_filled`, and false `Mesh::is_surface`.
  bool hull = false;            ///< Takes the mesh's convex hull in its place.
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  alignas(32) Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();
};

/// The part that a problem file would give for the same keys, with the same warnings.
Part load_mesh_part(const std::filesystem::path& file, const MeshChoice& choice = {},
                    const LoadOptions& options = {});

/// Writes STL or glTF (.gltf, .glb) in float32, and OBJ or PLY in double. Replaces the file whole
/// or not at all.
void save_mesh(const std::filesystem::path& file, const Mesh& mesh);

/// Reads a PLY, PCD or XYZ cloud. Drops the points that are not finite, with a warning.
std::vector<Eigen::Vector3d> load_points(const std::filesystem::path& file,
                                         const LoadOptions& options = {});

/// The keys of a problem file's `urdf` part.
struct UrdfChoice {
  std::string name{};
  std::string link{};
  std::map<std::string, double> joints{};
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  alignas(32) Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();
  std::optional<bool> solid{};  ///< For each mesh, as in `MeshChoice`.
  bool hull = false;
  std::map<std::string, std::string> args{};  ///< For a xacro file.
};

/// The parts that a problem file would give for the same keys. A xacro file's code is run.
std::vector<Part> load_urdf(const std::filesystem::path& file, const UrdfChoice& choice = {},
                            const LoadOptions& options = {});

/// The keys of a problem file's `sdf` part.
struct SdfChoice {
  std::string name{};
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  alignas(32) Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();
  std::optional<bool> solid{};  ///< For each mesh, as in `MeshChoice`.
  bool hull = false;
};

/// The collision geometry of an SDFormat model or world, as a problem file would give it.
std::vector<Part> load_sdf(const std::filesystem::path& file, const SdfChoice& choice = {},
                           const LoadOptions& options = {});

}  // namespace clearway
