// Tables of ratios, in Markdown, from the times of one run.
#pragma once

#include <list>
#include <map>

#include "robot_benchmarks.hpp"

namespace clearway::bench {

class Summary final : public benchmark::ConsoleReporter {
 public:
  Summary() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override;
  void print(const std::list<Subject>& subjects) const;
  void print(const std::list<RobotSubject>& subjects) const;

 private:
  /// A typical time in ns or value of a counter, or the least among the names that start with
  /// `name` if it ends in '_' or '/'. NaN if there is none.
  double time(const std::string& name) const;

  std::map<std::string, std::vector<double>> times_;
};

}  // namespace clearway::bench
