// What the benchmarks on a folder of MoveIt's requests share.
#pragma once

#include <iostream>
#include <numeric>

#include "clearway/clearway.hpp"
#include "io/problem/motion_requests.hpp"
#include "robot_peers.hpp"

namespace clearway::bench {

inline SpaceOptions one_quiet_thread() {
  return {.threads = 1, .on_warning = [](const std::string& /*`clearway bench` shows it*/) {}};
}

struct RequestSet {
  RobotDescription description;
  Robot robot;
  std::vector<detail::MotionRequest> requests;  ///< Their ends are free.
};

/// The joints that are not planned stay where the first request has them.
inline RequestSet load_request_set(const char* urdf, const char* srdf, const char* top,
                                   const std::string& tool = "") {
  const LoadOptions load{.on_warning = one_quiet_thread().on_warning};
  const std::vector<detail::RequestFolder> folders = detail::find_requests(top);
  RobotDescription description =
      detail::load_request_robot(urdf, srdf, folders[0].files[0].request, load).robot.value();
  description.tool = tool;
  std::vector<detail::MotionRequest> requests;
  for (const detail::RequestFolder& folder : folders)
    std::ranges::move(load_requests(folder, description, load), std::back_inserter(requests));
  for (const auto& [joint, value] : requests[0].joint_values)
    description.joint_values[joint] = value;
  const Robot robot(description, one_quiet_thread());
  const std::size_t given = requests.size();
  std::erase_if(requests, [&](const detail::MotionRequest& request) {
    const RobotSpace space(robot, {.obstacles = request.obstacles}, one_quiet_thread());
    return !space.is_free(request.start) || !space.is_free(request.goal);
  });
  std::cout << requests.size() << " of " << given << " requests have free ends\n";
  return {description, robot, requests};
}

struct Results {
  std::vector<double> seconds{};  ///< A plan that fails counts with the time that it took.
  std::vector<double> lengths{};

  double milliseconds(double share) {
    std::ranges::sort(seconds);
    return 1e3 *
           seconds.at(static_cast<std::size_t>(share * static_cast<double>(seconds.size() - 1)));
  }

  void print(const std::string& name) {
    std::cout << name << ": solved " << lengths.size() << " of " << seconds.size() << ", "
              << std::ranges::count_if(seconds, [](double time) { return time <= 0.01; })
              << " within 10 ms; median " << milliseconds(0.5) << " ms, 95% " << milliseconds(0.95)
              << " ms, most " << milliseconds(1) << " ms; mean length "
              << std::accumulate(lengths.begin(), lengths.end(), 0.0) /
                     static_cast<double>(lengths.size())
              << "\n";
  }
};

/// No joint moves by more than 0.002 between two samples.
inline bool has_contact(const RobotPeer& meshes, const JointLimits& limits,
                        const RobotTrajectory& trajectory) {
  const auto count =
      static_cast<int>(trajectory.duration() * limits.velocity.maxCoeff() / 0.002) + 1;
  for (int i = 0; i <= count; ++i) {
    if (!meshes.is_free(trajectory.at(trajectory.duration() * i / count).position)) return true;
  }
  return false;
}

}  // namespace clearway::bench
