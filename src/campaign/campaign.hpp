// A campaign is problems x planners x runs. A trial is one run of a problem: every planner gets the
// same scene, start, goal and seed.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "clearway/plan.hpp"
#include "clearway/problem.hpp"

namespace clearway::campaign {

/// What decides a trial, besides its problem and its number.
struct Settings {
  std::uint32_t seed = 1;
  double time_limit = 10;
  bool random_pairs = false;
  double jitter = 0;        ///< In metres, along each axis.
  double jitter_angle = 0;  ///< In radians, about a random axis.
};

struct Run {
  std::size_t trial = 0;
  std::string planner{};
  std::string status{};
  double time = 0;  ///< `plan` took so many seconds.
  double build_time = 0;
  double length = 0;
  double duration = 0;
  std::map<std::string, std::string> log_properties{};  ///< OMPL's log has them in this form.

  bool solved() const { return status == to_string(PlanStatus::solved); }
};

struct ProblemRuns {
  std::string name;
  std::vector<Run> runs;
  bool has_robot = false;  ///< Lengths are then in joint space, and not in metres.
};

}  // namespace clearway::campaign
