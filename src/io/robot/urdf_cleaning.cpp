#include "io/robot/urdf_cleaning.hpp"

#include <Eigen/Geometry>
#include <algorithm>

#include "io/robot/xml_rules.hpp"
#include "io/text/mesh_lines.hpp"

namespace clearway::detail {
namespace {

/// The unused names are those of URDF 1.2, and those that Gazebo, Drake and Bullet add.
const XmlRule& urdf_rule(std::string_view name) {
  using enum XmlRule::Others;
  static const std::map<std::string_view, XmlRule> rules{
      {"robot",
       {"version", "link joint",
        "material transmission gazebo ros2_control mujoco webots frame collision_filter_group "
        "drake:joint",
        tolerated}},
      {"link",
       {"", "collision",
        "inertial visual material contact gravity self_collision_checking collision_checking",
        tolerated}},
      {"collision",
       {"", "origin geometry", "material surface contact contact_coefficients verbose",
        refused_elements}},
      {"geometry", {"", "box sphere cylinder capsule mesh", "declare_convex"}},
      {"box", {"size", "", "", refused_elements}},
      {"sphere", {"radius", "", "", refused_elements}},
      {"cylinder", {"radius length", "", "", refused_elements}},
      {"capsule", {"radius length", "", "", refused_elements}},
      {"mesh", {"filename scale", "", "", refused_elements}},
      {"origin", {"xyz rpy quat_xyzw"}},
      {"joint",
       {"type", "origin parent child axis limit safety_controller mimic",
        "calibration dynamics joint_properties", tolerated}},
      {"parent", {"link", "", "", tolerated}},
      {"child", {"link", "", "", tolerated}},
      {"axis", {"xyz"}},
      {"limit", {"lower upper", "", "", refused_elements}},
      {"safety_controller",
       {"soft_lower_limit soft_upper_limit", "", "k_position", refused_elements}},
      {"mimic", {"joint multiplier offset"}}};
  return rules.at(name);
}

/// Roll, pitch and yaw about the fixed axes. At a pitch of a quarter turn the roll is all rounding
/// noise, so the other two are taken from what is left after it.
Eigen::Vector3d roll_pitch_yaw(const Eigen::Matrix3d& rotation) {
  const double roll = std::atan2(rotation(2, 1), rotation(2, 2));
  const Eigen::Matrix3d rest = rotation * Eigen::AngleAxisd(-roll, Eigen::Vector3d::UnitX());
  return {roll, std::atan2(-rest(2, 0), rest(2, 2)), std::atan2(-rest(0, 1), rest(1, 1))};
}

void turn_quaternion_into_angles(XmlElement origin, const Location& location) {
  if (origin.attribute("quat_xyzw").empty()) return;
  if (!origin.attribute("rpy").empty()) location.fail("an <origin> has both 'rpy' and 'quat_xyzw'");
  const Words words = split_words(origin.attribute("quat_xyzw").value());
  if (words.size() != 4) location.fail("'quat_xyzw' needs four numbers");
  Eigen::Quaterniond turn;
  for (int i = 0; i < 4; ++i) turn.coeffs()[i] = number_in(words[i], location);
  if (!(turn.norm() > 1e-6 && turn.norm() < 1e6)) location.fail("'quat_xyzw' is no rotation");
  const Eigen::Vector3d angles = roll_pitch_yaw(turn.normalized().toRotationMatrix());
  origin.remove_attribute("quat_xyzw");
  set_attribute(origin, "rpy",
                to_text(angles[0]) + " " + to_text(angles[1]) + " " + to_text(angles[2]));
}

class UrdfCleaner {
 public:
  UrdfCleaner(const XmlFile& xml, const std::set<std::string>& macros)
      : xml_(xml), cleaner_(xml, macros) {}

  UrdfModel clean() {
    XmlElement robot = xml_.root("robot");
    const std::string version = robot.attribute("version").as_string("1.0");
    if (!is_among(version, "1.0 1.1 1.2"))
      xml_.at(robot).fail("its version must be from 1.0 to 1.2, not " + in_quotes(version));
    for (const XmlElement link : children(robot, "link")) {
      if (!link.child("visual").empty() && link.child("collision").empty())
        model_.links_with_visuals_only.emplace_back(link.attribute("name").value());
    }
    apply_rules(robot);
    // What the later versions add is put in the words of the first, below.
    robot.remove_attribute("version");
    if (*robot.attribute("name").value() == '\0') set_attribute(robot, "name", "robot");
    for (const XmlElement link : children(robot, "link")) note_link(link);
    for (const XmlElement joint : children(robot, "joint")) note_joint(joint);
    model_.warnings = cleaner_.warnings();
    return std::move(model_);
  }

 private:
  void apply_rules(XmlElement element) {
    for (const XmlElement child : cleaner_.apply(element, urdf_rule(element.name()))) {
      apply_rules(child);
      // urdfdom reads only the first of most kinds of element.
      if (is_among(child.name(), "link joint collision")) continue;
      const XmlElement first = element.child(child.name());
      if (child == first) continue;
      if (as_xml(child) != as_xml(first))
        xml_.at(child).fail(tag_of(element) + " has a second " + tag_of(child));
      element.remove_child(child);
    }
  }

  void note_link(XmlElement link) {
    auto& collisions = model_.collisions[link.attribute("name").value()];
    for (const XmlElement collision : children(link)) {
      std::vector<XmlElement> shapes = children(collision.child("geometry"));
      if (shapes.size() != 1)
        xml_.at(collision).fail("a <collision> needs one <geometry> with one shape");
      const bool is_capsule = std::string_view(shapes[0].name()) == "capsule";
      collisions.push_back({xml_.at(collision), is_capsule});
      if (is_capsule) shapes[0].set_name("cylinder");
      turn_quaternion_into_angles(collision.child("origin"), xml_.at(collision.child("origin")));
    }
  }

  void note_joint(XmlElement joint) {
    UrdfModel::JointNote& note = model_.joints[joint.attribute("name").value()];
    note.location = xml_.at(joint);
    turn_quaternion_into_angles(joint.child("origin"), xml_.at(joint.child("origin")));
    XmlElement limit = joint.child("limit");
    for (const char* rate : {"velocity", "acceleration", "deceleration", "jerk"}) {
      if (limit.attribute(rate)) note.limits[rate] = limit.attribute(rate).value();
      limit.remove_attribute(rate);
    }
    // urdfdom insists on these two.
    for (const char* unused : {"effort", "velocity"}) set_attribute(limit, unused, "1");
    const XmlElement safety = joint.child("safety_controller");
    const auto read = [&](const char* name, double& value) {
      if (!safety.attribute(name)) return;
      const std::optional<double> number = parse_number(safety.attribute(name).value());
      if (!number)
        xml_.at(safety).fail(std::string(name) + " must be a number, not " +
                             in_quotes(safety.attribute(name).value()));
      value = *number;
    };
    read("soft_lower_limit", note.soft_lower);
    read("soft_upper_limit", note.soft_upper);
    joint.remove_child(safety);
  }

  const XmlFile& xml_;
  XmlCleaner cleaner_;
  UrdfModel model_;
};

}  // namespace

UrdfModel clean_urdf(const XmlFile& xml, const std::set<std::string>& macros) {
  return UrdfCleaner(xml, macros).clean();
}

}  // namespace clearway::detail
