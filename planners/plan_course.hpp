// Searches a plan's legs, between its ends and its via points, and joins them into a course.
#pragma once

#include <variant>

#include "planners/goal_search.hpp"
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

inline Vec3 pose_of(const VecN<3>& numbers) { return from_eigen(numbers); }
inline Vec4 pose_of(const VecN<4>& numbers) { return from_four(numbers); }

template <class Pose>
using CourseOf = Course<std::decay_t<decltype(numbers_of(Pose{}))>::RowsAtCompileTime>;

/// `Legs` is a `LegSearch` or a `RobotLegSearch`, and `End` is its kind of `CourseEnd`.
template <class End, class Legs>
class CourseSearch {
 public:
  using Pose = decltype(End::pose);
  using Failure = typename Legs::Failure;
  /// Searches the leg to the via point of this number, or after those to the goal.
  using LegTo =
      std::function<std::variant<FoundLeg<End>, Failure>(std::size_t number, const Pose& from)>;

  /// `legs` outlives it.
  CourseSearch(const Legs& legs, std::size_t via_count, LegTo leg_to)
      : legs_(legs), via_count_(via_count), leg_to_(std::move(leg_to)) {}

  /// Returns the failed plan if a leg is not found.
  std::variant<CourseOf<Pose>, Failure> course_from(const CourseEnd<Pose>& departure) {
    WidePathOf<Pose> path{{departure.pose}, {}};
    extend(path, departure.free_pose, 0);
    if (auto failure = add_leg(0, path)) return *failure;
    later_legs_.points = {path.points.back()};
    for (std::size_t leg = 1; leg <= via_count_; ++leg) {
      later_vias_.push_back(size_of(later_legs_.points) - 1);
      if (auto failure = add_leg(leg, later_legs_)) return *failure;
    }
    return course_of(std::move(path), departure);
  }

  /// The course onward from a free pose at which a moving start comes to rest. Only its first leg
  /// differs from that of `course_from`.
  std::optional<CourseOf<Pose>> course_from_rest(const Pose& rest) {
    auto found = legs_(rest, {later_legs_.points.data(), 1}, via_count_ == 0, Patience::endless());
    auto* leg = std::get_if<0>(&found);
    if (leg == nullptr) return std::nullopt;
    if (via_count_ == 0) last_leg_end_ = leg->back();
    WidePathOf<Pose> path{{rest}, {}};
    extend(path, legs_.widened(std::move(*leg)));
    return course_of(std::move(path), {rest, rest});
  }

  /// These need a course to have been found. The goal is as the last one reached it, which may
  /// differ by full turns.
  const End& arrival() const { return arrival_.value(); }
  Pose reached_goal() const { return legs_.goal_after(last_leg_end_, arrival()); }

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
    auto found = leg_to_(number, path.points.back());
    if (Failure* failure = std::get_if<Failure>(&found)) return std::move(*failure);
    FoundLeg<End>& leg = std::get<0>(found);
    if (number == via_count_) {
      last_leg_end_ = leg.path.back();
      arrival_ = std::move(leg.end);
    }
    extend(path, legs_.widened(std::move(leg.path)));
    return std::nullopt;
  }

  /// `path` has the first leg.
  CourseOf<Pose> course_of(WidePathOf<Pose> path, const CourseEnd<Pose>& departure) const {
    CourseOf<Pose> course{
        .waypoints = {},
        .vias = later_vias_,
        .pin_first = numbers_of(departure.free_pose) != numbers_of(departure.pose),
        .pin_last = numbers_of(arrival().free_pose) != numbers_of(arrival().pose),
        .contact_at_start = departure.in_contact,
        .contact_at_goal = arrival().in_contact};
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

  const Legs& legs_;
  std::size_t via_count_;
  LegTo leg_to_;
  std::optional<End> arrival_;
  Pose last_leg_end_{};          ///< Its angles may differ from the goal's by full turns.
  WidePathOf<Pose> later_legs_;  ///< It begins where the first leg ends.
  Vector<Index> later_vias_;     ///< Into the points of the later legs.
};

}  // namespace clearway::detail
