#include "campaign/statistics.hpp"

#include <algorithm>
#include <charconv>

namespace clearway::campaign {

Sample::Sample(std::vector<double> values) : values_(std::move(values)) {
  std::ranges::sort(values_);
}

double Sample::percentile(double share) const {
  if (values_.empty()) return NAN;
  const double rank = std::ceil(share * static_cast<double>(values_.size()) - 1e-9);
  return values_[static_cast<std::size_t>(std::max(rank, 1.0)) - 1];
}

std::vector<PlannerStatistics> statistics_of(const std::vector<Run>& runs) {
  std::vector<PlannerStatistics> all;
  for (const std::string& planner : planner_names()) {
    const auto sample = [&](double Run::*measure, bool solved_only) {
      std::vector<double> values;
      for (const Run& run : runs) {
        if (run.planner == planner && (run.solved() || !solved_only))
          values.push_back(run.*measure);
      }
      return Sample(std::move(values));
    };
    std::map<std::string, std::size_t> outcomes;
    for (const Run& run : runs) {
      if (run.planner == planner) ++outcomes[run.status];
    }
    if (outcomes.empty()) continue;
    all.push_back({planner, outcomes, sample(&Run::time, false), sample(&Run::build_time, false),
                   sample(&Run::time, true), sample(&Run::length, true),
                   sample(&Run::duration, true)});
  }
  return all;
}

std::string three_digits(double value) {
  if (!std::isfinite(value)) return "-";
  const double magnitude = value != 0 ? std::floor(std::log10(std::abs(value))) : 2;
  std::array<char, 400> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value, std::chars_format::fixed,
                                     static_cast<int>(std::clamp(2 - magnitude, 0.0, 9.0)))
                           .ptr};
}

}  // namespace clearway::campaign
