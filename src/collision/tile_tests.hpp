// One oriented box against each tile of a block of an image, in float, by separating planes: the
// tile's sides and front, and the box's faces. The tests are plain loops over the lanes, which a
// compiler turns into vector instructions.
#pragma once

#include "body/image_steps.hpp"
#include "collision/box_tests.hpp"

namespace clearway::detail {

/// Four rows of four tiles of one level. They need not have one parent.
struct TileBlock {
  ImageView view;
  TileItem first;
};

/// A plane in the frame of the image's body. All of the moving shape lies where
/// `dot(normal, p) >= offset` at the start of its step.
struct PartingPlane {
  Vec3 normal{};  ///< It is a unit vector, or zero for no plane.
  double offset = 0;
};

/// The box goes along a line. A tile that blocks nothing gets the key `no_depth`.
class TileTests {
 public:
  /// The box and its step are in the frame of the image's body.
  CLEARWAY_HD TileTests(const Image& image, const OrientedBox& box, Vec3 step) {
    const Rotation& turn = image.camera.rotation;
    const Vec3 centre = turn.undo(box.centre - image.camera.translation);
    const Vec3 own_step = turn.undo(step);
    for (int k = 0; k < 3; ++k) axes_[k] = to_float(turn.undo(box.axes[k]));
    half_ = to_float(box.half);
    centre_ = to_float(centre);
    step_ = to_float(own_step);
    range_ = static_cast<float>(
        (std::sqrt(greater(squared_norm(centre), squared_norm(centre + own_step))) +
         norm(box.half)) *
        (1 + depth_rounding));
    rounding_share_ = box_rounding_share * static_cast<float>(image.lens.spread());
  }

  /// Adds a plane that is tighter than the box, such as one that GJK has found.
  CLEARWAY_HD void set_plane(const Image& image, const PartingPlane& plane) {
    plane_normal_ = to_float(image.camera.rotation.undo(plane.normal));
    plane_offset_ =
        plane.normal == Vec3{}
            ? -far_away
            : static_cast<float>(plane.offset - dot(plane.normal, image.camera.translation));
  }

  /// The widest gap to each tile at the start. It is never more than the distance.
  template <class Keys>
  CLEARWAY_HD void gaps(const TileBlock& block, Keys& __restrict result) const {
    for_each_lane(block, result, [&](const Tile& tile) {
      float widest = -far_away;
      for_each_plane(tile, [&](float gap, float /*rate*/) { widest = greater(widest, gap); });
      return widest;
    });
  }

  /// The first share of the step, up to `end`, at which the box may be within `reach` of each tile,
  /// or `far_away`. The end is at most a rounding above 1.
  template <class Keys>
  CLEARWAY_HD void entries(const TileBlock& block, float reach, float end,
                           Keys& __restrict result) const {
    for_each_lane(block, result, [&](const Tile& tile) {
      float first = 0;
      float last = end;
      for_each_plane(tile, [&](float gap, float rate) {
        // A plane bounds the start if the box closes in on it, and else the end.
        const float limit = (reach - gap) * reciprocal(std::fabs(rate) + least_slope);
        const float opening = std::copysign(no_depth, rate);
        first = greater(first, lesser(-limit, -opening));
        last = lesser(last, greater(limit, -opening));
      });
      return greater(first, -std::copysign(far_away, last - first));
    });
  }

 private:
  /// A tile's slopes and depths. On each line of sight, the point that is nearest to the box is no
  /// farther from the camera than the box is. So the tile may be cut off at `far`.
  struct Tile {
    float left, right, top, bottom;
    float least, far;
    Vec3f front;
  };

  /// The slopes of a block's edges along one axis of the image.
  struct Edges {
    std::array<float, tile_split + 1> slopes;

    CLEARWAY_HD Edges(double first, double per_pixel, Index pixel, Index side, Index count) {
      for (Index i = 0; i <= tile_split; ++i)
        slopes[i] = static_cast<float>(first + per_pixel * lesser(pixel + i * side, count));
    }
    /// The least size of a slope within one column or row.
    CLEARWAY_HD float least(Index i) const {
      return greater(greater(slopes[i], -slopes[i + 1]), 0.0F);
    }
  };

  /// What the lanes of a block share.
  struct Reader {
    const TileBlock& block;
    const Lens& lens = block.view.image.lens;
    Edges u{lens.first_u, lens.pixel_u, block.first.x, block.first.side(), lens.width};
    Edges v{lens.first_v, lens.pixel_v, block.first.y, block.first.side(), lens.height};
    FloatDepths lower{block.view.image, -1, block.first.level};

    CLEARWAY_HD const float* row_of_least(Index row) const {
      return block.view.least(block.first.level, block.first.column(), block.first.row() + row);
    }
    /// A tile that has no front of its own gets one that lies at the camera.
    CLEARWAY_HD Vec3f front(Index lane) const {
      if (block.first.level < first_slanted_level) return {0, 0, 2 / least_depth};
      return *block.view.front(block.first.level, block.first.column() + lane % tile_split,
                               block.first.row() + lane / tile_split);
    }
  };

  CLEARWAY_HD float far_of(float least, float u, float v) const {
    return greater(least, range_ / std::sqrt(1 + u * u + v * v));
  }

  template <class Key>
  CLEARWAY_HD void for_each_lane(const TileBlock& block, Lanes& __restrict result,
                                 const Key& key) const {
    const Reader reader{block};
    alignas(64) Lanes left, right, top, bottom, u, v, least, x, y, z;
    for (Index row = 0; row < tile_split; ++row) {
      const float* values = reader.row_of_least(row);
      for (Index column = 0; column < tile_split; ++column) {
        const Index i = row * tile_split + column;
        left[i] = reader.u.slopes[column];
        right[i] = reader.u.slopes[column + 1];
        top[i] = reader.v.slopes[row];
        bottom[i] = reader.v.slopes[row + 1];
        u[i] = reader.u.least(column);
        v[i] = reader.v.least(row);
        least[i] = values[column];
      }
    }
    for (Index i = 0; i < block_width; ++i) {
      const Vec3f front = reader.front(i);
      x[i] = front.x;
      y[i] = front.y;
      z[i] = front.z;
    }
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) {
      const float depth = reader.lower(least[i]);
      result[i] = key({left[i],
                       right[i],
                       top[i],
                       bottom[i],
                       depth,
                       far_of(depth, u[i], v[i]),
                       {x[i], y[i], z[i]}});
    }
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) result[i] = least[i] < no_depth ? result[i] : no_depth;
  }

  /// On a GPU, each lane of a warp finds and keeps its own key.
  template <class Keys, class Key>
  CLEARWAY_HD void for_each_lane(const TileBlock& block, const Keys& result, const Key& key) const {
    result.set([&](Index lane) {
      // As the first of a block, the lane's tile needs no array that is indexed at run time.
      const TileBlock own{block.view, block.first.in_lane(lane)};
      const Reader reader{own};
      const float depth = reader.lower(*reader.row_of_least(0));
      if (depth == no_depth) return no_depth;
      return key({reader.u.slopes[0], reader.u.slopes[1], reader.v.slopes[0], reader.v.slopes[1],
                  depth, far_of(depth, reader.u.least(0), reader.v.least(0)), reader.front(0)});
    });
  }

  /// Calls `visit(gap, rate)` for each plane: a lower bound on the gap across it, and how that
  /// grows with the step.
  template <class Visit>
  CLEARWAY_HD void for_each_plane(const Tile& tile, const Visit& visit) const {
    const float rounding = rounding_share_ * (4 * range_ + tile.far);

    // The tile lies where `dot(normal, p) <= offset`.
    const auto of_tile = [&](Vec3f normal, float offset) {
      const float unit = 1 / std::sqrt(dot(normal, normal) + least_slope);
      const float extent =
          dot(absolute(Vec3f{dot(normal, axes_[0]), dot(normal, axes_[1]), dot(normal, axes_[2])}),
              half_);
      visit((dot(normal, centre_) - extent - offset) * unit - rounding, dot(normal, step_) * unit);
    };
    of_tile({-1, 0, tile.left}, 0);
    of_tile({1, 0, -tile.right}, 0);
    of_tile({0, -1, tile.top}, 0);
    of_tile({0, 1, -tile.bottom}, 0);
    of_tile({0, 0, -1}, -tile.least);
    of_tile(-tile.front, -1);

    // The moving shape lies where `dot(normal, p) >= offset`.
    const auto of_shape = [&](Vec3f normal, float offset) {
      const float rise = greater(normal.x * tile.left, normal.x * tile.right) +
                         greater(normal.y * tile.top, normal.y * tile.bottom) + normal.z;
      visit(offset - greater(rise * tile.least, rise * tile.far) - rounding, dot(normal, step_));
    };
    const auto of_box = [&](Vec3f axis, float half) {
      of_shape(axis, dot(axis, centre_) - half);
      of_shape(-axis, -dot(axis, centre_) - half);
    };
    of_box(axes_[0], half_.x);
    of_box(axes_[1], half_.y);
    of_box(axes_[2], half_.z);
    of_shape(plane_normal_, plane_offset_);
  }

  std::array<Vec3f, 3> axes_;  ///< These are in the optical frame, as is all below.
  Vec3f half_;
  Vec3f centre_;
  Vec3f step_;
  Vec3f plane_normal_{};
  float plane_offset_ = -far_away;
  float range_;  ///< No point of the box gets farther from the camera.
  float rounding_share_;
};

/// The block on the lowest level that has all pixels within `reach` of a box as it goes by `step`.
/// Its level is `no_index` if there are none.
CLEARWAY_HD inline TileItem covering_block(const ImageView& view, Index image,
                                           const OrientedBox& box, Vec3 step, double reach) {
  const Transform<>& camera = view.image.camera;
  std::array<Vec3, 4> halves{};
  halves[3] = camera.rotation.undo(step) * 0.5;
  double z_reach = std::fabs(halves[3].z);
  for (int k = 0; k < 3; ++k) {
    halves[k] = camera.rotation.undo(box.axes[k]) * (box.half[k] + reach);
    z_reach += std::fabs(halves[k].z);
  }
  const PixelRect rect = view.image.lens.pixels_on(
      camera.rotation.undo(box.centre - camera.translation) + halves[3], halves, z_reach);
  if (rect.empty()) return {image, 0, 0, no_index};
  const Index level = view.level_for(rect);
  const ImageLevel& own = view.image.levels[level];
  return {image, ImageView::block_from(rect.first_x >> 2 * level, own.columns) << 2 * level,
          ImageView::block_from(rect.first_y >> 2 * level, own.rows) << 2 * level, level};
}

}  // namespace clearway::detail
