// What the readers of one problem share.
#pragma once

#include <map>
#include <set>

#include "clearway/problem.hpp"
#include "io/text_file.hpp"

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
  bool is_given = false;   ///< The user has thought of the file's unit.
  bool may_be_one = true;  ///< The user can confirm metres.
};

class LoadContext {
 public:
  LoadContext(LoadOptions options, double tolerance, double bounds_size = INFINITY)
      : options_(std::move(options)), tolerance_(tolerance), bounds_size_(bounds_size) {}

  double tolerance() const { return tolerance_; }

  /// A relative path, or a file:// or package:// address, as written at `named_at`.
  std::filesystem::path resolve(const std::string& address, const Location& named_at) const;

  /// Checks a shape that is written out at `location`.
  Part part(const std::string& name, Shape shape, const Pose& pose, const Location& location);

  /// Reads each file once.
  Part mesh_part(const std::string& name, const std::string& address, const Scale& scale,
                 const Pose& pose, const Location& named_at);

  PointCloud cloud(const std::string& address, double radius, const Scale& scale,
                   const Location& named_at);

  /// Says each thing once.
  void warn(const Location& location, const std::string& message);

 private:
  void apply_scale(std::vector<Eigen::Vector3d>& points, const Scale& scale,
                   const std::filesystem::path& file, const Location& named_at);
  void warn_if_open(const Mesh& mesh, const Location& location);

  LoadOptions options_;
  double tolerance_;
  double bounds_size_;  ///< Their diagonal.
  std::size_t elements_ = 0;
  std::map<std::filesystem::path, Mesh> meshes_;
  std::set<std::string> warnings_;
};

}  // namespace clearway::detail
