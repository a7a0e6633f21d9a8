#include "campaign/report.hpp"

#include <sstream>

#include "campaign/plots.hpp"
#include "clearway/system.hpp"
#include "io/output/drawing.hpp"

namespace clearway::campaign {
namespace {

constexpr const char* report_head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Clearway benchmark</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 15px/1.4 system-ui, sans-serif; color: #1c2430; max-width: 62em; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2em; overflow-wrap: anywhere }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; margin-bottom: 1em }
th, td { padding: .3em .6em; text-align: right; border-bottom: 1px solid #ddd }
th:first-child, td:first-child, td:last-child, th:last-child { text-align: left }
svg { width: 450px; max-width: 100%; font-size: 12px }
</style></head><body><h1>Clearway benchmark</h1>
)";

void write_head(std::ostream& html, const std::string& length) {
  html << R"(<table>
<tr><th rowspan="2">planner<th rowspan="2">runs<th rowspan="2">solved<th colspan="4" style="text-align: center">time, ms
<th rowspan="2">build, ms<th rowspan="2">)"
       << length << R"(<th rowspan="2">duration, s<th rowspan="2">not solved
<tr><th style="text-align: right">50%<th>90%<th>99%<th style="text-align: right">most
)";
}

void write_row(std::ostream& html, const PlannerStatistics& planner) {
  html << "<tr><td><span style='color: " << colour_of(planner.planner) << "'>&#9632;</span> "
       << planner.planner << "<td>" << planner.runs() << "<td>"
       << three_digits(100 * planner.success_rate()) << "%";
  for (const double share : {0.5, 0.9, 0.99, 1.0})
    html << "<td>" << three_digits(1e3 * planner.times.percentile(share));
  html << "<td>" << three_digits(1e3 * planner.build_times.percentile(0.5)) << "<td>"
       << three_digits(planner.lengths.percentile(0.5)) << "<td>"
       << three_digits(planner.durations.percentile(0.5)) << "<td>";
  for (const auto& [status, count] : planner.outcomes) {
    if (status != to_string(PlanStatus::solved))
      html << count << "&nbsp;" << detail::escaped_markup(status) << " ";
  }
  html << "\n";
}

}  // namespace

std::string report_html(const std::vector<ProblemRuns>& problems, const Settings& settings) {
  std::ostringstream html;
  html << report_head << "<p>Clearway " << version() << ", seed " << settings.seed << ", at most "
       << settings.time_limit << " s a run"
       << (settings.random_pairs ? ", random starts and goals" : "");
  if (settings.jitter > 0 || settings.jitter_angle > 0)
    html << ", obstacles moved by up to " << settings.jitter << " m and " << settings.jitter_angle
         << " rad";
  html
      << ". A time is for the path and its trajectory, in a space that is built, and is taken over "
         "all runs. Build time, length and duration are medians, the last two of the solved runs. "
         "Boxes show quartiles, and their lines the least and the most.</p>\n";
  for (const ProblemRuns& problem : problems) {
    html << "<h2>" << detail::escaped_markup(problem.name) << "</h2>\n";
    const std::vector<PlannerStatistics> planners = statistics_of(problem.runs);
    if (planners.empty()) {
      html << "<p>No run is finished yet.</p>\n";
      continue;
    }
    const std::string length = problem.has_robot ? "length in joint space" : "length, m";
    write_head(html, length);
    for (const PlannerStatistics& planner : planners) write_row(html, planner);
    html << "</table>\n"
         << success_plot(planners) << box_plot(planners, &PlannerStatistics::times, "time, ms", 1e3)
         << box_plot(planners, &PlannerStatistics::lengths, "path " + length, 1)
         << box_plot(planners, &PlannerStatistics::durations, "trajectory duration, s", 1);
  }
  html << "</body></html>\n";
  return html.str();
}

}  // namespace clearway::campaign
