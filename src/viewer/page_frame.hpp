// The coordinates of a plan's page, and the page around its data.
#pragma once

#include <nlohmann/json.hpp>

#include "clearway/scene.hpp"

namespace clearway::viewer {

using nlohmann::json;

/// The page's coordinates count millionths of the bounds' diagonal from their centre. That keeps
/// the file short, and WebGL's floats accurate far from the origin.
class PageFrame {
 public:
  explicit PageFrame(const Bounds& bounds);

  json points(const std::vector<Eigen::Vector3d>& list) const;
  json surface(const Mesh& mesh) const;
  json obstacle(const Part& part) const;
  /// The part is placed in a frame of its own, which the page moves.
  json shape(const Part& part, const Eigen::Isometry3d& frame) const;
  json description() const;

 private:
  json placed(const std::vector<Eigen::Vector3d>& list, const Eigen::Isometry3d& pose) const;

  Eigen::Vector3d origin_;
  double unit_;
};

/// Adds x, y, z and w, to six decimals.
void add_quaternion(const Eigen::Quaterniond& turn, std::vector<double>& numbers);

std::string page_around(const json& data);

}  // namespace clearway::viewer
