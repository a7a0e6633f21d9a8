// Folders of MoveIt's motion plan requests, each with its planning scene, as MotionBenchMaker
// writes them: requestNAME.yaml belongs to sceneNAME.yaml.
#pragma once

#include "clearway/problem.hpp"

namespace clearway::detail {

struct RequestFiles {
  std::filesystem::path request;
  std::filesystem::path scene;
};

struct RequestFolder {
  std::filesystem::path folder;
  std::vector<RequestFiles> files;  ///< They are in the order of their names.
};

/// Finds the folders that have requests, at any depth. Throws if there is none, or if a request or
/// a scene lacks its partner.
std::vector<RequestFolder> find_requests(const std::filesystem::path& top);

/// Reads the robot that requests are for, from a problem file or from a URDF or xacro file. With
/// the latter, the planned joints are those of the request's goal.
Problem load_request_robot(const std::filesystem::path& file, const std::filesystem::path& srdf,
                           const std::filesystem::path& request, const LoadOptions& options);

struct MotionRequest {
  std::vector<Part> obstacles{};
  JointVector start{};
  JointVector start_velocity{};
  JointVector goal{};
  std::map<std::string, double> joint_values{};  ///< These joints are not planned.
};

std::vector<MotionRequest> load_requests(const RequestFolder& folder, const RobotDescription& robot,
                                         const LoadOptions& options);

}  // namespace clearway::detail
