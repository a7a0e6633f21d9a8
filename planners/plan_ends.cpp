#include "planners/plan_ends.hpp"

#include "clearway/scene_edit.hpp"
#include "cspace/planning/contact_moves.hpp"
#include "cspace/planning/turning_space.hpp"
#include "math/eigen.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// The failed plan for a blocked pose. Where two parts have no distance, it names those. Without a
/// clearance they are not looked for, since any contact is then a touch.
template <class Pose>
Plan blocked_pose(const ConfigurationSpace& space, const Pose& pose, const EndRequest& request,
                  const std::string& what) {
  Contact touch;
  if (space.clearance() > 0) {
    const Proximity nearest = space.nearest(to_public(pose), space.tolerance());
    if (nearest.distance == 0) touch = {0, nearest.obstacle, nearest.gripper_part};
  }
  return blocked_plan(space, space.first_contact(to_public(pose)), request.refusal, what, touch);
}

/// The shortest straight move out of contact. A pose that is turned gets a space for translation at
/// its orientation.
template <class Pose>
std::variant<CourseEnd<Pose>, Plan> leave_contact(const TurningSpace& turning, const Pose& pose,
                                                  const EndRequest& request) {
  const ConfigurationSpace& space = turning.whole();
  const PackedQuaternion orientation = orientation_of(turning, pose);
  const std::optional<ConfigurationSpace> fixed =
      orientation.angularDistance(turning.orientation()) < 1e-13
          ? space
          : unless_stopped(request.stop, [&] {
              return space.edited(SceneEdit().set_turn({}).set_orientation(orientation));
            });
  if (!fixed) return Plan{.message = request.timeout_text()};
  // Within the tolerance the two spaces may judge a position apart, so it may need to move on.
  std::optional<Vec3> exit = position_of(pose);
  if (!fixed->is_free(to_eigen(*exit)))
    exit = shortest_way_out(*fixed, *exit, request.contact, request.stop);
  if (!exit && request.stop()) return Plan{.message = request.timeout_text()};
  for (int step = 0; step < 8 && exit; ++step) {
    const auto far_end = to_public(moved_to(pose, *exit));
    if (space.is_free(far_end, far_end)) return CourseEnd<Pose>{pose, moved_to(pose, *exit), true};
    exit = *exit + from_eigen(space.nearest(far_end).gradient) * (space.tolerance() / 8);
  }
  Plan refused = blocked_pose(space, pose, request, request.name());
  refused.message += ", and no straight move within the contact depth of " +
                     to_text(request.contact) + " m frees it";
  return refused;
}

/// A retreat or an approach that is not free.
template <class Pose>
std::variant<CourseEnd<Pose>, Plan> move_in_contact(const TurningSpace& turning, const Pose& pose,
                                                    const Pose& far_end,
                                                    const EndRequest& request) {
  const ConfigurationSpace& space = turning.whole();
  const auto refusal_by = [&](Index obstacle, const std::string& verb, const std::string& rest) {
    const std::string name(space.obstacle_name(static_cast<std::int32_t>(obstacle)));
    return Plan{.status = request.refusal,
                .blocking = {name},
                .message = verb + " obstacle " + in_quotes(name) + rest};
  };
  const MoveFault fault =
      fault_of_move(space, {to_eigen(position_of(pose)), orientation_of(turning, pose)},
                    from_eigen(request.away), request.contact);
  // That tries only a few ways out. The search for the shortest misses none.
  if (fault.too_deep != no_index && leave_contact(turning, pose, request).index() != 0)
    return refusal_by(fault.too_deep, request.name() + " lies in", ", " + request.depth_text());
  if (!space.is_free(to_public(far_end)))
    return blocked_pose(space, far_end, request, "the far end of " + request.move_name());
  if (fault.pressed != no_index)
    return refusal_by(fault.pressed, request.move_name() + " presses into", "");
  return CourseEnd<Pose>{pose, far_end, true};
}

}  // namespace

std::string EndRequest::name() const {
  if (role != Role::goal) return role == Role::start ? "the start" : via_name(number);
  return goal_count == 1 ? "the goal" : "goals[" + std::to_string(number) + "]";
}

std::string EndRequest::move_name() const {
  if (away.isZero(0)) return (role == Role::start ? "the line from " : "the line to ") + name();
  if (role == Role::start) return "the retreat";
  return goal_count == 1 ? "the approach" : "the approach to " + name();
}

std::string EndRequest::timeout_text() const {
  return "no way out of contact at " + name() + " was found in time";
}

std::string EndRequest::depth_text() const {
  return "and no straight move within the contact depth of " + to_text(contact) +
         " m frees it from that";
}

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

template <class Pose>
std::variant<CourseEnd<Pose>, Plan> resolve_end(const TurningSpace& space, const Pose& pose,
                                                const EndRequest& request) {
  const ConfigurationSpace& whole = space.whole();
  const Contact here = whole.first_contact(to_public(pose));
  if (here.blocked() && (request.contact == 0 || here.obstacle == Contact::out_of_bounds))
    return blocked_pose(whole, pose, request, request.name());
  if (request.away.isZero(0)) {
    if (here.blocked()) return leave_contact(space, pose, request);
    return CourseEnd<Pose>{pose, pose};
  }
  const Pose far_end = moved_to(pose, position_of(pose) + from_eigen(request.away));
  const Contact on_the_way =
      here.blocked() ? here : whole.first_contact(to_public(pose), to_public(far_end));
  if (!on_the_way.blocked()) return CourseEnd<Pose>{pose, far_end};
  if (request.contact > 0) return move_in_contact(space, pose, far_end, request);
  return blocked_plan(whole, on_the_way, request.refusal, request.move_name());
}

template std::variant<CourseEnd<Vec3>, Plan> resolve_end(const TurningSpace&, const Vec3&,
                                                         const EndRequest&);
template std::variant<CourseEnd<Vec4>, Plan> resolve_end(const TurningSpace&, const Vec4&,
                                                         const EndRequest&);
template std::variant<CourseEnd<GripperPose>, Plan> resolve_end(const TurningSpace&,
                                                                const GripperPose&,
                                                                const EndRequest&);

}  // namespace clearway::detail
