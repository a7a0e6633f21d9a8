#pragma once

#include <numeric>

#include "campaign/campaign.hpp"

namespace clearway::campaign {

class Sample {
 public:
  Sample() = default;
  explicit Sample(std::vector<double> values);

  /// They are in rising order.
  const std::vector<double>& values() const { return values_; }
  /// The least value that this share of all are at or below. NaN if there are none.
  double percentile(double share) const;
  /// It is NaN too if there are none.
  double mean() const {
    return std::accumulate(values_.begin(), values_.end(), 0.0) /
           static_cast<double>(values_.size());
  }

 private:
  std::vector<double> values_;
};

struct PlannerStatistics {
  std::string planner;
  std::map<std::string, std::size_t> outcomes;  ///< It has one entry for each status.
  Sample times;                                 ///< These two cover all runs.
  Sample build_times;
  Sample solving_times;  ///< This and the rest cover the solved runs.
  Sample lengths;
  Sample durations;

  std::size_t runs() const { return times.values().size(); }
  double success_rate() const {
    return static_cast<double>(lengths.values().size()) / static_cast<double>(runs());
  }
};

/// The planners come in the order of `planner_names`.
std::vector<PlannerStatistics> statistics_of(const std::vector<Run>& runs);

/// To three digits, or a dash for NaN.
std::string three_digits(double value);

}  // namespace clearway::campaign
