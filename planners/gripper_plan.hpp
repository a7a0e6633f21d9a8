// A gripper's plan: its ends, its course and its timing. A pose is a Vec3, a Vec4 or a GripperPose.
#pragma once

#include "planners/plan_course.hpp"
#include "planners/plan_ends.hpp"
#include "planners/plan_legs.hpp"
#include "planners/plan_options.hpp"
#include "planners/plan_timing.hpp"

namespace clearway::detail {

template <class Pose>
class GripperPlanner {
 public:
  /// The arguments outlive it. There is at least one goal, and `planner` is resolved.
  GripperPlanner(const ConfigurationSpace& space, const Pose& start, View<Pose> vias,
                 View<Pose> goals, const std::string& planner, const PlanOptions& options)
      : start_(start),
        vias_(vias),
        goals_(goals),
        motion_(options.motion),
        stop_(stop_test(options, options.time_limit)),
        space_(space),
        legs_{space_, options, planner, stop_} {}

  Plan run() {
    const auto departure = resolve_end(space_, start_, start_request());
    if (const Plan* refusal = std::get_if<Plan>(&departure)) return *refusal;
    limit_tilt();
    before_goal_ = vias_.empty() ? std::get<End>(departure).free_pose : vias_.back();
    Goals goals(goals_.size(),
                [this](const Pose& goal, Index number) { return resolve_goal(goal, number); });
    for (Index number = 0; number < goals_.size(); ++number) add_goal(number, goals);
    if (!vias_.empty()) {
      if (auto refusal = refusal_of_all(goals, stop_)) return *refusal;
      if (auto refusal = refusal_of_vias()) return *refusal;
    }

    Search search(legs_, vias_.size(), [&](std::size_t number, const Pose& from) {
      if (number == vias_.size()) return search_to_any<End>(legs_, from, goals, true);
      const End via{vias_[number], vias_[number]};
      return LegChoice<End, LegSearch<Pose>>(legs_, from, {&via, 1}, false)
          .search(Patience::endless());
    });
    auto found = search.course_from(std::get<End>(departure));
    if (const Plan* failure = std::get_if<Plan>(&found)) return *failure;
    return timed(search, std::get<0>(found));
  }

 private:
  using End = CourseEnd<Pose>;
  using Goals = GoalPool<End, Plan>;
  using Search = CourseSearch<End, LegSearch<Pose>>;

  bool is_free(const Pose& pose) const { return space_.whole().is_free(to_public(pose)); }

  void limit_tilt() {
    if (std::is_same_v<Pose, Vec3> || !motion_.max_tilt) return;
    double angle = 0;
    if constexpr (std::is_same_v<Pose, Vec4>) angle = start_.angle;
    space_.limit_tilt(tilt_.emplace(*motion_.max_tilt, orientation_of(space_, start_)), angle);
  }

  /// With `straight`, the line from an end in contact serves as its retreat or approach, unless it
  /// turns.
  EndRequest along_line(EndRequest request, const Pose& end, const Pose& next) const {
    if (motion_.straight && request.away.isZero(0) && angle_between(end, next) < 1e-13 &&
        !is_free(end))
      request.away = to_eigen(position_of(next) - position_of(end));
    return request;
  }

  EndRequest start_request() const {
    const EndRequest request = EndRequest::of_start(motion_, stop_);
    if (!vias_.empty()) return along_line(request, start_, vias_[0]);
    const Pose next = moved_to(goals_[0], position_of(goals_[0]) - from_eigen(motion_.approach));
    return goals_.size() == 1 ? along_line(request, start_, next) : request;
  }

  void add_goal(Index number, Goals& goals) const {
    check_interruption(number + 1);
    Pose goal = goals_[number];
    if constexpr (std::is_same_v<Pose, Vec4>) {
      const Turn& turn = space_.whole().turn();
      if (tilt_ && std::isinf(turn.min) && std::isinf(turn.max))
        goal.angle = alike_within(space_.stops().begin, space_.stops().end, goal.angle);
    }
    if (goals_.size() == 1) return goals.add(goal, number, GoalCheck::quick);
    // Within the tolerance the two may differ, and `resolve_end` goes by the slower.
    const bool is_blocked =
        !is_free(goal) && space_.whole().first_contact(to_public(goal)).blocked();
    if (!is_blocked || motion_.contact == 0)
      return goals.add(goal, number, is_blocked ? GoalCheck::hopeless : GoalCheck::quick);
    const std::array way{before_goal_, legs_.alike(goal, before_goal_, true)};
    goals.add(goal, number, GoalCheck::slow, legs_.seconds_along(way));
  }

  std::variant<End, Plan> resolve_goal(const Pose& goal, Index number) const {
    const EndRequest request = EndRequest::of_goals(motion_, goals_.size(), stop_).for_goal(number);
    return resolve(goal, along_line(request, goal, before_goal_));
  }

  std::optional<Plan> refusal_of_vias() const {
    for (std::size_t i = 0; i < vias_.size(); ++i) {
      check_interruption(i + 1);
      auto resolved = resolve(vias_[i], EndRequest::of_via(i, stop_));
      if (Plan* refusal = std::get_if<Plan>(&resolved)) return std::move(*refusal);
    }
    return std::nullopt;
  }

  std::variant<End, Plan> resolve(const Pose& pose, const EndRequest& request) const {
    auto resolved = resolve_end(space_, pose, request);
    if (!tilt_ || resolved.index() != 0) return resolved;
    const PackedQuaternion orientation = orientation_of(space_, pose);
    if (!tilt_->holds(orientation))
      return Plan{
          .status = request.refusal,
          .message = tilt_message(request.name(), tilt_->tilt_at(orientation), legs_.options)};
    if constexpr (std::is_same_v<Pose, Vec4>) {
      if (pose.angle < space_.stops().begin || pose.angle > space_.stops().end)
        return Plan{.status = request.refusal,
                    .message = "the wrist cannot turn to " + request.name() + " within max_tilt"};
    }
    return resolved;
  }

  Plan timed(Search& search, CourseOf<Pose>& course) const {
    std::variant<Trajectory, Plan> trajectory;
    if constexpr (std::is_same_v<Pose, GripperPose>) {
      trajectory = time_course(space_, course, motion_);
    } else {
      const auto onward = [&](const auto& numbers) {
        return search.course_from_rest(pose_of(numbers));
      };
      trajectory = time_course(space_, course, motion_, onward);
    }
    if (const Plan* failure = std::get_if<Plan>(&trajectory)) return *failure;
    if (course.segment_count() == 0) course.waypoints.push_back(numbers_of(search.reached_goal()));
    Plan plan{.status = PlanStatus::solved,
              .trajectory = std::get<Trajectory>(std::move(trajectory)),
              .contact_at_start = course.contact_at_start,
              .contact_at_goal = course.contact_at_goal,
              .goal_index = static_cast<int>(search.arrival().number)};
    add_waypoints(course, plan);
    return plan;
  }

  template <int N>
  static void add_waypoints(const Course<N>& course, Plan& plan) {
    const TrajectoryPiece& piece = plan.trajectory.pieces()[0];
    plan.waypoints.reserve(course.waypoints.size());
    for (const VecN<N>& waypoint : course.waypoints) {
      const Eigen::Vector3d position = waypoint.template head<3>();
      if (!plan.waypoints.empty()) plan.length += (position - plan.waypoints.back()).norm();
      plan.waypoints.push_back(position);
      if constexpr (N == 4) {
        plan.angles.push_back(waypoint.w());
        plan.orientations.emplace_back(Eigen::AngleAxisd(waypoint.w(), piece.axis) *
                                       Eigen::Quaterniond(piece.orientation));
      }
      if constexpr (N == 7) plan.orientations.emplace_back(&waypoint[3]);
    }
  }

  const Pose& start_;
  View<Pose> vias_;
  View<Pose> goals_;
  const Motion& motion_;
  StopTest stop_;
  std::optional<TiltLimit> tilt_;
  TurningSpace space_;
  LegSearch<Pose> legs_;
  Pose before_goal_{};  ///< The last leg begins here.
};

}  // namespace clearway::detail
