#include "io/robot/robot_files.hpp"

#include <algorithm>

#include "io/robot/joint_limits_file.hpp"
#include "io/robot/srdf_file.hpp"
#include "io/robot/urdf_reader.hpp"
#include "io/robot/xacro_file.hpp"
#include "io/robot/xml_rules.hpp"
#include "kinematics/joint_checks.hpp"
#include "kinematics/joint_tree.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

Joint::Kind kind_of(const urdf::Joint& joint, const Location& location) {
  switch (joint.type) {
    case urdf::Joint::FIXED:
      return Joint::Kind::fixed;
    case urdf::Joint::REVOLUTE:
      return Joint::Kind::revolute;
    case urdf::Joint::CONTINUOUS:
      return Joint::Kind::continuous;
    case urdf::Joint::PRISMATIC:
      return Joint::Kind::prismatic;
    default:
      location.fail("joint " + in_quotes(joint.name) + " is " +
                    (joint.type == urdf::Joint::PLANAR ? "planar" : "floating") +
                    ", which a robot cannot have; make it fixed, or model it with prismatic and "
                    "continuous joints");
  }
}

/// The least of these attributes of a <limit>. Vendors write 0 for one that they do not know.
double limit_of(const UrdfModel::JointNote& note, std::initializer_list<const char*> names,
                double otherwise) {
  double least = INFINITY;
  for (const char* name : names) {
    const auto text = note.limits.find(name);
    if (text == note.limits.end() || is_among(trimmed(text->second), "inf Inf INF")) continue;
    const std::optional<double> value = parse_number(trimmed(text->second));
    if (!value)
      note.location.fail("the limit on " + text->first + " must be a number, not " +
                         in_quotes(text->second));
    if (*value > 0) least = std::min({least, *value, 1e12});
  }
  return std::isfinite(least) ? least : otherwise;
}

Joint joint_of(const urdf::Joint& given, const UrdfModel::JointNote& note, LoadContext& context) {
  const Pose origin = to_pose(given.parent_to_joint_origin_transform);
  Joint joint{given.name,
              kind_of(given, note.location),
              given.parent_link_name,
              given.child_link_name,
              origin.position,
              origin.orientation};
  if (joint.kind != Joint::Kind::fixed) {
    joint.axis = to_vector(given.axis);
    joint.velocity = limit_of(note, {"velocity"}, joint.velocity);
    joint.acceleration = limit_of(note, {"acceleration", "deceleration"}, joint.acceleration);
    joint.jerk = limit_of(note, {"jerk"}, joint.jerk);
  }
  if (joint.kind != Joint::Kind::fixed && given.mimic) {
    joint.mimic = given.mimic->joint_name;
    joint.multiplier = given.mimic->multiplier;
    joint.offset = given.mimic->offset;
  }
  if (has_range(joint) && given.limits) {
    std::tie(joint.min, joint.max) = std::minmax(given.limits->lower, given.limits->upper);
    if (given.limits->lower > given.limits->upper && joint.mimic.empty())
      context.warn(note.location, "joint " + in_quotes(joint.name) +
                                      " has its lower limit above its upper one; they are swapped");
  }
  note.location.blame([&] { validate(joint); });
  return joint;
}

class RobotReader {
 public:
  RobotReader(const RobotRequest& request, LoadContext& context)
      : request_(request),
        choice_(request.choice),
        context_(context),
        xacro_(request.urdf.arguments, context),
        model_(parse_urdf(xacro_.text_of(request.urdf.file))),
        urdf_(request.urdf, model_, context) {}

  RobotDescription read() {
    add_links_and_joints();
    if (!choice_.srdf.empty()) {
      const XmlText text = xacro_.text_of(choice_.srdf);
      srdf_.emplace(text.text, text.file, robot_, context_);
      robot_.disabled_pairs = srdf_->disabled_pairs();
    }
    xacro_.require_all_arguments_used(request_.urdf.file);
    if (!choice_.limits.empty()) apply_joint_limits(choice_.limits, robot_.joints, context_);
    choose_planned();
    hold_other_joints();
    request_.location.blame([&] { joint_tree_of(robot_, robot_.joint_values); });
    for (Link& link : robot_.links)
      urdf_.add_geometry(*model_.robot->getLink(link.name), {}, link.parts);
    if (std::ranges::all_of(robot_.links, [](const Link& link) { return link.parts.empty(); }))
      context_.warn({request_.urdf.file},
                    "no link has collision geometry, so none blocks anything");
    return std::move(robot_);
  }

 private:
  /// The order is depth first, as MoveIt's is.
  void add_links_and_joints() {
    std::vector<urdf::LinkConstSharedPtr> pending{model_.robot->getRoot()};
    while (!pending.empty()) {
      const urdf::LinkConstSharedPtr link = pending.back();
      pending.pop_back();
      robot_.links.push_back({link->name});
      if (const auto& joint = link->parent_joint)
        robot_.joints.push_back(joint_of(*joint, model_.joints.at(joint->name), context_));
      pending.insert(pending.end(), link->child_links.rbegin(), link->child_links.rend());
    }
  }

  void choose_planned() {
    const Location& location = request_.location;
    robot_.planned = choice_.planned;
    if (!choice_.group.empty()) {
      if (!choice_.planned.empty()) location.fail("give the planned joints or a group, not both");
      if (!srdf_)
        location.fail("the group " + in_quotes(choice_.group) +
                      " needs an 'srdf'; without one, 'planned' is a list of joints");
      robot_.planned = srdf_->joints_of_group(choice_.group, location);
    }
    robot_.planned = location.blame([&] { return planned_joints_of(robot_); });
    for (const Joint& joint : robot_.joints) {
      if (!is_planned(joint.name)) continue;
      const Location& place = model_.joints.at(joint.name).location;
      const std::string title = "the planned joint " + in_quotes(joint.name);
      if (joint.min == joint.max) context_.warn(place, title + " has a range of 0");
      if (srdf_ && srdf_->is_passive(joint.name))
        context_.warn(place, title + " is passive in the SRDF, so no motor may move it");
    }
  }

  bool is_planned(const std::string& joint) const {
    return std::ranges::count(robot_.planned, joint) > 0;
  }

  bool follows_a_planned_joint(const urdf::Joint& joint) const {
    // The reader has checked that the leaders of a joint with a value exist, and have no cycle.
    const urdf::Joint* leader = &joint;
    while (leader->mimic) leader = model_.robot->getJoint(leader->mimic->joint_name).get();
    return is_planned(leader->name);
  }

  void hold_other_joints() {
    for (const auto& [name, given] : request_.urdf.joints) {
      if (follows_a_planned_joint(*model_.robot->getJoint(name)))
        given.location.fail("joint " + in_quotes(name) +
                            " moves with the state, so it takes no value; to hold it still, list "
                            "the other joints under 'planned'");
    }
    for (const Joint& joint : robot_.joints) {
      if (is_independent(joint) && !is_planned(joint.name))
        robot_.joint_values[joint.name] = urdf_.value_of(*model_.robot->getJoint(joint.name));
    }
  }

  const RobotRequest& request_;
  const RobotChoice& choice_;
  LoadContext& context_;
  XacroExpander xacro_;
  UrdfModel model_;
  UrdfReader urdf_;
  RobotDescription robot_{.tool = choice_.tool,
                          .position = choice_.position,
                          .orientation = choice_.orientation,
                          .tolerance = context_.tolerance()};
  std::optional<Srdf> srdf_;
};

}  // namespace

RobotDescription read_robot(const RobotRequest& request, LoadContext& context) {
  return RobotReader(request, context).read();
}

}  // namespace clearway::detail
