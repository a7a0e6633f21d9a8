#pragma once

#include "clearway/plan.hpp"
#include "clearway/problem.hpp"

namespace clearway::viewer {

/// One HTML page that needs no other file.
std::string plan_page(const std::string& title, const Problem& problem,
                      const ConfigurationSpace& space, const Plan& plan);
std::string plan_page(const std::string& title, const Problem& problem, const RobotSpace& space,
                      const RobotPlan& plan);

}  // namespace clearway::viewer
