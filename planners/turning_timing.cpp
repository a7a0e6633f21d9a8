// With an axis, the angle is a fourth coordinate of one course. At any orientation, a course is cut
// where the axis of its turning changes, and each section is timed from rest to rest as such a one.
#include "cspace/planning/turning_space.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "planners/plan_timing.hpp"
#include "planners/timing/timing.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// A course whose angles are about `axis`, from `orientation`.
struct Section {
  Course<4> course;
  Eigen::Vector3d axis;
  PackedQuaternion orientation;

  CurveTest<4> test(const TurningSpace& space) const {
    return [this, &space](View<Eigen::Vector4d> points, double distance) {
      check_interruption();
      return space.is_free(points, axis, orientation, distance);
    };
  }
};

/// Appends the section's pieces, or returns the failed plan.
std::optional<Plan> time_section(const TurningSpace& space, const Section& section,
                                 const Motion& motion, const CourseFrom<4>& course_from,
                                 std::vector<TrajectoryPiece>& pieces) {
  const Eigen::Vector4d& first = section.course.waypoints[0];
  const MotionState<Eigen::Vector4d> start{
      first, to_four(motion.start_velocity, motion.start_angular_velocity),
      to_four(motion.start_acceleration, motion.start_angular_acceleration)};
  Timing<4> timing = time_from<4>(start, section.course, course_from, turning_limits(motion.limits),
                                  section.test(space));
  if (timing.fault != StartFault::none) {
    const TurnState turn{
        Eigen::AngleAxisd(first.w(), section.axis) * Eigen::Quaterniond(section.orientation),
        section.axis, first.w(), motion.start_angular_velocity, motion.start_angular_acceleration};
    return refused_start(space.whole(), timing.fault,
                         {first.head<3>(), motion.start_velocity, motion.start_acceleration, turn},
                         motion.limits);
  }
  if (timing.pieces.empty())
    timing.pieces.push_back({0, {first}, 0, section.course.contact_at_start});
  pieces.reserve(pieces.size() + timing.pieces.size());
  for (const TimedPiece<4>& timed : timing.pieces) {
    TrajectoryPiece& piece =
        pieces.emplace_back(TrajectoryPiece{.duration = timed.duration,
                                            .contact = timed.is_contact,
                                            .axis = section.axis,
                                            .orientation = section.orientation});
    piece.control_points.reserve(timed.points.size());
    piece.angles.reserve(timed.points.size());
    for (const Eigen::Vector4d& point : timed.points) {
      piece.control_points.emplace_back(point.head<3>());
      piece.angles.push_back(point.w());
    }
  }
  return std::nullopt;
}

/// From a waypoint on, for as long as the course turns about one axis.
Section section_from(const Course<7>& whole, Index first) {
  // In radians: how far off the axis a turn may be. A quaternion rounds by 1e-16.
  constexpr double noise = 1e-13;
  const auto orientation_at = [&](Index i) {
    return PackedQuaternion(whole.waypoints[i].tail<4>().data());
  };
  Section section{{{to_four(whole.waypoints[first].head<3>(), 0)}},
                  Eigen::Vector3d::UnitZ(),
                  orientation_at(first)};
  Course<4>& course = section.course;
  bool has_axis = false;
  Index last = first;
  for (; last < whole.segment_count(); ++last) {
    const Eigen::AngleAxisd turn = shorter_turn(orientation_at(last), orientation_at(last + 1));
    if (!has_axis && turn.angle() > noise) section.axis = turn.axis();
    has_axis = has_axis || turn.angle() > noise;
    if (turn.angle() * turn.axis().cross(section.axis).norm() > noise) break;
    const double step = turn.angle() > noise ? turn.angle() * turn.axis().dot(section.axis) : 0;
    course.waypoints.push_back(
        to_four(whole.waypoints[last + 1].head<3>(), course.waypoints.back().w() + step));
  }
  const Course<7> part = whole.section(first, last);
  for (const Index via : whole.vias) {
    if (via > first && via < last) course.vias.push_back(via - first);
  }
  course = {std::move(course.waypoints),
            part.distances,
            std::move(course.vias),
            part.pin_first,
            part.pin_last,
            part.contact_at_start,
            part.contact_at_goal};
  return section;
}

/// From where a moving start comes to rest, straight on to the next waypoint or back to the start.
std::optional<Course<4>> rejoined(const Section& section, const CurveTest<4>& is_free,
                                  const Eigen::Vector4d& rest) {
  Course<4> course = section.course;
  if (course.segment_count() > 0 && rest != course.waypoints[1] &&
      is_free(std::array{rest, course.waypoints[1]}, 0)) {
    course.waypoints[0] = rest;
    if (!course.distances.empty()) course.distances[0] = 0;
    return course;
  }
  if (rest == course.waypoints[0]) return course;
  if (!is_free(std::array{rest, course.waypoints[0]}, 0)) return std::nullopt;
  course.waypoints.insert(course.waypoints.begin(), rest);
  if (!course.distances.empty()) course.distances.insert(course.distances.begin(), 0);
  for (Index& via : course.vias) ++via;
  return course;
}

}  // namespace

std::variant<Trajectory, Plan> time_course(const ConfigurationSpace& space, const Course<4>& course,
                                           const Motion& motion, const CourseFrom<4>& course_from) {
  const TurningSpace turning(space);
  const Section section{course, space.turn().axis.stableNormalized(), turning.orientation()};
  std::vector<TrajectoryPiece> pieces;
  if (auto failure = time_section(turning, section, motion, course_from, pieces)) return *failure;
  return Trajectory(std::move(pieces));
}

std::variant<Trajectory, Plan> time_course(const ConfigurationSpace& space, const Course<7>& course,
                                           const Motion& motion) {
  const TurningSpace turning(space);
  const Motion from_rest{.limits = motion.limits};
  std::vector<TrajectoryPiece> pieces;
  Index reached = 0;
  do {
    const Section section = section_from(course, reached);
    const auto onward = [&](const Eigen::Vector4d& rest) {
      return rejoined(section, section.test(turning), rest);
    };
    if (auto failure =
            time_section(turning, section, reached == 0 ? motion : from_rest, onward, pieces))
      return *failure;
    reached += section.course.segment_count();
  } while (reached < course.segment_count());
  return Trajectory(std::move(pieces));
}

}  // namespace clearway::detail
