#pragma once

#include "resident_robot.cuh"
#include "robot/query/robot_batch.hpp"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

struct NearestPieces;
struct Launches;

/// The device memory that the passes of a robot's batch work in.
class RobotScratch {
 public:
  /// For batches of up to so many queries. It is there for what follows on the stream.
  void reserve(const ResidentRobot& robot, std::size_t queries, const DeviceLimits& limits,
               StreamHandle stream);

  /// Launches the kernels that answer a batch in device memory, in as many parts as it takes.
  void queue(const ResidentRobot& robot, const RobotBatch& batch, StreamHandle stream) const;

  /// Launches each kernel with nothing to do, and waits for that.
  void load_kernels(const ResidentRobot& robot, StreamHandle stream) const;

 private:
  void queue_part(RobotDeviceView view, const RobotBatch& batch, const Launches& launches) const;

  std::size_t queries_ = 0;
  std::size_t stations_ = 0;
  Index tree_warps_ = 0;
  DeviceArray<Index> counters_;
  DeviceArray<FloatPose> poses_;
  DeviceArray<std::uint64_t> findings_;
  DeviceArray<Index> listed_;
  DeviceArray<NearestPieces> nearest_;
  DeviceArray<WaitingPair> stacks_;
};

/// Copies a batch in host memory to the device and its results back, a chunk at a time.
void run_in_host_memory(const ResidentRobot& robot, const RobotBatch& batch,
                        const DeviceLimits& limits, StreamHandle stream);

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
