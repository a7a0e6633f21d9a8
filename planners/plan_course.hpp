// Searches a plan's legs, between its ends and its via points, and joins them into a course.
#pragma once

#include <variant>

#include "planners/search/pose_space.hpp"
#include "planners/search/widening.hpp"
#include "planners/timing/course.hpp"

namespace clearway::detail {

// A pose as the numbers of a course.
inline VecN<3> numbers_of(Vec3 position) { return to_eigen(position); }
inline VecN<4> numbers_of(const Vec4& pose) { return to_four(to_eigen(pose.position), pose.angle); }
inline VecN<7> numbers_of(const GripperPose& pose) {
  return (VecN<7>() << pose.position, pose.orientation.coeffs()).finished();
}
inline const VecN<any_count>& numbers_of(const VecN<any_count>& state) { return state; }

template <class Pose>
double separation_of(const Pose& a, const Pose& b) {
  return norm(position_of(b) - position_of(a)) + angle_between(a, b);
}
inline double separation_of(const VecN<any_count>& a, const VecN<any_count>& b) {
  return (b - a).norm();
}

inline Vec3 pose_of(const VecN<3>& numbers) { return from_eigen(numbers); }
inline Vec4 pose_of(const VecN<4>& numbers) { return from_four(numbers); }

template <class Pose>
using CourseOf = Course<std::decay_t<decltype(numbers_of(Pose{}))>::RowsAtCompileTime>;

template <class Pose>
struct CourseEnd {
  Pose free_pose;  ///< The search starts or ends here, and a straight move covers the rest.
  bool in_contact;
};

/// `Legs` is a `LegSearch` or a `RobotLegSearch`.
template <class Pose, class Legs>
class CourseSearch {
 public:
  using Failure = typename Legs::Failure;

  /// `legs` and `vias` outlive it. The via points are free.
  CourseSearch(const Legs& legs, View<Pose> vias, const Pose& goal, const CourseEnd<Pose>& arrival)
      : legs_(legs), vias_(vias), goal_(goal), arrival_(arrival) {}

  /// Returns the failed plan if a leg is not found. Only the first call searches beyond the first
  /// via point.
  std::variant<CourseOf<Pose>, Failure> course_from(const Pose& start,
                                                    const CourseEnd<Pose>& departure) {
    WidePathOf<Pose> path{{start}, {}};
    extend(path, departure.free_pose, 0);
    if (auto failure = add_leg(0, path)) return *failure;
    if (later_legs_.points.empty() && !vias_.empty()) {
      later_legs_.points = {vias_[0]};
      for (std::size_t leg = 1; leg <= vias_.size(); ++leg) {
        later_vias_.push_back(size_of(later_legs_.points) - 1);
        if (auto failure = add_leg(leg, later_legs_)) return *failure;
      }
    }
    CourseOf<Pose> course{.waypoints = {},
                          .vias = later_vias_,
                          .pin_first = numbers_of(departure.free_pose) != numbers_of(start),
                          .pin_last = numbers_of(arrival_.free_pose) != numbers_of(goal_),
                          .contact_at_start = departure.in_contact,
                          .contact_at_goal = arrival_.in_contact};
    for (Index& waypoint : course.vias) waypoint += size_of(path.points) - 1;
    extend(path, later_legs_);
    const Pose goal = reached_goal();
    extend(path, goal, 0);
    if (path.points.size() > 1) path.points.back() = goal;
    if (legs_.widens()) course.distances = std::move(path.distances);
    course.waypoints.reserve(path.points.size());
    for (const Pose& pose : path.points) course.waypoints.push_back(numbers_of(pose));
    return course;
  }

  /// The course onward from a free pose at which a moving start comes to rest.
  std::optional<CourseOf<Pose>> course_from_rest(const Pose& rest) {
    auto onward = course_from(rest, {rest, false});
    if (auto* course = std::get_if<0>(&onward)) return std::move(*course);
    return std::nullopt;
  }

  /// The goal as the last course reached it, which may differ by full turns.
  Pose reached_goal() const { return legs_.goal_after(last_leg_end_, goal_); }

 private:
  /// Poses that differ by rounding alone would give a segment with no direction.
  static void extend(WidePathOf<Pose>& path, const Pose& pose, double distance) {
    if (separation_of(path.points.back(), pose) <= 1e-12) return;
    path.points.push_back(pose);
    path.distances.push_back(distance);
  }

  static void extend(WidePathOf<Pose>& path, const WidePathOf<Pose>& onward) {
    for (Index i = 1; i < onward.points.size(); ++i)
      extend(path, onward.points[i], onward.distances.empty() ? 0 : onward.distances[i - 1]);
  }

  /// Appends a leg to `path`, or returns the failed plan.
  std::optional<Failure> add_leg(std::size_t number, WidePathOf<Pose>& path) {
    check_interruption();
    const bool is_last = number == vias_.size();
    auto leg = legs_(path.points.back(), is_last ? arrival_.free_pose : vias_[number], is_last);
    if (Failure* failure = std::get_if<Failure>(&leg)) return std::move(*failure);
    if (is_last) last_leg_end_ = std::get<0>(leg).points.back();
    extend(path, std::get<0>(leg));
    return std::nullopt;
  }

  const Legs& legs_;
  View<Pose> vias_;
  Pose goal_;
  CourseEnd<Pose> arrival_;
  Pose last_leg_end_{};  ///< Its angles may differ from the goal's by full turns.
  WidePathOf<Pose> later_legs_;
  Vector<Index> later_vias_;  ///< Into the points of the later legs.
};

}  // namespace clearway::detail
