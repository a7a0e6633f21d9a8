#pragma once

#include "cspace/build/build_input.hpp"
#include "cspace/build/image_sums.hpp"

namespace clearway::detail {

struct VoxelSums;

/// The arrays of a space, in host memory.
struct SpaceData {
  Layout layout;
  CellArrays<Vector> arrays;
  Bodies bodies;
  Frontier gripper_frontier{};
  Frontier obstacle_frontier{};
  std::shared_ptr<const VoxelSums> sums{};  ///< An edit keeps their side for the gripper.
  /// These two are kept where there are images, so that a new frame costs only its own sums.
  std::shared_ptr<const ImageSums> image_sums{};
  Vector<Index> grid_without_images{};

  SpaceView view() const { return {layout, view_of(arrays), bodies.view()}; }
};

}  // namespace clearway::detail
