// Timing of a course in a configuration space.
#pragma once

#include <variant>

#include "clearway/plan.hpp"
#include "cspace/planning/turning_space.hpp"
#include "planners/timing/course.hpp"

namespace clearway::detail {

/// Returns the failed plan if the motion's start state cannot be joined. Only a moving start calls
/// `course_from`.
std::variant<Trajectory, Plan> time_course(const TurningSpace& space, const Course<3>& course,
                                           const Motion& motion,
                                           const CourseFrom<3>& course_from = {});

/// The fourth number is the wrist's angle.
std::variant<Trajectory, Plan> time_course(const TurningSpace& space, const Course<4>& course,
                                           const Motion& motion,
                                           const CourseFrom<4>& course_from = {});

/// The last four numbers are a unit quaternion's x, y, z and w.
std::variant<Trajectory, Plan> time_course(const TurningSpace& space, const Course<7>& course,
                                           const Motion& motion);

Plan refused_start(const ConfigurationSpace& space, StartFault fault, const TrajectoryState& start,
                   const Limits& limits);

}  // namespace clearway::detail
