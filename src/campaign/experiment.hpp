// Runs plans under ompl::tools::Benchmark, and writes its log.
#pragma once

#include <memory>

#include "campaign/trials.hpp"

namespace clearway::campaign {

class Experiment {
 public:
  /// `name` has no white space.
  Experiment(std::string name, const Settings& settings);
  Experiment(const Experiment&) = delete;
  Experiment& operator=(const Experiment&) = delete;
  ~Experiment();

  Run run(const Trial& trial, const std::string& planner);

  /// Needs one `run` before it, for the description of the machine and the problem.
  std::string log_of(const std::vector<Run>& runs) const;

 private:
  struct Description;

  std::string name_;
  Settings settings_;
  std::unique_ptr<Description> description_;
};

}  // namespace clearway::campaign
