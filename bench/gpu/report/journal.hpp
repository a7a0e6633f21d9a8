#pragma once

#include <fstream>
#include <functional>

#include "command.hpp"

namespace clearway::report {

/// How one step has gone.
struct Verdict {
  enum class Kind { passed, failed, skipped };

  Kind kind;
  std::string note{};
};

inline Verdict passed(std::string note = {}) { return {Verdict::Kind::passed, std::move(note)}; }
inline Verdict failed(std::string why) { return {Verdict::Kind::failed, std::move(why)}; }
inline Verdict skipped(std::string why) { return {Verdict::Kind::skipped, std::move(why)}; }

/// Prints the report, and writes each line at once to report.txt. log.txt gets what commands print.
class Journal {
 public:
  /// Throws if it cannot write to the folder.
  explicit Journal(const Path& folder);

  void print(const std::string& line);
  /// It is printed again in the summary.
  void add_to_summary(const std::string& line) { summary_.push_back(line); }

  /// `deadline` is by `steady_seconds`.
  void begin_part(const std::string& name, double deadline);
  double seconds_left() const { return deadline_ - steady_seconds(); }
  /// An exception fails the step. So does the lack of time to begin it.
  void step(const std::string& name, const std::function<Verdict()>& run);
  /// It gets no more time than the part has left.
  Outcome run(Command command);

  void print_summary();
  bool has_failure() const;

  const Path& folder() const { return folder_; }

 private:
  struct Step {
    std::string name;
    Verdict verdict;
  };
  struct Part {
    std::string name;
    std::vector<Step> steps{};
  };

  void print_steps(const Part& part, Verdict::Kind kind);

  Path folder_;
  std::ofstream report_;
  std::ofstream log_;
  double deadline_ = 0;
  std::vector<Part> parts_;
  std::vector<std::string> summary_;
};

}  // namespace clearway::report
