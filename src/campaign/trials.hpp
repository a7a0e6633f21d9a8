#pragma once

#include <optional>

#include "campaign/campaign.hpp"

namespace clearway::campaign {

struct Trial {
  std::size_t number;
  ConfigurationSpace space;
  double build_time;
  Problem task;  ///< Its scene has only `turn` set.
  PlanOptions options;
};

/// A trial depends on the settings and its number alone, so shards agree on it.
class TrialMaker {
 public:
  TrialMaker(const Problem& problem, const Settings& settings, SpaceOptions options)
      : problem_(problem), settings_(settings), options_(std::move(options)) {}

  Trial make(std::size_t number);

 private:
  const Problem& problem_;
  Settings settings_;
  SpaceOptions options_;
  std::optional<ConfigurationSpace> space_;
  double build_time_ = 0;
};

}  // namespace clearway::campaign
