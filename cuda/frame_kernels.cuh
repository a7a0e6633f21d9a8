#pragma once

#include "cspace/gpu/frame_job.hpp"
#include "resident_robot.cuh"

namespace clearway::detail {

struct PlacedPart;

namespace CLEARWAY_DEVICE_NAMESPACE {

struct Launches;

/// A workspace's own copy of all that a frame changes: the images' pixels and tiles, and the grid.
/// Without images it holds nothing.
class FrameMemory {
 public:
  /// These make the view point to the copy, and launch each kernel once with nothing to do. They
  /// wait for the stream.
  void take_over(DeviceView& view, const FrameTables& tables, StreamHandle stream);
  void take_over(RobotDeviceView& view, const FrameTables& tables, StreamHandle stream);

  /// These only launch kernels. The view is the one that was taken over.
  void queue(const DeviceView& view, const FrameJob& job, StreamHandle stream) const;
  void queue(const RobotDeviceView& view, const FrameJob& job, StreamHandle stream) const;

 private:
  struct GridMemory {
    ImageOperands operands;  ///< Its runs are in host memory.
    Index blocking_images;
    DeviceArray<ElementRun> outer_runs, inner_runs;
    DeviceArray<VoxelBits> touched, held, outer, inner;
    DeviceArray<Index> without_images, unmarked, occupancies;
  };

  void copy_images(BodyView& obstacles, const FrameTables& tables, Arena& arena);
  void copy_grid(SpaceView& space, const FrameTables& tables, Arena& arena);

  void queue(const DeviceView& view, const FrameJob& job, const Launches& launches) const;
  void queue(const RobotDeviceView& view, const FrameJob& job, const Launches& launches) const;
  /// `seen_moving(number)` gives what places one of `FrameJob::ignored_moving`.
  template <class SeenMoving>
  void queue_image(const BodyView& obstacles, const FrameJob& job, const SeenMoving& seen_moving,
                   const Launches& launches) const;
  void queue_grid(const SpaceView& space, const GridMemory& memory, const Launches& launches) const;

  Vector<Image> images_;
  DeviceArray<float> depths_;
  DeviceArray<Vec3f> fronts_;
  DeviceArray<PlacedPart> placed_;
  std::optional<GridMemory> grid_;
};

}  // namespace CLEARWAY_DEVICE_NAMESPACE
}  // namespace clearway::detail
