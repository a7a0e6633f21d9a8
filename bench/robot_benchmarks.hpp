// Whole robots, beside FCL and Coal.
#pragma once

#include <list>

#include "robot_peers.hpp"
#include "subject.hpp"

namespace clearway::bench {

/// One problem file with a robot, ready for every contender.
struct RobotSubject : NamedSubject {
  RobotSubject(const std::filesystem::path& file, Problem given);

  Problem problem;
  RobotSpace space;
  std::list<RobotPeer> peers;
  std::vector<JointVector> states;  ///< They are uniform within the ranges.
  /// Each two are a motion between free states, as a planner asks for. The first list has any
  /// length, and the second those of up to 1 rad near the problem's goal.
  std::vector<JointVector> motions;
  std::vector<JointVector> near_motions;
};

/// The subject outlives the run.
void add_robot_benchmarks(const RobotSubject& subject);

}  // namespace clearway::bench
