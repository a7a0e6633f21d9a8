// The voxels that a depth image touches, and those around which it blocks all.
#pragma once

#include "body/image_footprint.hpp"
#include "voxels/voxel_sum.hpp"

namespace clearway::detail {

/// The gripper's side of the two sums of voxels that put images into a grid.
struct ImageOperands {
  VoxelFrame obstacles;
  double touch_pad;  ///< These two are as `ImageVoxelTest` takes them.
  double hold_pad;
  Vector<ElementRun> outer;
  Vector<ElementRun> inner;
};

/// Projects cubes of voxels onto one block of an image's tiles, in float.
class ImageVoxelTest {
 public:
  /// A voxel is touched if its box, grown by `touch_pad` along each axis, may meet a pyramid. It is
  /// held if the pyramids cover that box grown by half a voxel and `hold_pad`.
  CLEARWAY_HD ImageVoxelTest(const ImageView& view, const VoxelFrame& voxels, double touch_pad,
                             double hold_pad)
      : tests_(view) {
    const Transform<> into_camera = view.image.camera.inverse();
    const Vec3 first = into_camera({voxels.centre(0, 0), voxels.centre(1, 0), voxels.centre(2, 0)});
    const Vector3<Index> count = voxels.count();
    const Vec3 size = scaled(voxels.voxel(), {1.0 * count.x, 1.0 * count.y, 1.0 * count.z});
    // A cube at the rim may reach as far again beyond the voxels.
    const double rounding =
        FootprintTests::rounding_share(view.image) * (norm(first) + 4 * norm(size));
    const double shortest = -largest(-voxels.voxel());
    touch_growth_ = static_cast<float>((touch_pad + rounding) / shortest);
    hold_growth_ = static_cast<float>((hold_pad + rounding) / shortest + 0.5);
    first_centre_ = to_float(first);
    for (int k = 0; k < 3; ++k)
      edges_[k] = to_float(into_camera.rotation.columns[k] * voxels.voxel()[k]);
  }

  /// `middle` counts voxels from the centre of the first.
  CLEARWAY_HD Footprint touch_footprint(Vec3f middle, float side) const {
    return footprint(middle, side / 2 + touch_growth_);
  }
  CLEARWAY_HD Footprint hold_footprint(Vec3f middle, float side) const {
    return footprint(middle, side / 2 + hold_growth_);
  }

  CLEARWAY_HD const FootprintTests& tests() const { return tests_; }

 private:
  CLEARWAY_HD Footprint footprint(Vec3f middle, float half) const {
    return tests_.of(
        first_centre_ + edges_[0] * middle.x + edges_[1] * middle.y + edges_[2] * middle.z,
        [&](Vec3f direction) {
          return half *
                 (std::fabs(dot(edges_[0], direction)) + std::fabs(dot(edges_[1], direction)) +
                  std::fabs(dot(edges_[2], direction)));
        });
  }

  FootprintTests tests_;
  Vec3f first_centre_;  ///< These two are in the optical frame.
  std::array<Vec3f, 3> edges_;
  float touch_growth_;  ///< These two are in voxels.
  float hold_growth_;
};

/// Adds the voxels that are touched to one set, and those that are held to the other, if it is
/// given. Only cubes at a surface are taken apart, and voxels are held only in whole cubes of two.
void add_image_voxels(const ImageVoxelTest& test, VoxelSet& touched, VoxelSet* held);

}  // namespace clearway::detail
