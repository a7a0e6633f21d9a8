// Depth images have no planes in their cells. Two sums of voxels put them into the grid: the voxels
// that they touch plus the gripper's surface, and those that they hold plus the gripper's points.
#pragma once

#include <memory>
#include <optional>

#include "cspace/build/scene_bodies.hpp"
#include "cspace/query/space_view.hpp"
#include "voxels/image_voxels.hpp"

namespace clearway::detail {

/// All that the sums need besides the images, so that a new frame can keep it.
struct ImageSums {
  std::shared_ptr<const Body> gripper;
  GridShape grid;
  /// It is empty if the sums would take too long, and all voxels are then mixed at best.
  std::optional<ImageOperands> operands;
};

/// A grid that is coarse enough to be filled for each frame of a camera.
GridShape grid_for_images(const SpaceView& space, double most_voxels);

/// The space has its grid. Returns `former` if that still holds.
std::shared_ptr<const ImageSums> image_sums_for(const Layout& layout, const Assembly& gripper,
                                                const std::shared_ptr<const ImageSums>& former);

/// Has a bit for each image that no gripper part may touch.
Index blocking_images(const BodyPair& bodies);

/// Marks what the space's images may block, and what they surely do. No voxel is interior yet.
void add_images(const ImageSums& sums, const SpaceView& space, int threads, Index* occupancies);

}  // namespace clearway::detail
