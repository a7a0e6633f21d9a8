#pragma once

#include <optional>
#include <variant>

#include "campaign/campaign.hpp"
#include "io/problem/motion_requests.hpp"

namespace clearway::campaign {

using AnySpace = std::variant<ConfigurationSpace, RobotSpace>;

struct Trial {
  std::size_t number;
  AnySpace space;
  double build_time;  ///< For a robot, it leaves out preparing that.
  Problem task;       ///< Its scene has only `turn` set, and a robot's has no description.
  PlanOptions options;
};

/// A problem with its robot, which several folders of requests may share.
struct Setup {
  Problem problem;
  std::optional<Robot> robot{};  ///< The first trial prepares it.
};

/// A trial depends on the settings and its number alone, so shards agree on it.
class TrialMaker {
 public:
  /// With requests, the trials take them in turn. Each adds its obstacles to the problem's, and
  /// replaces its ends. The references outlive it.
  TrialMaker(Setup& setup, const std::vector<detail::MotionRequest>& requests,
             const Settings& settings, SpaceOptions options)
      : setup_(setup), requests_(requests), settings_(settings), options_(std::move(options)) {}

  Trial make(std::size_t number);

 private:
  void prepare_robot(const std::map<std::string, double>& joint_values);
  void build(const Scene& scene);

  Setup& setup_;
  const std::vector<detail::MotionRequest>& requests_;
  Settings settings_;
  SpaceOptions options_;
  std::map<std::string, double> joint_values_;  ///< The last request had these.
  std::optional<AnySpace> space_;
  double build_time_ = 0;
};

}  // namespace clearway::campaign
