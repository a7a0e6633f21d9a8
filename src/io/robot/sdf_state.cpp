#include "io/robot/sdf_state.hpp"

#include <algorithm>

#include "io/robot/sdf_elements.hpp"
#include "io/robot/xml_rules.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

void SdfState::read(const XmlFile& xml, XmlElement state, const std::string& scope) {
  for (const XmlElement child : children(state)) {
    if (is_among(child.name(), "model link model_state link_state")) {
      read(xml, child, scope + child.attribute("name").value() + "::");
    } else if (is_among(child.name(), "pose")) {
      read_pose(xml, child, scope);
    } else {
      const XmlElement moved = child.find_node([&](XmlElement node) {
        return is_among(node.name(), "angle position") &&
               std::ranges::any_of(sdf_numbers(xml, node), [](double value) { return value != 0; });
      });
      if (!moved.empty()) moved_joints_.emplace(scope, xml.at(moved));
    }
  }
}

void SdfState::read_pose(const XmlFile& xml, XmlElement pose, const std::string& scope) {
  for (const pugi::xml_attribute attribute : pose.attributes()) {
    if (*attribute.value() != '\0' && !is_among(attribute.value(), "false euler_rpy"))
      xml.at(pose).fail("in <state>, " + in_quotes(attribute.name()) + " is not supported");
  }
  const std::vector<double> n = sdf_numbers(xml, pose);
  if (n.empty()) return;
  poses_[scope] = {{n[0], n[1], n[2]},
                   Eigen::AngleAxisd(n[5], Eigen::Vector3d::UnitZ()) *
                       Eigen::AngleAxisd(n[4], Eigen::Vector3d::UnitY()) *
                       Eigen::AngleAxisd(n[3], Eigen::Vector3d::UnitX())};
}

Pose SdfState::model_pose(const std::string& name, const Pose& otherwise) const {
  const auto saved = poses_.find(name + "::");
  return saved != poses_.end() ? saved->second : otherwise;
}

Pose SdfState::link_pose(const std::string& name, const Pose& otherwise) const {
  for (const auto& [scope, location] : moved_joints_) {
    if (name.starts_with(scope) && !poses_.contains(name + "::"))
      location.fail("in <state>, a joint's position is not supported; give link " +
                    in_quotes(name) + " its <pose> there");
  }
  return model_pose(name, otherwise);
}

}  // namespace clearway::detail
