#pragma once

#include "campaign/campaign.hpp"

namespace clearway::campaign {

/// One page with no scripts and no links.
std::string report_html(const std::vector<ProblemRuns>& problems, const Settings& settings);

}  // namespace clearway::campaign
