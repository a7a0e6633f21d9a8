#pragma once

#include <Eigen/Core>
#include <filesystem>
#include <vector>

#include "clearway/error.hpp"

namespace clearway::detail {

using Query = std::vector<Eigen::Vector3d>;

/// A row of control points for each query. Rows before the first that hold no number are a header.
/// A control point is a position, an AxisPose or a GripperPose.
template <class Pose = Eigen::Vector3d>
std::vector<std::vector<Pose>> read_queries(const std::filesystem::path& file,
                                            const WarningHandler& on_warning);

}  // namespace clearway::detail
