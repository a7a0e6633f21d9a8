// A camera's frame in device memory, and what a workspace needs to take it.
#pragma once

#include "cspace/query/space_view.hpp"
#include "voxels/image_voxels.hpp"

namespace clearway::detail {

/// These are in host memory.
struct FrameTables {
  View<Image> images;
  /// It is null unless the grid depends on the images' depths. The rest is then unused.
  const ImageOperands* operands = nullptr;
  View<Index> grid_without_images{};
  Index blocking_images = 0;  ///< Has a bit for each image that no gripper part may touch.
};

struct FrameJob {
  Index image = 0;
  const std::uint16_t* whole_values = nullptr;  ///< One of these two is set.
  const float* float_values = nullptr;
  std::size_t row_stride = 0;
  double scale = 1;
  /// Pixels on these parts count as free. The first are roots in the obstacles' BVH. The second are
  /// roots in the gripper's, or a robot's mounted links.
  Vector<Index> ignored_obstacles{};
  Vector<Index> ignored_moving{};
  View<double> seen_at{};
  double ignore_within = 0;
};

}  // namespace clearway::detail
