#include "planners/plan_ends.hpp"

#include "clearway/scene_edit.hpp"
#include "cspace/planning/contact_moves.hpp"
#include "cspace/planning/turning_space.hpp"
#include "math/eigen.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

std::string end_name(PlanStatus refusal) {
  return refusal == PlanStatus::invalid_start ? "the start" : "the goal";
}
std::string move_name(PlanStatus refusal) {
  return refusal == PlanStatus::invalid_start ? "the retreat" : "the approach";
}

Plan no_way_out_in_time(PlanStatus refusal) {
  return {.message = "no way out of contact at " + end_name(refusal) + " was found in time"};
}

/// An end in contact is resolved in a space for translation at its orientation.
template <class Pose>
std::variant<PlanEnd, Plan> resolve_turned_end(const ConfigurationSpace& space, const Pose& pose,
                                               const Eigen::Quaterniond& orientation,
                                               const Eigen::Vector3d& away, double contact,
                                               PlanStatus refusal, const StopTest& stop) {
  Pose far_end = pose;
  far_end.position += away;
  const Contact here = space.first_contact(pose);
  if (!here.blocked()) {
    const Contact on_the_way = away.isZero(0) ? here : space.first_contact(pose, far_end);
    if (on_the_way.blocked()) return blocked_plan(space, on_the_way, refusal, move_name(refusal));
    return PlanEnd{from_eigen(far_end.position), false};
  }
  Plan refused =
      blocked_plan(space, here, refusal, end_name(refusal), nearest_in_touch(space, pose));
  if (contact == 0 || here.obstacle == Contact::out_of_bounds) return refused;
  const std::optional<ConfigurationSpace> fixed = unless_stopped(
      stop, [&] { return space.edited(SceneEdit().set_turn({}).set_orientation(orientation)); });
  if (!fixed) return no_way_out_in_time(refusal);
  auto resolved = resolve_end(*fixed, pose.position, away, contact, refusal, stop);
  if (std::holds_alternative<Plan>(resolved)) return resolved;
  // Within the tolerance the two spaces may judge a position apart, so it may need to move on.
  far_end.position = to_eigen(std::get<PlanEnd>(resolved).free_position);
  for (int step = 0; step < 8; ++step) {
    if (space.is_free(far_end, far_end)) return PlanEnd{from_eigen(far_end.position), true};
    if (!away.isZero(0))
      return blocked_plan(space, space.first_contact(far_end, far_end), refusal,
                          "the far end of " + move_name(refusal), nearest_in_touch(space, far_end));
    far_end.position += space.nearest(far_end).gradient * (space.tolerance() / 8);
  }
  return refused;
}

}  // namespace

Plan blocked_plan(const ConfigurationSpace& space, Contact contact, PlanStatus status,
                  const std::string& what, const Contact& touch) {
  const bool overlaps = touch.blocked() && contact.obstacle != Contact::out_of_bounds;
  if (overlaps) contact = touch;
  const std::string obstacle(space.obstacle_name(contact));
  const std::string message =
      contact.obstacle == Contact::out_of_bounds
          ? what + " is outside the bounds" +
                (std::isfinite(space.turn().min) || std::isfinite(space.turn().max)
                     ? ", or beyond the wrist's stops"
                     : "")
          : what + " is blocked: gripper part " + in_quotes(space.gripper_part_name(contact)) +
                (overlaps                ? " touches or overlaps"
                 : space.clearance() > 0 ? " is within the clearance of"
                                         : " touches") +
                " obstacle " + in_quotes(obstacle);
  return {.status = status, .blocking = {obstacle}, .message = message};
}

std::variant<PlanEnd, Plan> resolve_end(const ConfigurationSpace& space,
                                        const Eigen::Vector3d& position,
                                        const Eigen::Vector3d& away, double contact,
                                        PlanStatus refusal, const StopTest& stop) {
  const std::string end = end_name(refusal);
  const std::string move = move_name(refusal);
  const Eigen::Vector3d far_end = position + away;
  const Contact here = space.first_contact(position);
  if (!here.blocked()) {
    const Contact on_the_way = away.isZero(0) ? here : space.first_contact(position, far_end);
    if (on_the_way.blocked()) return blocked_plan(space, on_the_way, refusal, move);
    return PlanEnd{from_eigen(far_end), false};
  }

  Plan refused = blocked_plan(space, here, refusal, end, nearest_in_touch(space, position));
  if (contact == 0 || here.obstacle == Contact::out_of_bounds) return refused;
  const std::optional<Vec3> exit = shortest_way_out(space, from_eigen(position), contact, stop);
  if (!exit && stop()) return no_way_out_in_time(refusal);
  if (!exit) {
    refused.message +=
        ", and no straight move within the contact depth of " + to_text(contact) + " m frees it";
    return refused;
  }
  if (away.isZero(0)) return PlanEnd{*exit, true};

  if (const Contact beyond = space.first_contact(far_end); beyond.blocked()) {
    return blocked_plan(space, beyond, refusal, "the far end of " + move,
                        nearest_in_touch(space, far_end));
  }
  const Index pressed = obstacle_pressed(space, from_eigen(position), from_eigen(far_end));
  if (pressed == no_index) return PlanEnd{from_eigen(far_end), true};
  const std::string name(space.obstacle_name(static_cast<std::int32_t>(pressed)));
  return Plan{.status = refusal,
              .blocking = {name},
              .message = move + " presses into obstacle " + in_quotes(name)};
}

std::variant<PlanEnd, Plan> resolve_end(const ConfigurationSpace& space, const AxisPose& pose,
                                        const Eigen::Vector3d& away, double contact,
                                        PlanStatus refusal, const StopTest& stop) {
  const Eigen::AngleAxisd turn(pose.angle, space.turn().axis.stableNormalized());
  return resolve_turned_end(space, pose,
                            turn * Eigen::Quaterniond(TurningSpace(space).orientation()), away,
                            contact, refusal, stop);
}

std::variant<PlanEnd, Plan> resolve_end(const ConfigurationSpace& space, const GripperPose& pose,
                                        const Eigen::Vector3d& away, double contact,
                                        PlanStatus refusal, const StopTest& stop) {
  return resolve_turned_end(space, pose, pose.orientation.normalized(), away, contact, refusal,
                            stop);
}

}  // namespace clearway::detail
