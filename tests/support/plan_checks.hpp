#pragma once

#include "clearway/plan.hpp"

namespace clearway::testing {

/// Rest to rest, continuous up to acceleration, and within the limits by its derivatives' control
/// points.
void expect_smooth(const Trajectory& trajectory, const Limits& limits);

/// Solved and smooth, and by the oracle in no contact but where it says so.
void expect_sound_plan(const Scene& scene, const Eigen::Vector3d& start,
                       const Eigen::Vector3d& goal, const Motion& motion, const Plan& plan);

/// How often it comes to rest between its ends.
int count_stops(const Trajectory& trajectory);

}  // namespace clearway::testing
