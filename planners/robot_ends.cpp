#include "planners/robot_ends.hpp"

#include "planners/plan_options.hpp"
#include "planners/robot/joint_room.hpp"
#include "planners/robot_legs.hpp"
#include "robot/planning/contact_names.hpp"
#include "robot/planning/way_out.hpp"

namespace clearway::detail {
namespace {

std::string range_message(const Robot& robot, const JointVector& state) {
  const JointLimits& limits = robot.limits();
  for (Eigen::Index j = 0;; ++j) {
    const double least = greater(limits.min[j], -largest_angle);
    const double most = lesser(limits.max[j], largest_angle);
    if (j + 1 < state.size() && state[j] >= least && state[j] <= most) continue;
    return "joint " + in_quotes(robot.joint_names()[j]) + " runs from " + to_text(least) + " to " +
           to_text(most) + ", and is at " + to_text(state[j]);
  }
}

}  // namespace

RobotTask::RobotTask(const RobotSpace& space, const PlanOptions& options, const Joints& start)
    : options_(options), space_(space) {
  const Motion& motion = options.motion;
  if (motion.preferred_clearance > space.clearance() && !motion.straight &&
      space.first_contact(start).obstacle != Contact::out_of_bounds)
    exempt_close_pairs(space_, motion.preferred_clearance, start);
  if (motion.max_tilt) space_.limit_tilt(tilt_.emplace(tool().chain(), *motion.max_tilt, start));
}

const ToolPoses& RobotTask::tool() const { return tool_ ? *tool_ : tool_.emplace(space_.whole()); }

const LineFollower& RobotTask::follower() const {
  return follower_ ? *follower_ : follower_.emplace(space_, tool());
}

RobotPlan RobotTask::blocked_plan(const Joints& state, PlanStatus status,
                                  const std::string& what) const {
  const RobotSpace& space = space_.whole();
  RobotContact contact = space.first_contact(state);
  RobotPlan plan{.status = status};
  if (contact.obstacle == Contact::out_of_bounds) {
    plan.message = what + " is outside the bounds: " + range_message(space.robot(), state);
  } else {
    // A pair that touches is named before one that is only within the clearance.
    const RobotProximity nearest = space.nearest(state, space.tolerance());
    if (nearest.distance == 0) contact = {0, nearest.obstacle, nearest.link, nearest.other_link};
    const bool is_near =
        nearest.distance > 0 && space.clearance() > 0 && contact.other_link == Contact::none;
    plan.message =
        what + " is blocked: " +
        pair_text(space, contact, is_near ? "is within the clearance of" : "touches or overlaps");
  }
  add_blocking(space, contact, plan);
  return plan;
}

RobotPlan RobotTask::refusal_for(const LineFault& fault, PlanStatus status,
                                 const std::string& what) const {
  RobotPlan plan{.status = status,
                 .message = what + " cannot be followed: " + follower().text_of(fault)};
  add_blocking(space_.whole(), fault.contact, plan);
  return plan;
}

bool RobotTask::may_touch(const RobotContact& contact, const EndRequest& request,
                          const GripperPose* pose) const {
  return request.contact > 0 && contact.obstacle >= 0 &&
         (pose == nullptr || tool().carries(contact.link));
}

std::optional<RobotPlan> RobotTask::tilt_refusal(const PackedQuaternion& orientation,
                                                 const EndRequest& request) const {
  if (!tilt_ || tilt_->limit().holds(orientation)) return std::nullopt;
  return RobotPlan{
      .status = request.refusal,
      .message = tilt_message(request.name(), tilt_->limit().tilt_at(orientation), options_)};
}

std::optional<RobotPlan> RobotTask::refusal_of(const Joints& state,
                                               const EndRequest& request) const {
  const RobotContact contact = space_.whole().first_contact(state);
  if (contact.blocked() && !may_touch(contact, request, nullptr))
    return blocked_plan(state, request.refusal, request.name());
  return tilt_ ? tilt_refusal(tool().chain().pose_at(state).orientation, request) : std::nullopt;
}

std::optional<RobotPlan> RobotTask::refusal_of(const GripperPose& pose,
                                               const EndRequest& request) const {
  const RobotContact contact = tool().contact_at(pose, request.away, request.contact);
  if (!contact.blocked()) return tilt_refusal(pose.orientation, request);
  RobotPlan plan{.status = request.refusal, .message = pair_text(space_.whole(), contact, "meets")};
  if (contact.t > 0) {
    plan.message = request.move_name() + " cannot be followed: at " +
                   point_text(Eigen::Vector3d(pose.position + request.away * contact.t)) + ", " +
                   plan.message;
  } else {
    plan.message = request.name() + " is blocked: " + plan.message +
                   (request.contact > 0 ? ", " + request.depth_text() : "");
  }
  add_blocking(space_.whole(), contact, plan);
  return plan;
}

GoalCheck RobotTask::check_of(const Joints& state, const EndRequest& request,
                              const GripperPose* pose) const {
  const RobotContact contact = space_.whole().first_contact(state);
  if ((contact.blocked() && !may_touch(contact, request, pose)) || (tilt_ && !tilt_->holds(state)))
    return GoalCheck::hopeless;
  return contact.blocked() || !request.away.isZero(0) ? GoalCheck::slow : GoalCheck::quick;
}

std::variant<RobotEnd, RobotPlan> RobotTask::resolve(const Joints& state, const EndRequest& request,
                                                     const GripperPose* pose) const {
  const GoalCheck check = check_of(state, request, pose);
  if (check == GoalCheck::quick) return RobotEnd{{state, state}};
  if (check == GoalCheck::hopeless) {
    if (std::optional<RobotPlan> refusal = refusal_of(state, request)) return *refusal;
    return blocked_plan(state, request.refusal, request.name());
  }
  if (request.away.isZero(0)) return leave_contact(state, request, pose);

  const GripperPose here = pose != nullptr ? *pose : tool().chain().pose_at(state);
  const std::array<ToolTarget, 2> targets{
      {{here}, {{here.position + request.away, here.orientation}}}};
  std::optional<RobotPlan> first_refusal;
  // A pose has its other states to try.
  for (Index way = 0; way < (pose != nullptr ? 1 : follower().way_count()); ++way) {
    auto followed = follower().follow(state, targets, way);
    auto* line = std::get_if<FollowedLines>(&followed);
    std::optional<RobotPlan> refusal =
        line != nullptr
            ? admit(*line, request, pose)
            : refusal_for(std::get<LineFault>(followed), request.refusal, request.move_name());
    if (!refusal) return end_of(std::move(*line));
    if (!first_refusal) first_refusal = std::move(refusal);
  }
  return first_refusal.value();
}

RobotEnd RobotTask::end_of(FollowedLines line) const {
  const bool in_contact = line.touches != nullptr;
  if (line.states.size() <= 2) return {{line.states.front(), line.states.back(), in_contact}};
  const Joints far_end = line.states.back();
  const double seconds = seconds_along(axis_limits(space_.limits()), line.states);
  return {{.pose = far_end, .free_pose = far_end, .seconds = seconds},
          std::make_shared<const FollowedLines>(std::move(line))};
}

std::optional<RobotPlan> RobotTask::admit(FollowedLines& line, const EndRequest& request,
                                          const GripperPose* pose) const {
  const RobotSpace& space = space_.whole();
  std::optional<LineFault> fault = follower().contact_on(line);
  if (fault && !may_touch(fault->contact, request, pose))
    return refusal_for(*fault, request.refusal, request.move_name());
  if (fault) {
    const ContactDepth depth(space.clearance(), request.contact, space.tolerance());
    // The tool keeps to the line only within the tolerance.
    auto touches = std::make_shared<LinkTouches>(
        space, line.states[0], depth.least_distance + depth.tolerance, depth.least_distance);
    if (const RobotContact deep = touches->deeper_than(depth); deep.blocked()) {
      RobotPlan plan = refusal_for({LineFault::Kind::blocked, 0, line.states[0], deep},
                                   request.refusal, request.move_name());
      plan.message += ", " + request.depth_text();
      return plan;
    }
    touches->allow_down_to(depth.least_distance);
    line.touches = std::move(touches);
    fault = follower().contact_on(line);
  }
  if (const RobotContact beyond = space.first_contact(line.states.back());
      beyond.blocked() && !fault)
    fault = {LineFault::Kind::blocked, 0, line.states.back(), beyond};
  if (!fault) return std::nullopt;
  return refusal_for(*fault, request.refusal, request.move_name());
}

std::variant<RobotEnd, RobotPlan> RobotTask::leave_contact(const Joints& state,
                                                           const EndRequest& request,
                                                           const GripperPose* pose) const {
  const RobotSpace& space = space_.whole();
  const auto is_carried = [&](const LinkTouch& touch) {
    return tool().carries(static_cast<std::int32_t>(space_.view().model.links[touch.link].number));
  };
  if (pose != nullptr &&
      !std::ranges::all_of(LinkTouches(space, state, space.clearance(), 0).list(), is_carried))
    return blocked_plan(state, request.refusal, request.name());
  const auto exit = unless_stopped(
      request.stop, [&] { return way_out_of_contact(space_, state, request.contact); });
  if (!exit) return RobotPlan{.message = request.timeout_text()};
  const bool tilts =
      *exit && space_.tilt() != nullptr && space_.tilt()->fault_on(std::array{state, **exit}) <= 1;
  if (*exit && !tilts) return RobotEnd{{state, **exit, true}};
  RobotPlan refusal = blocked_plan(state, request.refusal, request.name());
  refusal.message += tilts ? ", and the move that frees it passes max_tilt"
                           : ", and no straight move within the contact depth of " +
                                 to_text(request.contact) + " m was found that frees it";
  return refusal;
}

}  // namespace clearway::detail
