#include "cspace/gpu/gpu_policy.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "util/interruption.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

double steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

DriverRecord& record_of_this_process() {
  static DriverRecord record;
  return record;
}

GpuPolicy::GpuPolicy(const SpaceOptions& options, DeviceDriver driver, TryOut try_out)
    : backend_(options.backend),
      threads_(options.threads),
      on_warning_(options.on_warning),
      driver_(driver),
      try_out_(try_out),
      is_off_(backend_ == Backend::cpu) {
  if (backend_ == Backend::cpu) why_none_ = "the space was built for the CPU backend";
  if (backend_ == Backend::cuda) require([](Device& /*device*/) {});
}

Device* GpuPolicy::device() {
  if (!device_ && why_none_.empty()) {
    why_none_ = driver_.list().why_none;
    if (why_none_.empty()) device_ = driver_.open();
    is_off_ = !device_;
  }
  return device_.get();
}

void GpuPolicy::require(const OnDevice& on_device, void* stream) {
  const std::scoped_lock lock(device_mutex_);
  if (device() == nullptr) throw Error("the CUDA backend cannot be used: " + why_none_);
  if (stream != nullptr && device_->is_capturing(stream))
    throw Error("a batch that is captured in a CUDA graph needs a workspace from prepare_device");
  if (backend_ == Backend::automatic) try_once();
  on_device(*device_);
}

bool GpuPolicy::is_waiting() const {
  return backend_ == Backend::automatic && !is_off_ && !driver_.record->is_worth_a_trial();
}

void GpuPolicy::try_once() {
  if (is_tried_) return;
  // The process keeps the trial's result, so it runs to its end.
  const InterruptionScope uninterrupted(nullptr);
  const Trial trial =
      driver_.record->trial_of(device_->ordinal(), [&] { return try_out_(driver_, threads_); });
  if (!trial.fault.empty()) throw Error(trial.fault);
  is_tried_ = true;
  const std::scoped_lock lock(times_mutex_);
  for (std::size_t kind = 0; kind < job_kind_count; ++kind) {
    const double own = times_.all[kind].cpu_per_item;
    times_.all[kind] = trial.times.all[kind];
    if (own > 0) times_.all[kind].cpu_per_item = own;
  }
}

bool GpuPolicy::device_is_quicker(JobKind kind, double items) {
  const std::scoped_lock lock(times_mutex_);
  const JobTimes& times = times_[kind];
  return times.device_per_job + items * times.device_per_item < items * times.cpu_per_item;
}

bool GpuPolicy::try_on_device(JobKind kind, double items, const OnDevice& on_device) {
  std::unique_lock lock(device_mutex_);
  std::string warning;
  try {
    if (device() == nullptr) return false;
    try_once();
    if (!device_is_quicker(kind, items)) return false;
    const double begin = driver_.now();
    on_device(*device_);
    const double seconds = driver_.now() - begin;
    // One slow job, such as the first with its upload, at most doubles the estimate.
    const std::scoped_lock times_lock(times_mutex_);
    JobTimes& times = times_[kind];
    times.device_per_item = std::clamp((seconds - times.device_per_job) / items, 0.0,
                                       greater(2 * times.device_per_item, times.cpu_per_item / 4));
    return true;
  } catch (const OutOfDeviceMemory& error) {
    if (std::exchange(has_lacked_memory_, true)) return false;
    warning = "the CPU takes the jobs that the GPU has no memory for: " + std::string(error.what());
  } catch (const Error& error) {
    why_none_ = error.what();
    is_off_ = true;
    device_.reset();
    warning = "the GPU failed, so the CPU takes over: " + std::string(error.what());
  }
  lock.unlock();
  warn(on_warning_, warning);
  return false;
}

void GpuPolicy::run(JobKind kind, double items, const OnDevice& on_device,
                    const std::function<void()>& on_cpu) {
  if (backend_ == Backend::cuda) {
    require(on_device);
    return;
  }
  if (is_off_ || items < least_items) {
    on_cpu();
    return;
  }
  if (!is_waiting() && try_on_device(kind, items, on_device)) return;
  const double begin = driver_.now();
  on_cpu();
  const double seconds = driver_.now() - begin;
  driver_.record->add_cpu_seconds(seconds);
  const std::scoped_lock lock(times_mutex_);
  times_[kind].cpu_per_item = seconds / items;
}

}  // namespace clearway::detail
