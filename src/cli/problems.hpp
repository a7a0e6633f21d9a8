// A command's problem file, with a robot or without.
#pragma once

#include "cli/commands.hpp"
#include "util/location.hpp"

namespace clearway::cli {

/// The problem has a robot, and comes from this file.
inline RobotSpace robot_space_of(const Problem& problem, const std::filesystem::path& file,
                                 const CommonOptions& common) {
  return detail::Location{file}.blame(
      [&] { return RobotSpace(Robot(*problem.robot, common.space), problem.scene, common.space); });
}

/// Refuses a problem with a robot, for a command that moves a gripper alone.
inline Problem load_gripper_problem(const std::filesystem::path& file,
                                    const CommonOptions& common) {
  Problem problem = load_problem(file, common.load);
  if (problem.robot)
    detail::Location{file}.fail("it has a 'robot', and this command moves a gripper alone");
  return problem;
}

}  // namespace clearway::cli
