#include "oracles/robot_layout.hpp"

#include <algorithm>
#include <numeric>

namespace clearway::testing {
namespace {

void find_value(const RobotDescription& robot, RobotLayout::Member& member) {
  if (member.joint.kind == Joint::Kind::fixed) return;
  const Joint* leader = &member.joint;
  member.factor = 1;
  while (!leader->mimic.empty()) {
    member.offset += member.factor * leader->offset;
    member.factor *= leader->multiplier;
    leader = &*std::ranges::find(robot.joints, leader->mimic, &Joint::name);
  }
  const auto planned = std::ranges::find(robot.planned, leader->name);
  if (planned != robot.planned.end()) {
    member.coordinate = static_cast<int>(planned - robot.planned.begin());
  } else if (robot.joint_values.contains(leader->name)) {
    member.offset += member.factor * robot.joint_values.at(leader->name);
  }
}

bool is_allowed(const Scene& scene, const std::string& first, const std::string& second) {
  return std::ranges::count(scene.allowed_contacts, AllowedContact{first, second}) > 0;
}

bool is_checked(const RobotLayout& layout, const RobotDescription& robot, const Scene& scene, int a,
                int b) {
  const Link& first = layout.members[a].link;
  const Link& second = layout.members[b].link;
  if (first.parts.empty() || second.parts.empty() || is_allowed(scene, first.name, second.name) ||
      is_allowed(scene, second.name, first.name))
    return false;
  const std::array paths{layout.path_of(a), layout.path_of(b)};
  int between = 0;
  for (int side = 0; side < 2; ++side) {
    for (const int member : paths[side])
      between += int{layout.members[member].coordinate >= 0 &&
                     std::ranges::count(paths[1 - side], member) == 0};
  }
  if (!robot.disabled_pairs) return between > 1;
  return between > 0 && std::ranges::none_of(*robot.disabled_pairs, [&](const auto& pair) {
           return std::ranges::is_permutation(pair, std::array{first.name, second.name});
         });
}

}  // namespace

RobotLayout::RobotLayout(const RobotDescription& robot, const Scene& scene) {
  const auto number_of = [&](const std::string& name) {
    return static_cast<int>(std::ranges::find(robot.links, name, &Link::name) -
                            robot.links.begin());
  };
  for (const Link& link : robot.links) {
    const auto joint = std::ranges::find(robot.joints, link.name, &Joint::child);
    members.push_back(
        joint != robot.joints.end()
            ? Member{link, number_of(joint->parent), *joint}
            : Member{link, -1, {.position = robot.position, .orientation = robot.orientation}});
    find_value(robot, members.back());
  }
  for (const Part& part : scene.gripper)
    members.push_back({{part.name, {part}}, number_of(robot.tool)});
  order.resize(members.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int member) { return path_of(member).size(); });

  for (const int a : order) {
    Member& member = members[a];
    member.moves = member.coordinate >= 0 || (member.parent >= 0 && members[member.parent].moves);
    for (int b = 0; b < a; ++b) {
      if (is_checked(*this, robot, scene, a, b)) link_pairs.push_back({b, a});
    }
    if (!member.moves || member.link.parts.empty()) continue;
    for (std::size_t o = 0; o < scene.obstacles.size(); ++o) {
      if (!is_allowed(scene, member.link.name, scene.obstacles[o].name))
        obstacle_pairs.push_back({a, static_cast<int>(o)});
    }
  }
}

std::vector<int> RobotLayout::path_of(int member) const {
  std::vector<int> path;
  for (; member >= 0; member = members[member].parent) path.push_back(member);
  return path;
}

}  // namespace clearway::testing
