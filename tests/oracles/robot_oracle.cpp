#include "oracles/robot_oracle.hpp"

#include <algorithm>
#include <kdl/chainfksolverpos_recursive.hpp>
#include <kdl/chainjnttojacsolver.hpp>

#include "oracles/tessellation.hpp"

namespace clearway::testing {
namespace {

KDL::Vector to_kdl(const Eigen::Vector3d& v) { return {v.x(), v.y(), v.z()}; }

/// The chain from the world to one link, with each of its joints as one of KDL's.
struct KdlChain {
  KdlChain(const RobotLayout& layout, const JointVector& state, int link) {
    std::vector<int> path = layout.path_of(link);
    std::ranges::reverse(path);
    for (const int number : path) {
      const RobotLayout::Member& member = layout.members[number];
      const Joint& joint = member.joint;
      const PackedQuaternion q = joint.orientation.normalized();
      chain.addSegment(KDL::Segment(
          KDL::Joint(KDL::Joint::Fixed),
          {KDL::Rotation::Quaternion(q.x(), q.y(), q.z(), q.w()), to_kdl(joint.position)}));
      if (joint.kind == Joint::Kind::fixed) continue;
      const auto kind =
          joint.kind == Joint::Kind::prismatic ? KDL::Joint::TransAxis : KDL::Joint::RotAxis;
      chain.addSegment(KDL::Segment(KDL::Joint({}, to_kdl(joint.axis.normalized()), kind)));
      members.push_back(&member);
    }
    values.resize(members.size());
    for (unsigned i = 0; i < members.size(); ++i) values(i) = members[i]->value_at(state);
  }

  KDL::Chain chain;
  KDL::JntArray values;
  std::vector<const RobotLayout::Member*> members;  ///< There is one for each value.
};

double radius_of(const Link& link) {
  double radius = 0;
  for (const Part& part : link.parts) {
    // The spare is for the round shapes, whose meshes lie within them.
    for (const Eigen::Vector3d& vertex : tessellate(part.shape, 16).vertices)
      radius = std::max(radius, part.position.norm() + 1.1 * vertex.norm());
  }
  return radius;
}

}  // namespace

JointVector curve_state(std::span<const JointVector> states, double t) {
  std::vector<JointVector> level(states.begin(), states.end());
  for (; level.size() > 1; level.pop_back()) {
    for (std::size_t i = 0; i + 1 < level.size(); ++i) level[i] += t * (level[i + 1] - level[i]);
  }
  return level[0];
}

RobotOracle::RobotOracle(const RobotDescription& robot, Scene scene)
    : layout_(robot, scene),
      scene_(std::move(scene)),
      coordinate_count_(static_cast<int>(robot.planned.size())) {
  for (const auto& [link, obstacle] : layout_.obstacle_pairs) pairs_.push_back({0, obstacle, link});
  for (const auto& [other, link] : layout_.link_pairs)
    pairs_.push_back({0, Contact::none, link, other});
}

Eigen::Isometry3d RobotOracle::pose(const JointVector& state, int link) const {
  const KdlChain kdl(layout_, state, link);
  KDL::Frame frame;
  KDL::ChainFkSolverPos_recursive(kdl.chain).JntToCart(kdl.values, frame);
  Eigen::Isometry3d result = Eigen::Isometry3d::Identity();
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 4; ++column) result(row, column) = frame(row, column);
  }
  return result;
}

Jacobian RobotOracle::jacobian(const JointVector& state, int link) const {
  const KdlChain kdl(layout_, state, link);
  KDL::Jacobian own(kdl.members.size());
  KDL::ChainJntToJacSolver(kdl.chain).JntToJac(kdl.values, own);
  Jacobian result = Jacobian::Zero(6, coordinate_count_);
  for (unsigned i = 0; i < kdl.members.size(); ++i) {
    if (kdl.members[i]->coordinate >= 0)
      result.col(kdl.members[i]->coordinate) += kdl.members[i]->factor * own.data.col(i);
  }
  return result;
}

bool RobotOracle::is_checked(const RobotContact& pair) const {
  return std::ranges::any_of(pairs_, [&](const RobotContact& own) {
    return own.obstacle == pair.obstacle &&
           std::minmax(own.link, own.other_link) == std::minmax(pair.link, pair.other_link);
  });
}

const Oracle& RobotOracle::oracle_of(const RobotContact& pair) const {
  const std::array key{pair.obstacle, pair.link, pair.other_link};
  if (const auto known = oracles_.find(key); known != oracles_.end()) return known->second;
  const Scene scene{.gripper = layout_.members.at(pair.link).link.parts,
                    .obstacles = pair.obstacle >= 0
                                     ? std::vector{scene_.obstacles.at(pair.obstacle)}
                                     : layout_.members.at(pair.other_link).link.parts};
  return oracles_.try_emplace(key, scene).first->second;
}

double RobotOracle::distance(const JointVector& state, const RobotContact& pair) const {
  Eigen::Isometry3d relative = pose(state, pair.link);
  if (pair.obstacle < 0) relative = pose(state, pair.other_link).inverse() * relative;
  return oracle_of(pair).distance(
      GripperPose{relative.translation(), PackedQuaternion(relative.linear())});
}

double RobotOracle::distance(const JointVector& state, Pairs chosen) const {
  double least = INFINITY;
  for (const RobotContact& pair : pairs_) {
    if (chosen != (pair.obstacle >= 0 ? Pairs::self : Pairs::obstacles))
      least = std::min(least, distance(state, pair));
  }
  return least;
}

/// In the world. Each revolute joint turns all that lies beyond it, at no more than its whole
/// length.
double RobotOracle::top_speed(std::span<const JointVector> states, int link) const {
  double length = radius_of(layout_.members[link].link);
  double speed = 1e-12;
  for (const int number : layout_.path_of(link)) {
    const RobotLayout::Member& member = layout_.members[number];
    const bool slides = member.joint.kind == Joint::Kind::prismatic;
    double rate = 0;
    double most = std::fabs(member.value_at(states[0]));
    for (std::size_t i = 1; i < states.size(); ++i) {
      rate = std::max(rate, std::fabs(member.value_at(states[i]) - member.value_at(states[i - 1])));
      most = std::max(most, std::fabs(member.value_at(states[i])));
    }
    speed += rate * static_cast<double>(states.size() - 1) * (slides ? 1 : length);
    length += member.joint.position.norm() + (slides ? most : 0);
  }
  return speed;
}

double RobotOracle::first_contact(std::span<const JointVector> states, double end) const {
  double first = INFINITY;
  for (const RobotContact& pair : pairs_) {
    const double speed =
        top_speed(states, pair.link) + (pair.obstacle < 0 ? top_speed(states, pair.other_link) : 0);
    for (double t = 0; t < std::min(first, end);) {
      const double room = distance(curve_state(states, t), pair) - clearance_of(pair);
      if (room <= 0) first = t;
      t += std::max(room - error(pair), 2e-5) / speed;
    }
  }
  return first;
}

}  // namespace clearway::testing
