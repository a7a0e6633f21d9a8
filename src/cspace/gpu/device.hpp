// What the core needs of a GPU. cuda/ implements it.
#pragma once

#include <memory>
#include <string>

#include "clearway/error.hpp"
#include "cspace/build/build_jobs.hpp"
#include "cspace/gpu/frame_job.hpp"
#include "cspace/query/batch.hpp"

namespace clearway::detail {

struct MeetFigures;
struct RobotBatch;
struct RobotView;
class DriverRecord;

/// The device is sound, and may have room for the next job.
class OutOfDeviceMemory : public Error {
 public:
  using Error::Error;
};

/// A space's arrays on a device. Only that device knows what is in it.
struct ResidentSpace;
struct ResidentRobot;

/// All the device memory that batches and frames on one space need. Its calls take no device
/// memory, and do not wait. What they read and write is in device memory.
class Workspace {
 public:
  Workspace() = default;
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  virtual ~Workspace() = default;

  virtual void queue_frame(const FrameJob& job, void* stream) const = 0;
};

template <class AnyBatch>
class WorkspaceFor : public Workspace {
 public:
  virtual void queue(const AnyBatch& batch, void* stream) const = 0;
};

/// A GPU, as a space and all that are edited from it share it. Calls are not concurrent, and throw
/// an Error when the device fails. A query of poses has at most two.
class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  virtual int ordinal() const = 0;
  /// Whether the stream records a graph.
  virtual bool is_capturing(void* stream) const = 0;
  /// What is queued on `then` from now on waits for what `first` has now.
  virtual void order(void* first, void* then) const = 0;

  /// It keeps the bodies and the cells, for `upload`.
  virtual void build(CellJob& job) = 0;
  virtual void build(SliceJob& job) = 0;

  /// Sends only what differs from the space that it built or took last.
  virtual std::shared_ptr<const ResidentSpace> upload(const TurnView& space) = 0;

  /// So many threads of the CPU may copy the batch to and from pinned memory.
  virtual void answer_in_host_memory(const ResidentSpace& space, const Batch& batch,
                                     int threads) = 0;
  virtual void answer_in_device_memory(const ResidentSpace& space, const Batch& batch,
                                       void* stream) = 0;
  /// It takes a larger batch in parts of so many queries.
  virtual std::unique_ptr<Workspace> prepare(const ResidentSpace& space, std::size_t queries,
                                             const FrameTables& tables) = 0;

  /// These do the same for a robot, whose queries have at most two states.
  virtual std::shared_ptr<const ResidentRobot> upload(const RobotView& robot) = 0;
  virtual void answer_in_host_memory(const ResidentRobot& robot, const RobotBatch& batch) = 0;
  virtual void answer_in_device_memory(const ResidentRobot& robot, const RobotBatch& batch,
                                       void* stream) = 0;
  virtual std::unique_ptr<Workspace> prepare(const ResidentRobot& robot, std::size_t queries,
                                             const FrameTables& tables) = 0;

  /// Runs `MeetPlainly` for each query. The arrays are in host memory.
  virtual void meet_plainly(const MeetFigures& step) = 0;
};

struct DeviceList {
  std::vector<std::string> names;
  std::string why_none;
};

double steady_seconds();
DriverRecord& record_of_this_process();

struct DeviceDriver {
  DeviceList (*list)();
  std::unique_ptr<Device> (*open)();  ///< The calling thread's current device.
  double (*now)() = steady_seconds;
  DriverRecord* record = &record_of_this_process();
  /// The calling thread's CUDA context, or null. Asking does not start the driver.
  void* (*context)() noexcept = []() noexcept -> void* { return nullptr; };
  /// Gives the calling thread the context of another, and so its current device.
  void (*adopt_context)(void*) noexcept = [](void* /*context*/) noexcept {};
};

DeviceDriver cuda_driver();

}  // namespace clearway::detail
