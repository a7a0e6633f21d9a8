#include "kinematics/joint_tree.hpp"

#include <algorithm>

#include "kinematics/joint_checks.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// The links or the joints of a description, by name.
template <class Item>
class NameIndex {
 public:
  NameIndex(const Vector<Item>& items, std::string role) : items_(items), role_(std::move(role)) {
    for (const Item& item : items) {
      if (item.name.empty()) throw Error("a " + role_ + " has no name");
      if (!indices_.emplace(item.name, size_of(indices_)).second)
        throw Error("two " + role_ + "s are named " + in_quotes(item.name));
    }
  }

  /// `user` begins the message for an unknown name.
  Index at(const std::string& name, const std::string& user) const {
    const auto found = indices_.find(name);
    if (found != indices_.end()) return found->second;
    Vector<std::string> known;
    for (const Item& item : items_) known.push_back(item.name);
    throw Error(user + " names the unknown " + role_ + " " + in_quotes(name) + "; there are " +
                comma_list(known));
  }

 private:
  const Vector<Item>& items_;
  std::string role_;
  std::map<std::string, Index> indices_;
};

/// A joint's value is `offset` plus `factor` times that of an independent joint.
struct Following {
  const Joint* leader;
  double factor = 1;
  double offset = 0;
};

class JointTreeBuilder {
 public:
  JointTreeBuilder(const RobotDescription& robot, const std::map<std::string, double>& values)
      : robot_(robot),
        values_(values),
        links_(robot.links, "link"),
        joints_(robot.joints, "joint") {}

  const Vector<std::string>& choose_joints() {
    if (robot_.links.empty()) throw Error("the robot has no links");
    validate_position(robot_.position);
    validate(Eigen::Quaterniond(robot_.orientation));
    for (const Joint& joint : robot_.joints) validate(joint);
    order_ = links_from_root();
    if (!robot_.tool.empty()) tree_.tool = links_.at(robot_.tool, "the tool");
    choose_planned();
    return tree_.planned;
  }

  JointTree build() {
    choose_joints();
    for (const auto& [name, value] : values_) check_value(name, value);

    tree_.origin = from_eigen(robot_.position);
    tree_.links.resize(order_.size());
    tree_.links[order_[0]].offset.rotation = quaternion_of(robot_.orientation).rotation();
    for (const Index link : std::span(order_).subspan(1)) place(link);
    if (tree_.joints.size() > most_moving_joints)
      throw Error("the planned joints and their mimics may be at most " +
                  std::to_string(most_moving_joints) + ", not " +
                  std::to_string(tree_.joints.size()));
    return std::move(tree_);
  }

 private:
  static std::string title_of(const Joint& joint) { return "joint " + in_quotes(joint.name); }
  Index parent_of(Index link) const {
    return links_.at(joint_above_[link]->parent, title_of(*joint_above_[link]));
  }

  /// The order is depth first, so that the frames of one branch follow each other.
  Vector<Index> links_from_root() {
    joint_above_.resize(robot_.links.size());
    Vector<Vector<Index>> children(robot_.links.size());
    for (const Joint& joint : robot_.joints) {
      const Index child = links_.at(joint.child, title_of(joint));
      if (joint_above_[child] != nullptr)
        throw Error("link " + in_quotes(joint.child) +
                    " has two parents, and closed chains are not supported");
      joint_above_[child] = &joint;
      children[parent_of(child)].push_back(child);
    }
    Vector<Index> pending;
    for (Index link = 0; link < children.size(); ++link) {
      if (joint_above_[link] == nullptr) pending.push_back(link);
    }
    if (pending.size() > 1)
      throw Error("no joint connects the links " + in_quotes(robot_.links[pending[0]].name) +
                  " and " + in_quotes(robot_.links[pending[1]].name));
    Vector<Index> order;
    while (!pending.empty()) {
      order.push_back(pending.back());
      pending.pop_back();
      pending.insert(pending.end(), children[order.back()].rbegin(), children[order.back()].rend());
    }
    if (order.size() < children.size())
      throw Error("the joints form a cycle, and closed chains are not supported");
    return order;
  }

  Vector<std::string> joints_to_tool() const {
    if (tree_.tool == no_index) throw Error("a robot needs a 'tool', or its 'planned' joints");
    Vector<std::string> names;
    for (Index link = tree_.tool; joint_above_[link] != nullptr; link = parent_of(link)) {
      if (is_independent(*joint_above_[link])) names.push_back(joint_above_[link]->name);
    }
    if (names.empty())
      throw Error("no joint moves between the root and the tool " + in_quotes(robot_.tool));
    std::ranges::reverse(names);
    return names;
  }

  const Joint& independent_joint(const std::string& name, const std::string& key) const {
    const Joint& joint = robot_.joints[joints_.at(name, in_quotes(key))];
    if (is_independent(joint)) return joint;
    throw Error(in_quotes(key) + " names " + title_of(joint) + ", which " +
                (joint.kind == Joint::Kind::fixed
                     ? "is fixed"
                     : "mimics " + in_quotes(joint.mimic) + "; name that one instead"));
  }

  void choose_planned() {
    tree_.planned = robot_.planned.empty() ? joints_to_tool() : robot_.planned;
    const auto count = static_cast<int>(tree_.planned.size());
    if (count > max_planned_joints)
      throw Error("at most " + std::to_string(max_planned_joints) + " joints can be planned, not " +
                  std::to_string(count));
    auto& [min, max, velocity, acceleration, jerk] = tree_.limits;
    for (JointVector* numbers : {&min, &max, &velocity, &acceleration, &jerk})
      numbers->resize(count);
    for (int i = 0; i < count; ++i) {
      const Joint& joint = independent_joint(tree_.planned[i], "planned");
      if (coordinate_of(joint) != static_cast<Index>(i))
        throw Error("'planned' names " + title_of(joint) + " twice");
      min[i] = has_range(joint) ? joint.min : -infinity;
      max[i] = has_range(joint) ? joint.max : infinity;
      velocity[i] = joint.velocity;
      acceleration[i] = joint.acceleration;
      jerk[i] = joint.jerk;
    }
  }

  Index coordinate_of(const Joint& joint) const {
    const auto found = std::ranges::find(tree_.planned, joint.name);
    return found == tree_.planned.end() ? no_index
                                        : static_cast<Index>(found - tree_.planned.begin());
  }

  void check_value(const std::string& name, double value) const {
    const Joint& joint = independent_joint(name, "joints");
    if (coordinate_of(joint) != no_index)
      throw Error(title_of(joint) + " is planned, so a state gives its value; to hold it still, " +
                  "leave it out of 'planned'");
    validate_joint_value(joint, value);
  }

  Following following_of(const Joint& joint) const {
    Following chain{&joint};
    for (std::size_t steps = 0; chain.leader->kind != Joint::Kind::fixed; ++steps) {
      const Joint& follower = *chain.leader;
      if (follower.mimic.empty()) return chain;
      if (steps > robot_.joints.size())
        throw Error("joints mimic each other in a cycle through " + in_quotes(follower.name));
      chain = {&robot_.joints[joints_.at(follower.mimic, title_of(follower))],
               chain.factor * follower.multiplier, chain.offset + chain.factor * follower.offset};
    }
    return chain;
  }

  double held_value(const Joint& joint) const {
    if (const auto given = values_.find(joint.name); given != values_.end()) return given->second;
    if (has_range(joint) && (joint.min > 0 || joint.max < 0))
      throw Error(title_of(joint) + " is not planned and cannot be at 0, so it needs a value");
    return 0;
  }

  void place(Index link) {
    const Joint& joint = *joint_above_[link];
    const LinkPlace& parent = tree_.links[parent_of(link)];
    const Transform<> origin = parent.offset.after(
        {from_eigen(joint.position), quaternion_of(joint.orientation).rotation()});
    if (joint.kind == Joint::Kind::fixed) {
      tree_.links[link] = {parent.frame, origin};
      return;
    }
    const Transform<> aligned{{}, {frame_around(from_eigen(joint.axis.stableNormalized()))}};
    const auto [leader, factor, offset] = following_of(joint);
    MovingJoint moving{.origin = origin.after(aligned),
                       .parent = parent.frame,
                       .slides = joint.kind == Joint::Kind::prismatic,
                       .coordinate = coordinate_of(*leader),
                       .factor = factor,
                       .offset = offset,
                       .travel = {0, 0}};
    if (moving.coordinate == no_index) {
      const Transform<> held = moving.pose_at(offset + factor * held_value(*leader));
      tree_.links[link] = {parent.frame, held.after(aligned.inverse())};
      return;
    }
    if (moving.slides) moving.travel = travel_of(joint, moving);
    tree_.joints.push_back(moving);
    tree_.links[link] = {size_of(tree_.joints), aligned.inverse()};
  }

  Interval travel_of(const Joint& joint, const MovingJoint& moving) const {
    const double first = moving.value_at(tree_.limits.min.data());
    const double last = moving.value_at(tree_.limits.max.data());
    if (!(std::fabs(first) <= coordinate_limit && std::fabs(last) <= coordinate_limit))
      throw Error(title_of(joint) + " is prismatic, and must stay within " +
                  to_text(coordinate_limit) + " m of 0" +
                  (joint.mimic.empty() ? "" : ", so it cannot mimic " + in_quotes(joint.mimic)));
    return {lesser(first, last), greater(first, last)};
  }

  const RobotDescription& robot_;
  const std::map<std::string, double>& values_;
  NameIndex<Link> links_;
  NameIndex<Joint> joints_;
  Vector<const Joint*> joint_above_;  ///< There is one for each link, which is null for the root.
  Vector<Index> order_;               ///< Each link comes after its parent.
  JointTree tree_;
};

}  // namespace

JointTree joint_tree_of(const RobotDescription& robot,
                        const std::map<std::string, double>& values) {
  return JointTreeBuilder(robot, values).build();
}

Vector<std::string> planned_joints_of(const RobotDescription& robot) {
  return JointTreeBuilder(robot, robot.joint_values).choose_joints();
}

Index link_index(const RobotDescription& robot, const std::string& name) {
  return NameIndex(robot.links, "link").at(name, "the call");
}

GripperPose JointTree::pose_of(Index link, const double* state) const {
  return in_world(FramePoses(joints, state).of(links[link]));
}

GripperPose JointTree::in_world(const Transform<>& pose) const {
  Eigen::Matrix3d rotation;
  for (int i = 0; i < 3; ++i) rotation.col(i) = to_eigen(pose.rotation.columns[i]);
  return {to_eigen(pose.translation + origin), PackedQuaternion(rotation)};
}

Jacobian JointTree::jacobian(const FramePoses& poses, Index frame, Vec3 point) const {
  Jacobian result = Jacobian::Zero(6, coordinate_count());
  for (; frame != base_frame; frame = joints[frame - 1].parent) {
    const MovingJoint& joint = joints[frame - 1];
    const Vec3 axis = poses[frame].rotation.columns[2] * joint.factor;
    auto column = result.col(joint.coordinate);
    column.head<3>() +=
        to_eigen(joint.slides ? axis : cross(axis, point - poses[frame].translation));
    if (!joint.slides) column.tail<3>() += to_eigen(axis);
  }
  return result;
}

}  // namespace clearway::detail
