#pragma once

#include "clearway/configuration_space.hpp"
#include "cspace/gpu/device.hpp"
#include "cspace/gpu/driver_record.hpp"

namespace clearway::detail {

/// Decides, by the user's `Backend`, what runs on the GPU and what happens when it fails. A space
/// hands it on to those that are edited from it. Any thread may call it.
class GpuPolicy {
 public:
  /// Under `automatic`, a smaller job is not even timed. A launch alone takes longer.
  static constexpr double least_items = 256;

  using OnDevice = std::function<void(Device&)>;
  /// Tries the calling thread's current device, beside so many threads of the CPU.
  using TryOut = Trial (*)(const DeviceDriver&, int threads);

  GpuPolicy(const SpaceOptions& options, DeviceDriver driver, TryOut try_out);

  /// Calls one of the two, or after a failure of the device both.
  void run(JobKind kind, double items, const OnDevice& on_device,
           const std::function<void()>& on_cpu);

  /// For what only a device can do. Throws if there is none, or if the caller's stream records a
  /// graph, which the allocations of such a call would break.
  void require(const OnDevice& on_device, void* stream = nullptr);

  /// Whether more time on the CPU may yet lead to a trial of the device.
  bool is_waiting() const;

 private:
  bool try_on_device(JobKind kind, double items, const OnDevice& on_device);
  /// Null if there is none, and then `why_none_` has the reason.
  Device* device();
  /// Throws if the device has failed its trial.
  void try_once();
  bool device_is_quicker(JobKind kind, double items);

  Backend backend_;
  int threads_;
  WarningHandler on_warning_;
  DeviceDriver driver_;
  TryOut try_out_;

  std::mutex device_mutex_;
  std::unique_ptr<Device> device_;
  std::string why_none_;
  bool is_tried_ = false;
  bool has_lacked_memory_ = false;
  std::atomic<bool> is_off_ = false;

  std::mutex times_mutex_;
  TimesByKind times_;  ///< They come from the latest jobs, or else from the trial.
};

}  // namespace clearway::detail
