// A robot as a user of FCL or Coal checks it: forward kinematics, a broad phase on boxes, and then
// the library's test of each pair. Motions are sampled. None knows a clearance.
#pragma once

#include <deque>
#include <functional>

#include "members.hpp"
#include "oracles/robot_layout.hpp"

namespace clearway::bench {

/// Tests two members, each with the pose of its own frame.
using MemberTest = std::function<bool(const Eigen::Isometry3d&, const Eigen::Isometry3d&)>;

/// One library with one solver.
struct NarrowPhase {
  std::string name;
  /// The members outlive it and its tests.
  std::function<MemberTest(const Member&, const Member&)> test_of;
};

class RobotPeer {
 public:
  /// With `hulls_first`, the meshes are tested only where their convex hulls meet.
  RobotPeer(const RobotDescription& robot, const Scene& scene, const NarrowPhase& library,
            bool hulls_first);
  RobotPeer(const RobotPeer&) = delete;
  RobotPeer& operator=(const RobotPeer&) = delete;
  ~RobotPeer() = default;

  const std::string& name() const { return name_; }

  /// Takes the obstacles of another scene, and keeps what the library has built of the robot.
  void set_obstacles(const Scene& scene);

  bool is_free(const JointVector& state) const;
  /// As MoveIt samples: the end, then steps of 0.5% of the joints' extent, coarse to fine. Both
  /// that extent and a motion's length are sums over the joints.
  bool is_free(const JointVector& from, const JointVector& to) const;

 private:
  /// A link or an obstacle.
  struct Item {
    std::vector<Member> members;
    std::optional<Member> hull{};
    Eigen::AlignedBox3d box{};
  };
  struct MemberPair {
    const Member* first;
    const Member* second;
    MemberTest meet;
  };
  struct ItemPair {
    int first;
    int second;
    MemberTest hulls_meet{};
    std::vector<MemberPair> members{};
  };

  void add_item(const std::vector<Part>& parts, double tolerance);
  void add_pair(int first, int second);
  void place(const JointVector& state) const;
  bool meet(const ItemPair& pair) const;

  std::string name_;
  RobotDescription robot_;
  NarrowPhase library_;
  bool hulls_first_;
  testing::RobotLayout layout_;
  double resolution_ = 0;
  /// The layout's members come first, and then the obstacles of all scenes so far. The library
  /// knows them by their addresses.
  std::deque<Item> items_;
  std::vector<ItemPair> pairs_;
  std::vector<Eigen::Isometry3d> origins_;
  mutable std::vector<Eigen::Isometry3d> poses_;
  mutable std::vector<Eigen::AlignedBox3d> boxes_;
};

}  // namespace clearway::bench
