#include "io/robot/srdf_file.hpp"

#include <algorithm>

#include "io/robot/xacro_file.hpp"
#include "io/robot/xml_rules.hpp"
#include "kinematics/joint_checks.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

Srdf::Srdf(const std::string& text, const std::filesystem::path& file,
           const RobotDescription& robot, LoadContext& context)
    : xml_(text, file), root_(xml_.root("robot")), robot_(robot), context_(context) {
  if (root_.empty()) Location{file}.fail("not an SRDF: it has no <robot> element");
  if (!root_.child("link").empty()) Location{file}.fail("this is a URDF, and not an SRDF");
  refuse_xacro(root_, xml_);
  for (const XmlElement element : children(root_)) {
    if (!is_among(element.name(),
                  "group group_state end_effector virtual_joint passive_joint joint_property "
                  "link_sphere_approximation disable_collisions disable_default_collisions "
                  "enable_collisions"))
      context_.warn(xml_.at(element), tag_of(element) + " is unknown, and is not read");
    if (is_among(element.name(), "passive_joint")) passive_.insert(required(element, "name"));
    for (const XmlElement passive : children(element, "passive_joint"))
      passive_.insert(required(passive, "name"));
  }
}

std::string Srdf::required(XmlElement element, const char* attribute) const {
  const std::string_view value = trimmed(element.attribute(attribute).value());
  if (value.empty()) xml_.at(element).fail(tag_of(element) + " needs " + in_quotes(attribute));
  return std::string(value);
}

bool Srdf::has_link(const std::string& name) const {
  return std::ranges::count(robot_.links, name, &Link::name) > 0;
}

std::vector<std::array<std::string, 2>> Srdf::disabled_pairs() const {
  std::set<std::array<std::string, 2>> pairs;
  std::set<std::string> unknown;
  const auto is_known = [&](const std::string& name) {
    if (!has_link(name)) unknown.insert(name);
    return !unknown.contains(name);
  };
  const auto sorted = [](const std::string& a, const std::string& b) {
    return std::array{std::min(a, b), std::max(a, b)};
  };
  // MoveIt applies the three kinds in this order, wherever they stand in the file.
  for (const XmlElement element : children(root_, "disable_default_collisions")) {
    const std::string name = required(element, "link");
    if (!is_known(name)) continue;
    for (const Link& other : robot_.links) pairs.insert(sorted(name, other.name));
  }
  for (const bool enables : {true, false}) {
    for (const XmlElement element :
         children(root_, enables ? "enable_collisions" : "disable_collisions")) {
      const auto pair = sorted(required(element, "link1"), required(element, "link2"));
      if (std::ranges::count_if(pair, is_known) < 2) continue;
      pairs.erase(pair);
      if (!enables) pairs.insert(pair);
    }
  }
  if (!unknown.empty())
    context_.warn({xml_.at(root_).file},
                  "the URDF has no links of these names, so their pairs are not read: " +
                      comma_list(unknown));
  return {pairs.begin(), pairs.end()};
}

/// The joints between the root and the link that an attribute names.
std::set<std::string> Srdf::joints_above(XmlElement element, const char* attribute) const {
  std::string link = required(element, attribute);
  if (!has_link(link)) xml_.at(element).fail("the URDF has no link " + in_quotes(link));
  std::set<std::string> joints;
  while (true) {
    const auto joint = std::ranges::find(robot_.joints, link, &Joint::child);
    if (joint == robot_.joints.end()) return joints;
    joints.insert(joint->name);
    link = joint->parent;
  }
}

void Srdf::add_member(XmlElement member, std::set<std::string>& joints) const {
  const std::string_view kind = member.name();
  if (kind == "chain") {
    std::ranges::set_symmetric_difference(joints_above(member, "base_link"),
                                          joints_above(member, "tip_link"),
                                          std::inserter(joints, joints.end()));
    return;
  }
  const std::string name = required(member, "name");
  if (kind == "link") {
    if (!has_link(name)) xml_.at(member).fail("the URDF has no link " + in_quotes(name));
    const auto joint = std::ranges::find(robot_.joints, name, &Joint::child);
    if (joint != robot_.joints.end()) joints.insert(joint->name);
    return;
  }
  if (!is_among(kind, "joint passive_joint"))
    xml_.at(member).fail("a <group> cannot hold " + tag_of(member));
  if (std::ranges::count(robot_.joints, name, &Joint::name) > 0) {
    joints.insert(name);
    return;
  }
  const XmlElement virtual_joint =
      root_.find_child_by_attribute("virtual_joint", "name", name.c_str());
  if (virtual_joint.empty()) xml_.at(member).fail("the URDF has no joint " + in_quotes(name));
  if (const std::string type = required(virtual_joint, "type"); lower_case(type) != "fixed")
    xml_.at(member).fail("the virtual joint " + in_quotes(name) + " is " + type +
                         ", and planning that is not supported; list the joints under 'planned', "
                         "or model the base with prismatic and continuous joints");
}

void Srdf::add_group(const std::string& name, const Location& named_at, std::set<std::string>& seen,
                     std::set<std::string>& joints) const {
  // Deeper groups would be no robot's, and could exhaust the stack.
  constexpr std::size_t most_groups = 1000;
  if (!seen.insert(name).second) return;
  if (seen.size() > most_groups) named_at.fail("a group has too many subgroups");
  const XmlElement group = root_.find_child_by_attribute("group", "name", name.c_str());
  if (group.empty()) {
    std::vector<std::string> known;
    for (const XmlElement other : children(root_, "group"))
      known.push_back(required(other, "name"));
    named_at.fail("the SRDF has no group " + in_quotes(name) +
                  (known.empty() ? "" : "; it has " + comma_list(known)));
  }
  for (const XmlElement member : children(group)) {
    if (is_among(member.name(), "group")) {
      add_group(required(member, "name"), xml_.at(member), seen, joints);
    } else {
      add_member(member, joints);
    }
  }
}

std::vector<std::string> Srdf::joints_of_group(const std::string& name,
                                               const Location& named_at) const {
  std::set<std::string> seen;
  std::set<std::string> members;
  add_group(name, named_at, seen, members);
  std::vector<std::string> joints;
  for (const Joint& joint : robot_.joints) {
    if (!members.contains(joint.name) || !is_independent(joint)) continue;
    if (is_passive(joint.name)) {
      context_.warn(named_at, "joint " + in_quotes(joint.name) +
                                  " is passive, so it is held still and is not planned");
    } else {
      joints.push_back(joint.name);
    }
  }
  if (joints.empty()) named_at.fail("the group " + in_quotes(name) + " has no joint that moves");
  return joints;
}

}  // namespace clearway::detail
