#include "kinematics/joint_checks.hpp"

#include <algorithm>

#include "math/rotation.hpp"
#include "scene/validation.hpp"
#include "trajectory/axis_limits.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// A larger multiplier would also multiply the rounding of a state.
constexpr double largest_multiplier = 1e3;

void validate_motion(const Joint& joint) {
  if (!std::isnormal(joint.axis.squaredNorm())) throw Error("its axis must be finite and not zero");
  if (!joint.mimic.empty()) {
    if (!(std::fabs(joint.multiplier) <= largest_multiplier &&
          std::fabs(joint.offset) <= largest_angle))
      throw Error("its multiplier must be within " + to_text(largest_multiplier) +
                  " of 0, and its offset within " + to_text(largest_angle));
    return;
  }
  if (has_range(joint) && (!(joint.min <= joint.max) || !std::isfinite(joint.max - joint.min)))
    throw Error("it needs a finite range with min at most max, not " + to_text(joint.min) + " to " +
                to_text(joint.max));
  for (const auto& [name, limit] : {std::pair{"velocity", joint.velocity},
                                    {"acceleration", joint.acceleration},
                                    {"jerk", joint.jerk}}) {
    if (!(limit >= least_limit && limit <= largest_limit))
      throw Error(std::string("its limit on ") + name + " must be from " + to_text(least_limit) +
                  " to " + to_text(largest_limit) + ", not " + to_text(limit));
  }
}

}  // namespace

void validate(const Joint& joint) {
  try {
    if (joint.kind < Joint::Kind::fixed || joint.kind > Joint::Kind::prismatic)
      throw Error("it is of an unknown kind");
    validate_position(joint.position);
    validate(Eigen::Quaterniond(joint.orientation));
    if (joint.kind != Joint::Kind::fixed) validate_motion(joint);
  } catch (const Error& error) {
    throw Error("joint " + in_quotes(joint.name) + ": " + error.what());
  }
}

void validate_joint_value(const Joint& joint, double value) {
  // This lets pass a limit that was rounded to three decimals.
  constexpr double slack = 1e-3;
  if (!(std::fabs(value) <= largest_angle))
    throw Error("joint " + in_quotes(joint.name) + " cannot be " + to_text(value));
  if (has_range(joint) && (value < joint.min - slack || value > joint.max + slack))
    throw Error("joint " + in_quotes(joint.name) + " runs from " + to_text(joint.min) + " to " +
                to_text(joint.max) + ", so it cannot be " + to_text(value));
}

void validate_gripper_part(const RobotDescription& robot, const std::string& name) {
  if (robot.tool.empty()) throw Error("the robot needs a 'tool' to carry " + in_quotes(name));
  if (std::ranges::count(robot.links, name, &Link::name) > 0)
    throw Error("the gripper part " + in_quotes(name) + " has the name of a link");
}

}  // namespace clearway::detail
