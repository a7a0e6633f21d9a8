// The runs that are finished, as files in a campaign's folder: one for each problem and shard.
#pragma once

#include <filesystem>
#include <set>

#include "campaign/campaign.hpp"

namespace clearway::campaign {

class Ledger {
 public:
  /// Reads every shard's file. Throws if one comes from other input files or other settings.
  Ledger(const std::filesystem::path& folder, const std::string& name, const std::string& shard,
         const std::vector<std::filesystem::path>& inputs, const Settings& settings);

  bool has(std::size_t trial, const std::string& planner) const {
    return done_.contains({trial, planner});
  }
  void add(Run run);
  /// The runs that this shard has made.
  const std::vector<Run>& own_runs() const { return own_; }
  /// Reads the runs of all shards, as their files are now.
  ProblemRuns all_runs() const;

  /// The shard's OMPL log, then its runs.
  void save(const std::string& log) const;

 private:
  std::vector<Run> read(const std::filesystem::path& file) const;

  std::filesystem::path folder_;
  std::string name_;
  std::string stem_;
  std::string fingerprint_;
  std::vector<Run> own_;
  std::set<std::pair<std::size_t, std::string>> done_;
};

}  // namespace clearway::campaign
