// A robot's links and the pairs to check, read from its description by the manual's rules. The
// oracle and the benchmarks' peers share it, and it shares no code with Clearway.
#pragma once

#include "clearway/robot.hpp"

namespace clearway::testing {

struct RobotLayout {
  /// A link, or a gripper part on a fixed joint. Its number is the one that contacts give.
  struct Member {
    Link link;
    int parent = -1;
    Joint joint{};  ///< It leads from the parent, or for the root from the world.
    /// The joint's value is `offset`, plus `factor` times this coordinate unless it is -1.
    int coordinate = -1;
    double factor = 0;
    double offset = 0;
    bool moves = false;

    double value_at(const JointVector& state) const {
      return offset + (coordinate < 0 ? 0 : factor * state[coordinate]);
    }
  };

  /// The description names its planned joints.
  RobotLayout(const RobotDescription& robot, const Scene& scene);

  /// The members from this one up to the root.
  std::vector<int> path_of(int member) const;

  std::vector<Member> members;
  std::vector<int> order;                          ///< Each member comes after its parent.
  std::vector<std::array<int, 2>> link_pairs;      ///< The lower number comes first.
  std::vector<std::array<int, 2>> obstacle_pairs;  ///< Each is a member and an obstacle.
};

}  // namespace clearway::testing
