#pragma once

#include <Eigen/Core>
#include <chrono>
#include <vector>

namespace clearway::detail {

using Clock = std::chrono::steady_clock;
using Path = std::vector<Eigen::Vector3d>;

inline double length_of(const Path& path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += (path[i] - path[i - 1]).norm();
  return length;
}

}  // namespace clearway::detail
