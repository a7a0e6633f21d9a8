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

class LoadContext {
 public:
  LoadContext(LoadOptions options, double tolerance)
      : options_(std::move(options)), tolerance_(tolerance) {}

  double tolerance() const { return tolerance_; }

  /// A relative path, or a file:// or package:// address, as written at `named_at`.
  std::filesystem::path resolve(const std::string& address, const Location& named_at) const;

  /// Checks a shape that is written out at `location`.
  Part part(const std::string& name, Shape shape, const Pose& pose, const Location& location);

  /// Reads each file once.
  Part mesh_part(const std::string& name, const std::string& address, const Eigen::Vector3d& scale,
                 const Pose& pose, const Location& named_at);

  PointCloud cloud(const std::string& address, double radius, const Eigen::Vector3d& scale,
                   const Location& named_at);

  /// Says each thing once.
  void warn(const Location& location, const std::string& message);

 private:
  void warn_if_open(const Mesh& mesh, const Location& location);

  LoadOptions options_;
  double tolerance_;
  std::map<std::filesystem::path, Mesh> meshes_;
  std::set<std::string> warnings_;
};

}  // namespace clearway::detail
