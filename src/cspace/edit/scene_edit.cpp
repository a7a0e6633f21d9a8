#include "clearway/scene_edit.hpp"

#include <algorithm>
#include <optional>

#include "math/rotation.hpp"
#include "scene/source.hpp"
#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace {

using detail::Index;
using detail::Source;
using detail::SourcePart;
using PartList = std::vector<SourcePart>;

detail::RobotSource& robot_in(Source& source, const std::string& step) {
  if (!source.robot) throw Error(detail::in_quotes(step) + " needs a space with a robot");
  return *source.robot;
}

void refuse_on_robot(const Source& source, const std::string& step) {
  if (source.robot)
    throw Error(detail::in_quotes(step) + " does not apply to a robot, whose joints turn the tool");
}

GripperPose tool_pose_at(Source& source, const JointVector& state, const std::string& step) {
  const detail::RobotSource& robot = robot_in(source, step);
  return robot.tool_pose(state, robot.joint_values);
}

/// The gripper, or the obstacles.
struct Role {
  PartList Source::*parts;
  const char* title;

  std::vector<Index> find(const Source& source, const std::string& name) const {
    return parts_named(source.*parts, name, title);
  }

  void require_new(const Source& source, const std::string& name) const {
    if (name.empty()) throw Error(std::string("a new ") + title + " needs a name");
    if (has_part_named(source.*parts, name))
      throw Error(std::string("the new ") + title + "'s name " + detail::in_quotes(name) +
                  " is taken");
  }

  void add(Source& source, const SourcePart& part) const {
    require_new(source, part.name);
    detail::validate(*part.shape, part.position, part.orientation,
                     title + (" " + detail::in_quotes(part.name)));
    (source.*parts).push_back(part);
  }

  /// Also forgets the contacts that were allowed to them alone.
  PartList take(Source& source, const std::string& name) const {
    const std::vector<Index> found = find(source, name);
    PartList taken;
    PartList left;
    for (Index i = 0; i < (source.*parts).size(); ++i)
      (std::ranges::binary_search(found, i) ? taken : left)
          .push_back(std::move((source.*parts)[i]));
    source.*parts = std::move(left);
    std::erase_if(source.settings.allowed_contacts,
                  [&](const AllowedContact& contact) { return !has_sides_of(contact, source); });
    return taken;
  }

  void move(Source& source, const std::string& name, const Eigen::Vector3d& position,
            const std::optional<Eigen::Quaterniond>& orientation) const {
    const std::vector<Index> found = find(source, name);
    const SourcePart first = (source.*parts)[found[0]];
    if (orientation) detail::validate(*orientation);
    const Eigen::Quaterniond turn =
        orientation ? orientation->normalized() * first.orientation.normalized().conjugate()
                    : Eigen::Quaterniond::Identity();
    for (const Index i : found) {
      SourcePart& part = (source.*parts)[i];
      place(part, position + turn * (part.position - first.position),
            i == found[0] && orientation ? *orientation : turn * part.orientation);
    }
  }

  static void place(SourcePart& part, const Eigen::Vector3d& position,
                    const Eigen::Quaterniond& orientation) {
    detail::validate_position(position);
    if (orientation.coeffs() != part.orientation.coeffs()) part.forget_what_was_built();
    if (position != part.position) part.kept = detail::no_index;
    part.shift += position - part.position;
    part.position = position;
    part.orientation = orientation;
  }
};

constexpr Role gripper_role{&Source::gripper, "gripper part"};
constexpr Role obstacle_role{&Source::obstacles, "obstacle"};

/// Each part's position p becomes `shift + turn * p`.
void hand_over(Source& source, const std::string& name, Role from, Role to,
               const Eigen::Vector3d& shift, const Eigen::Quaterniond& turn) {
  PartList parts = from.take(source, name);
  to.require_new(source, name);
  for (SourcePart& part : parts) {
    Role::place(part, shift + turn * part.position, turn * part.orientation);
    part.forget_what_was_built();
    (source.*to.parts).push_back(std::move(part));
  }
}

Eigen::Quaterniond orientation_at(const Source& source, const AxisPose& pose) {
  if (source.robot)
    throw Error("a position does not place a robot's tool; use 'attach_at' or 'detach_at'");
  if (!(std::fabs(pose.angle) <= detail::largest_angle))
    throw Error("the gripper's angle is " + detail::to_text(pose.angle));
  const Scene& scene = source.settings;
  return Eigen::AngleAxisd(pose.angle, scene.turn.axis.stableNormalized()) *
         scene.orientation.normalized();
}

Eigen::Quaterniond orientation_at(const Source& /*source*/, const GripperPose& pose) {
  detail::validate(Eigen::Quaterniond(pose.orientation));
  return pose.orientation.normalized();
}

template <class Pose>
auto picking(std::string obstacle, const Pose& pose) {
  return [name = std::move(obstacle), pose](Source& source) {
    const Eigen::Quaterniond back = orientation_at(source, pose).conjugate();
    hand_over(source, name, obstacle_role, gripper_role, -(back * pose.position), back);
  };
}

template <class Pose>
auto placing(std::string payload, const Pose& pose) {
  return [name = std::move(payload), pose](Source& source) {
    hand_over(source, name, gripper_role, obstacle_role, pose.position,
              orientation_at(source, pose));
  };
}

bool is_same_part(const SourcePart& a, const SourcePart& b) {
  return a.name == b.name && a.position == b.position &&
         a.orientation.coeffs() == b.orientation.coeffs() &&
         detail::is_same_shape(*a.shape, *b.shape);
}

void replace_parts(PartList& parts, const PartList& replacements) {
  PartList result;
  for (const SourcePart& part : replacements) {
    if (std::ranges::count(parts, part.name, &SourcePart::name) == 0) {
      parts_named(parts, part.name, gripper_role.title);  // Lists the known names.
      throw Error(detail::in_quotes(part.name) +
                  " names a group of gripper parts, not one to replace");
    }
    detail::validate(*part.shape, part.position, part.orientation,
                     "gripper part " + detail::in_quotes(part.name));
    const auto same =
        std::ranges::find_if(parts, [&](const SourcePart& old) { return is_same_part(old, part); });
    result.push_back(same != parts.end() ? *same : part);
  }
  for (const SourcePart& part : parts) {
    if (std::ranges::count(replacements, part.name, &SourcePart::name) == 0) result.push_back(part);
  }
  parts = std::move(result);
}

}  // namespace

SceneEdit& SceneEdit::then(std::function<void(Source&)> step) {
  steps_.push_back(std::move(step));
  return *this;
}

Source SceneEdit::applied_to(const Source& former) const {
  Source source = former;
  for (PartList* parts : {&source.gripper, &source.obstacles}) {
    for (Index i = 0; i < parts->size(); ++i) {
      SourcePart& part = (*parts)[i];
      part.kept = part.moved = i;
      part.shift.setZero();
    }
  }
  for (const auto& step : steps_) step(source);
  return source;
}

SceneEdit& SceneEdit::add_obstacle(Part obstacle) {
  return then([part = detail::source_of(std::move(obstacle))](Source& source) {
    obstacle_role.add(source, part);
  });
}

SceneEdit& SceneEdit::remove_obstacle(std::string name) {
  return then([name = std::move(name)](Source& source) { obstacle_role.take(source, name); });
}

SceneEdit& SceneEdit::move_obstacle(std::string name, const Eigen::Vector3d& position) {
  return then([name = std::move(name), position](Source& source) {
    obstacle_role.move(source, name, position, {});
  });
}

SceneEdit& SceneEdit::move_obstacle(std::string name, const Eigen::Vector3d& position,
                                    const Eigen::Quaterniond& orientation) {
  return then([name = std::move(name), position, orientation](Source& source) {
    obstacle_role.move(source, name, position, orientation);
  });
}

SceneEdit& SceneEdit::attach(Part payload) {
  return then([part = detail::source_of(std::move(payload))](Source& source) {
    gripper_role.add(source, part);
  });
}

SceneEdit& SceneEdit::attach(std::string obstacle, const Eigen::Vector3d& gripper_position) {
  return attach(std::move(obstacle), AxisPose{gripper_position});
}

SceneEdit& SceneEdit::attach(std::string obstacle, const AxisPose& gripper_pose) {
  return then(picking(std::move(obstacle), gripper_pose));
}

SceneEdit& SceneEdit::attach(std::string obstacle, const GripperPose& gripper_pose) {
  return then(picking(std::move(obstacle), gripper_pose));
}

SceneEdit& SceneEdit::detach(std::string payload) {
  return then([name = std::move(payload)](Source& source) { gripper_role.take(source, name); });
}

SceneEdit& SceneEdit::detach(std::string payload, const Eigen::Vector3d& gripper_position) {
  return detach(std::move(payload), AxisPose{gripper_position});
}

SceneEdit& SceneEdit::detach(std::string payload, const AxisPose& gripper_pose) {
  return then(placing(std::move(payload), gripper_pose));
}

SceneEdit& SceneEdit::detach(std::string payload, const GripperPose& gripper_pose) {
  return then(placing(std::move(payload), gripper_pose));
}

SceneEdit& SceneEdit::attach_at(std::string obstacle, const JointVector& state) {
  return then([name = std::move(obstacle), state](Source& source) {
    picking(name, tool_pose_at(source, state, "attach_at"))(source);
  });
}

SceneEdit& SceneEdit::detach_at(std::string payload, const JointVector& state) {
  return then([name = std::move(payload), state](Source& source) {
    placing(name, tool_pose_at(source, state, "detach_at"))(source);
  });
}

SceneEdit& SceneEdit::set_joint(std::string joint, double value) {
  return then([name = std::move(joint), value](Source& source) {
    robot_in(source, "set_joint").joint_values[name] = value;
  });
}

SceneEdit& SceneEdit::move_gripper_part(std::string name, const Eigen::Vector3d& position) {
  return then([name = std::move(name), position](Source& source) {
    gripper_role.move(source, name, position, {});
  });
}

SceneEdit& SceneEdit::move_gripper_part(std::string name, const Eigen::Vector3d& position,
                                        const Eigen::Quaterniond& orientation) {
  return then([name = std::move(name), position, orientation](Source& source) {
    gripper_role.move(source, name, position, orientation);
  });
}

SceneEdit& SceneEdit::replace_gripper_parts(std::vector<Part> parts) {
  PartList sources;
  for (Part& part : parts) sources.push_back(detail::source_of(std::move(part)));
  return then(
      [sources = std::move(sources)](Source& source) { replace_parts(source.gripper, sources); });
}

SceneEdit& SceneEdit::set_orientation(const Eigen::Quaterniond& orientation) {
  return then([orientation](Source& source) {
    refuse_on_robot(source, "set_orientation");
    detail::validate(orientation);
    if (orientation.coeffs() == source.settings.orientation.coeffs()) return;
    source.settings.orientation = orientation;
    for (SourcePart& part : source.gripper) part.forget_what_was_built();
  });
}

SceneEdit& SceneEdit::set_turn(const Turn& turn) {
  return then([turn](Source& source) {
    refuse_on_robot(source, "set_turn");
    detail::validate(turn);
    source.settings.turn = turn;
  });
}

SceneEdit& SceneEdit::allow_contact(std::string gripper_part, std::string obstacle) {
  return then(
      [contact = AllowedContact{std::move(gripper_part), std::move(obstacle)}](Source& source) {
        require_sides_of(contact, source);
        std::erase(source.settings.allowed_contacts, contact);
        source.settings.allowed_contacts.push_back(contact);
      });
}

SceneEdit& SceneEdit::forbid_contact(std::string gripper_part, std::string obstacle) {
  return then([contact =
                   AllowedContact{std::move(gripper_part), std::move(obstacle)}](Source& source) {
    if (std::erase(source.settings.allowed_contacts, contact) > 0) return;
    throw Error("no contact is allowed under the names " + detail::in_quotes(contact.gripper_part) +
                " and " + detail::in_quotes(contact.obstacle));
  });
}

}  // namespace clearway
