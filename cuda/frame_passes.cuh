// The kernels that take a camera's frame to an image's tiles, its voxels and the grid.
#pragma once

#include "cspace/gpu/frame_job.hpp"
#include "cspace/grid/grid_row.hpp"
#include "launch.cuh"
#include "parts/pixels_on_part.hpp"
#include "resident_robot.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// An image whose arrays a workspace owns.
struct OwnImage {
  Image image;
  float* depths;
  Vec3f* fronts;

  CLEARWAY_ON_DEVICE float& value(Index x, Index y) const {
    return depths[image.levels[0].first_least + y * image.levels[0].columns + x];
  }
};

struct CopyPixel {
  OwnImage own;
  const std::uint16_t* whole_values;
  const float* float_values;
  std::size_t row_stride;
  float factor;  ///< It leads from the frame's unit to the image's, and is not too large.

  CLEARWAY_ON_DEVICE void operator()(Index pixel) const {
    const Index x = pixel % own.image.lens.width;
    const Index y = pixel / own.image.lens.width;
    const std::size_t place = y * row_stride + x;
    const float value =
        whole_values != nullptr ? static_cast<float>(whole_values[place]) : float_values[place];
    own.value(x, y) = kept_value(value * factor, own.image.missing);
  }
};

// Each of these three places a part that a frame ignores. At a pose of NaN, no pixel is on it.

struct SeenObstacle {
  BodyView obstacles;
  Index root;

  CLEARWAY_ON_DEVICE PlacedPart operator()() const { return {obstacles, root, {}}; }
};

struct SeenGripperPart {
  BodyView gripper;
  Index root;
  Turning turning;
  Vec3 centre;
  View<double> seen_at;

  CLEARWAY_ON_DEVICE PlacedPart operator()() const {
    Transform<> pose{Vec3{seen_at[0], seen_at[1], seen_at[2]} - centre};
    if (seen_at.size() == 4) pose.rotation = turning.wrist.at(seen_at[3]);
    if (seen_at.size() == 7) {
      const Quaternion orientation{{seen_at[3], seen_at[4], seen_at[5]}, seen_at[6]};
      pose.rotation = turning.rotation_at(orientation);
      if (!orientation.is_usable())
        pose.translation = splat(std::numeric_limits<double>::quiet_NaN());
    }
    return {gripper, root, pose};
  }
};

struct SeenLink {
  View<MovingJoint> joints;
  const DeviceLink* link;
  const double* seen_at;

  CLEARWAY_ON_DEVICE PlacedPart operator()() const {
    const Transform<> frame = link->chain.pose_with(
        joints, [&](const MovingJoint& joint) { return joint.value_at(seen_at); });
    return {link->body, 0, frame.after(link->place.offset)};
  }
};

/// One thread finds where a part stood, as the camera saw it.
template <class Seen>
struct PlacePart {
  Seen seen;
  Transform<> into_camera;
  PlacedPart* placed;

  CLEARWAY_ON_DEVICE void operator()(Index /*thread*/) const {
    *placed = seen();
    placed->pose = into_camera.after(placed->pose);
  }
};

struct DropPixel {
  OwnImage own;
  const PlacedPart* placed;
  double reach;

  CLEARWAY_ON_DEVICE void operator()(Index pixel) const {
    const Lens& lens = own.image.lens;
    float& value = own.value(pixel % lens.width, pixel / lens.width);
    PixelsOnPart pixels(*placed, lens, reach);
    if (pixels.has(pixel % lens.width, pixel / lens.width, value * own.image.scale))
      value = no_depth;
  }
};

struct FillLevel {
  OwnImage own;
  Index level;

  CLEARWAY_ON_DEVICE void operator()(Index tile) const {
    const Index columns = own.image.levels[level].columns;
    FillTile(own.image, level, own.depths, own.fronts)(tile % columns, tile / columns);
  }
};

/// A warp judges the voxels of one word against all images, each lane two of them.
struct ImageVoxelWord {
  BodyView obstacles;
  Index blocking_images;
  VoxelFrame voxels;
  double touch_pad;
  double hold_pad;
  VoxelBits* touched;
  VoxelBits* held;

  CLEARWAY_ON_DEVICE void operator()(Index word) const {
    const Index row = word / voxels.words_per_row();
    const Index y = row % voxels.count().y;
    const Index z = row / voxels.count().y;
    VoxelBits touches = 0;
    VoxelBits holds = 0;
    for (Index i = 0; i < obstacles.images.size(); ++i) {
      const ImageVoxelTest test(image_in(obstacles, i), voxels, touch_pad, hold_pad);
      for (Index bit = 0; bit < voxels_per_bit_word; bit += warp_width) {
        const Index first = word % voxels.words_per_row() * voxels_per_bit_word + bit;
        const auto those = [&](const auto& passes) {
          return VoxelBits{Warp::ballot([&](Index lane) {
                   const auto x = static_cast<float>(first + lane);
                   return first + lane < voxels.count().x &&
                          passes(Vec3f{x, static_cast<float>(y), static_cast<float>(z)});
                 })}
                 << bit;
        };
        touches |=
            those([&](Vec3f at) { return test.tests().may_touch(test.touch_footprint(at, 1)); });
        if ((blocking_images >> i & 1) != 0)
          holds |= those([&](Vec3f at) { return test.tests().holds(test.hold_footprint(at, 1)); });
      }
    }
    Warp::once([&] {
      touched[word] = touches;
      held[word] = holds;
    });
  }
};

/// One word of the grid, from the two sums and the grid without images.
struct AddImageSums {
  GridShape grid;
  SumShape shape;
  const VoxelBits* outer;
  const VoxelBits* inner;
  const Index* without_images;
  Index* occupancies;

  CLEARWAY_ON_DEVICE void operator()(Index word) const {
    const Index row = word / grid.words_per_row;
    const std::size_t start = shape.row_start(row % grid.count.y, row / grid.count.y);
    occupancies[word] = without_images[word] | occupancies_of(outer + start, inner + start,
                                                              word % grid.words_per_row, grid);
  }
};

/// The twin of `mark_interior_voxels`, for one word. It reads a grid that has no such marks.
struct MarkInterior {
  GridShape grid;
  const Index* unmarked;
  Index* occupancies;

  CLEARWAY_ON_DEVICE void operator()(Index word) const {
    const Index place = word % grid.words_per_row;
    const Index y = word / grid.words_per_row % grid.count.y;
    const Index z = word / grid.words_per_row / grid.count.y;
    Index taken = 0;
    for (Index layer = z - lesser(z, 1U); layer < lesser(z + 2, grid.count.z); ++layer) {
      for (Index row = y - lesser(y, 1U); row < lesser(y + 2, grid.count.y); ++row) {
        const Index* own = unmarked + grid.word_of({0, row, layer}) + place;
        taken |= *own | *own << 2 | *own >> 2;
        if (place > 0) taken |= own[-1] >> 30;
        if (place + 1 < grid.words_per_row) taken |= own[1] << 30;
      }
    }
    occupancies[word] = unmarked[word] | (~taken & low_occupancy_bits) << 1;
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
