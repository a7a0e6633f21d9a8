// What the readers of one problem share.
#pragma once

#include <map>
#include <set>

#include "clearway/problem.hpp"
#include "io/mesh/mesh_file.hpp"
#include "io/text/text_file.hpp"

namespace clearway::detail {

struct Pose {
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();

  Pose operator*(const Pose& inner) const {
    return {position + orientation * inner.position, orientation * inner.orientation};
  }
};

/// A part of an assembly, with the assembly's pose, and its name if it has one, put before its own.
Part as_member(Part part, const std::string& assembly, const Pose& pose);

struct Scale {
  /// For formats in which a scale of 1 cannot be told from none.
  static Scale unless_one(const Eigen::Vector3d& factors) {
    return {factors, !factors.isOnes(), false};
  }

  Eigen::Vector3d factors = Eigen::Vector3d::Ones();
  bool is_given = false;  ///< The user has thought of the file's unit.
  /// The mesh is named by a part of its own, whose keys can settle a doubt, and not by a URDF or
  /// a MoveIt scene.
  bool is_in_problem = true;
};

/// The keys `solid` and `hull`.
struct InsideChoice {
  std::optional<bool> solid{};
  bool hull = false;
};

class LoadContext {
 public:
  LoadContext(LoadOptions options, double tolerance, double bounds_size = INFINITY)
      : options_(std::move(options)), tolerance_(tolerance), bounds_size_(bounds_size) {}

  const LoadOptions& options() const { return options_; }
  double tolerance() const { return tolerance_; }

  /// A relative path, or an address of `resolve_address`, as written at `named_at`.
  std::filesystem::path resolve(const std::string& address, const Location& named_at) const;

  /// Checks a shape that is written out at `location`.
  Part part(const std::string& name, Shape shape, const Pose& pose, const Location& location);

  /// Reads each file once.
  Part mesh_part(const std::string& name, const std::string& address, const Scale& scale, UpAxis up,
                 const Pose& pose, const Location& named_at);

  /// The viewpoint is in the file's frame and unit, as the points are.
  PointCloud cloud(const std::string& address, double radius,
                   const std::optional<Eigen::Vector3d>& viewpoint, const Scale& scale,
                   const Location& named_at);

  /// Says each thing once.
  void warn(const Location& location, const std::string& message);

  /// Applies to the meshes of the parts that are read from now on.
  void choose_inside(const InsideChoice& choice) { inside_ = choice; }

 private:
  void warn_if_readers_differ(const MeshFile& content, const std::filesystem::path& file,
                              const Scale& scale, UpAxis up, const Location& named_at);
  void apply_scale(std::vector<Eigen::Vector3d>& points, const Scale& scale,
                   const std::filesystem::path& file, const Location& named_at);
  void warn_if_open(Mesh& mesh, const Location& location);

  LoadOptions options_;
  double tolerance_;
  double bounds_size_;  ///< Their diagonal.
  std::size_t elements_ = 0;
  /// By file, and for STEP by the margin in its own frame.
  std::map<std::pair<std::filesystem::path, double>, MeshFile> meshes_;
  InsideChoice inside_;
  std::set<std::string> warnings_;
  /// Those that drew the warning, and whether they were filled. Copies at other scales draw none.
  std::set<std::pair<std::string, bool>> open_meshes_;
};

}  // namespace clearway::detail
