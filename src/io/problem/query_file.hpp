#pragma once

#include <Eigen/Core>
#include <filesystem>
#include <vector>

#include "clearway/error.hpp"
#include "clearway/joint_vector.hpp"

namespace clearway::detail {

using Query = std::vector<Eigen::Vector3d>;

/// A row of control points for each query. Rows before the first that hold no number are a header.
/// A control point is a position, an AxisPose or a GripperPose.
template <class Pose = Eigen::Vector3d>
std::vector<std::vector<Pose>> read_queries(const std::filesystem::path& file,
                                            const WarningHandler& on_warning);

/// The same for the states of a robot with these planned joints.
std::vector<std::vector<JointVector>> read_state_queries(const std::filesystem::path& file,
                                                         const std::vector<std::string>& joints,
                                                         const WarningHandler& on_warning);

}  // namespace clearway::detail
