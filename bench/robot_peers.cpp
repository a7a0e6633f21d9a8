#include "robot_peers.hpp"

#include "peer.hpp"

namespace clearway::bench {

RobotPeer::RobotPeer(const RobotDescription& robot, const Scene& scene, const NarrowPhase& library,
                     bool hulls_first)
    : name_(library.name + (hulls_first ? "_hulls" : "_meshes")),
      robot_(robot),
      library_(library),
      hulls_first_(hulls_first),
      layout_(robot, scene) {
  for (const testing::RobotLayout::Member& member : layout_.members) {
    const Joint& joint = member.joint;
    origins_.push_back(Eigen::Translation3d(joint.position) * joint.orientation.normalized());
    add_item(member.link.parts, scene.tolerance);
    if (member.coordinate < 0 || !joint.mimic.empty()) continue;
    resolution_ += 0.005 * (joint.kind == Joint::Kind::continuous ? 2 * std::numbers::pi
                                                                  : joint.max - joint.min);
  }
  set_obstacles(scene);
}

void RobotPeer::set_obstacles(const Scene& scene) {
  layout_ = {robot_, scene};
  const auto first_obstacle = static_cast<int>(items_.size());
  for (const Part& obstacle : scene.obstacles) add_item({obstacle}, scene.tolerance);
  poses_.resize(items_.size(), Eigen::Isometry3d::Identity());
  while (boxes_.size() < items_.size()) boxes_.push_back(items_[boxes_.size()].box);
  pairs_.clear();
  // The outer links are the likeliest to be blocked.
  for (auto pair = layout_.obstacle_pairs.rbegin(); pair != layout_.obstacle_pairs.rend(); ++pair)
    add_pair((*pair)[0], first_obstacle + (*pair)[1]);
  for (const auto& [first, second] : layout_.link_pairs) add_pair(first, second);
}

void RobotPeer::add_item(const std::vector<Part>& parts, double tolerance) {
  Item& item = items_.emplace_back(Item{whole_members(parts, tolerance)});
  for (const Member& member : item.members) item.box.extend(member.box);
  if (item.members.size() == 1 && item.members[0].is_convex()) {
    item.hull = item.members[0];
  } else if (hulls_first_ && !item.members.empty()) {
    item.hull = hull_member(item.members);
  }
}

void RobotPeer::add_pair(int first, int second) {
  const Item& a = items_[first];
  const Item& b = items_[second];
  ItemPair& pair = pairs_.emplace_back(ItemPair{first, second});
  for (const Member& own : a.members) {
    for (const Member& other : b.members)
      pair.members.push_back({&own, &other, library_.test_of(own, other)});
  }
  const bool is_convex =
      pair.members.size() == 1 && a.members[0].is_convex() && b.members[0].is_convex();
  if (a.hull && b.hull && !is_convex) pair.hulls_meet = library_.test_of(*a.hull, *b.hull);
}

void RobotPeer::place(const JointVector& state) const {
  for (const int number : layout_.order) {
    const testing::RobotLayout::Member& member = layout_.members[number];
    Eigen::Isometry3d& pose = poses_[number];
    pose = member.parent < 0 ? origins_[number] : poses_[member.parent] * origins_[number];
    if (member.joint.kind == Joint::Kind::prismatic) {
      pose.translate(member.joint.axis.normalized() * member.value_at(state));
    } else if (member.joint.kind != Joint::Kind::fixed) {
      pose.rotate(Eigen::AngleAxisd(member.value_at(state), member.joint.axis.normalized()));
    }
    if (!items_[number].members.empty()) boxes_[number] = placed_box(items_[number].box, pose);
  }
}

bool RobotPeer::meet(const ItemPair& pair) const {
  const Eigen::Isometry3d& a = poses_[pair.first];
  const Eigen::Isometry3d& b = poses_[pair.second];
  // Each box is also held against the other in that one's frame.
  const Eigen::Isometry3d a_in_b = b.inverse() * a;
  const Eigen::AlignedBox3d first = placed_box(items_[pair.first].box, a_in_b);
  if (!first.intersects(items_[pair.second].box)) return false;
  const Eigen::AlignedBox3d second = placed_box(items_[pair.second].box, a_in_b.inverse());
  if (!second.intersects(items_[pair.first].box)) return false;
  if (pair.hulls_meet && !pair.hulls_meet(a, b)) return false;
  return std::ranges::any_of(pair.members, [&](const MemberPair& members) {
    return members.first->box.intersects(second) && members.second->box.intersects(first) &&
           members.meet(a, b);
  });
}

bool RobotPeer::is_free(const JointVector& state) const {
  place(state);
  return std::ranges::none_of(pairs_, [&](const ItemPair& pair) {
    return boxes_[pair.first].intersects(boxes_[pair.second]) && meet(pair);
  });
}

bool RobotPeer::is_free(const JointVector& from, const JointVector& to) const {
  return is_free(to) && all_between((to - from).lpNorm<1>() / resolution_,
                                    [&](double t) { return is_free(from + (to - from) * t); });
}

}  // namespace clearway::bench
