// The report's plots, as SVG.
#pragma once

#include "campaign/statistics.hpp"

namespace clearway::campaign {

/// The same in every plot and table.
std::string colour_of(const std::string& planner);

/// The share of each planner's runs that is solved by each time.
std::string success_plot(const std::vector<PlannerStatistics>& planners);

/// Least value, quartiles and greatest value for each planner.
std::string box_plot(const std::vector<PlannerStatistics>& planners,
                     Sample PlannerStatistics::*measure, const std::string& title, double scale);

}  // namespace clearway::campaign
