// With an axis, the angle is a fourth coordinate of one course. At any orientation, a course is
// first cut into such ones.
#include "math/eigen.hpp"
#include "planners/plan_timing.hpp"
#include "planners/timing/straight_course.hpp"
#include "planners/timing/timing.hpp"
#include "planners/turning/turn_sections.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

CurveTest<4> test_in(const TurningSpace& space, const TurnFrame& frame) {
  return [&space, &frame](View<Eigen::Vector4d> points, double distance) {
    check_interruption();
    return space.is_free(points, frame.axis, frame.orientation, distance);
  };
}

void append_pieces(const TimedPieces<4>& timed, const TurnSection& section,
                   std::vector<TrajectoryPiece>& pieces) {
  pieces.reserve(pieces.size() + timed.size());
  auto frame = section.frames.begin();
  for (const TimedPiece<4>& own : timed) {
    TrajectoryPiece& piece =
        pieces.emplace_back(TrajectoryPiece{.duration = own.duration,
                                            .contact = own.is_contact,
                                            .axis = frame->axis,
                                            .orientation = frame->orientation});
    piece.control_points.reserve(own.points.size());
    piece.angles.reserve(own.points.size());
    for (const Eigen::Vector4d& point : own.points) {
      piece.control_points.emplace_back(point.head<3>());
      piece.angles.push_back(point.w());
    }
    // A piece ends exactly where a pinned segment does.
    if (frame + 1 != section.frames.end() &&
        own.points.back() == section.course.waypoints[frame[1].first_segment])
      ++frame;
  }
}

/// Appends the section's pieces, or returns the failed plan. A moving start joins it within its
/// first frame.
std::optional<Plan> time_section(const TurningSpace& space, const TurnSection& section,
                                 const Motion& motion, const CourseFrom<4>& course_from,
                                 std::vector<TrajectoryPiece>& pieces) {
  const TurnFrame& frame = section.frames[0];
  const Eigen::Vector4d& first = section.course.waypoints[0];
  const MotionState<Eigen::Vector4d> start{
      first, to_four(motion.start_velocity, motion.start_angular_velocity),
      to_four(motion.start_acceleration, motion.start_angular_acceleration)};
  const CurveTest<4> is_free = test_in(space, frame);
  const auto timing_of = [&](const Course<4>& course) {
    return time_from<4>(start, course, course_from, turning_limits(motion.limits), is_free);
  };
  // The fit of the axis may take a quarter of the tolerance, and a miss in position and one in
  // angle add up to more than their norm.
  Timing<4> timing = motion.straight
                         ? timing_of(straight_course<4>(section.course, {1, 1, 1, lever_of(space)},
                                                        space.whole().tolerance() / 2, is_free))
                         : timing_of(section.course);
  if (timing.fault != StartFault::none) {
    const TurnState turn{
        Eigen::AngleAxisd(first.w(), frame.axis) * Eigen::Quaterniond(frame.orientation),
        frame.axis, first.w(), motion.start_angular_velocity, motion.start_angular_acceleration};
    return refused_start(space.whole(), timing.fault,
                         {first.head<3>(), motion.start_velocity, motion.start_acceleration, turn},
                         motion.limits);
  }
  if (timing.pieces.empty())
    timing.pieces.push_back({0, {first}, 0, section.course.contact_at_start});
  append_pieces(timing.pieces, section, pieces);
  return std::nullopt;
}

/// From where a moving start comes to rest, straight on to the next waypoint or back to the start.
/// The given course outlives the result.
std::optional<Course<4>> rejoined(const Course<4>& given, const CurveTest<4>& is_free,
                                  const Eigen::Vector4d& rest) {
  Course<4> course = given;
  const bool is_approach = course.pin_last && course.segment_count() == 1;
  if (course.segment_count() > 0 && !is_approach && rest != course.waypoints[1] &&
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
  for (Index& segment : course.pinned) ++segment;
  course.test = [&given](View<Eigen::Vector4d> points, Range segments, double distance) {
    return given.test(points, {greater(segments.first, 1U) - 1, 1}, distance);
  };
  return course;
}

}  // namespace

std::variant<Trajectory, Plan> time_course(const TurningSpace& space, const Course<4>& course,
                                           const Motion& motion, const CourseFrom<4>& course_from) {
  const TurnSection section{
      course, {{0, space.whole().turn().axis.stableNormalized(), space.orientation()}}};
  std::vector<TrajectoryPiece> pieces;
  if (auto failure = time_section(space, section, motion, course_from, pieces)) return *failure;
  return Trajectory(std::move(pieces));
}

std::variant<Trajectory, Plan> time_course(const TurningSpace& space, const Course<7>& course,
                                           const Motion& motion) {
  const Motion from_rest{.limits = motion.limits, .straight = motion.straight};
  std::vector<TrajectoryPiece> pieces;
  for (TurnSection& section : sections_of(space, course, motion.straight)) {
    section.course.test = [&](View<Eigen::Vector4d> points, Range segments, double distance) {
      return test_in(space, section.frame_of(segments.first))(points, distance);
    };
    const auto onward = [&](const Eigen::Vector4d& rest) {
      return rejoined(section.course, test_in(space, section.frames[0]), rest);
    };
    if (auto failure =
            time_section(space, section, pieces.empty() ? motion : from_rest, onward, pieces))
      return *failure;
  }
  return Trajectory(std::move(pieces));
}

}  // namespace clearway::detail
