// What a process has learnt of its GPUs: whether to trust them, and how long jobs take.
#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <string>

namespace clearway::detail {

/// The items of a build are its pairs of summands, and those of a batch are its queries.
enum class JobKind { build, plane_curves, positions, segments, curves, poses, turning_motions };
inline constexpr std::size_t job_kind_count = 7;

/// In seconds. A time for each item is 0 while it is unknown.
struct JobTimes {
  double cpu_per_item = 0;
  double device_per_job = 0;
  double device_per_item = 0;
};

struct TimesByKind {
  std::array<JobTimes, job_kind_count> all{};

  JobTimes& operator[](JobKind kind) { return all[static_cast<std::size_t>(kind)]; }
};

struct Trial {
  std::string fault{};  ///< Empty if the device gave no wrong answer.
  TimesByKind times{};
};

class DriverRecord {
 public:
  /// In seconds. It is about what a context and a trial may take, so that a program whose jobs are
  /// all short pays for neither, and no other loses more than half its time to the wait.
  static constexpr double patience = 0.25;

  /// Notes the time that the CPU took for a job that a device might have done.
  void add_cpu_seconds(double seconds) { cpu_seconds_ += seconds; }
  bool is_worth_a_trial() const { return cpu_seconds_ >= patience; }

  /// Each device gets one.
  Trial trial_of(int ordinal, const std::function<Trial()>& run) {
    const std::scoped_lock lock(mutex_);
    if (!trials_.contains(ordinal)) trials_.emplace(ordinal, run());
    return trials_.at(ordinal);
  }

 private:
  std::atomic<double> cpu_seconds_ = 0;
  std::mutex mutex_;
  std::map<int, Trial> trials_;
};

}  // namespace clearway::detail
