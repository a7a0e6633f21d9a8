// A depth image within a body. Each pixel blocks its pyramid from its depth outward, and a square
// tile of pixels lies within the pyramid of its own outline. So tiles of 4, 16, 64 and more pixels
// a side are a tree of convex bounds, which takes one pass over the pixels and no sorting.
#pragma once

#include "math/lanes.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

/// A tile has so many smaller ones along each side, which together fill a block.
inline constexpr Index tile_split = 4;
static_assert(tile_split * tile_split == block_width);
inline constexpr Index most_pixels_per_side = 4096;
/// Level 0 has the pixels. The top level has at most one block of tiles.
inline constexpr Index most_image_levels = 6;
inline constexpr Index most_images = 16;

/// No pixel counts as nearer than this, in metres. It is within the standoff of any query.
inline constexpr double least_depth = 1e-9;
/// A pixel that blocks nothing has this depth.
inline constexpr float no_depth = std::numeric_limits<float>::infinity();
/// Covers the few roundings in float of a depth or of its inverse, as a share of their terms.
inline constexpr float depth_rounding = 0x1p-19F;

/// Pixels from the first up to but not including the end.
struct PixelRect {
  Index first_x, end_x;
  Index first_y, end_y;
  bool is_cut;  ///< What it stands for reaches beyond the image.

  CLEARWAY_HD bool empty() const { return first_x >= end_x || first_y >= end_y; }
};

/// A pinhole camera. A point's slopes are x / z and y / z, in ROS's optical frame.
struct Lens {
  double first_u, first_v;  ///< These are the slopes of the outer corner of pixel (0, 0).
  double fx, fy;
  double pixel_u, pixel_v;  ///< The slopes change by so much across a pixel.
  Index width, height;

  /// Columns and rows count from that corner, so a pixel's centre is half a step on.
  CLEARWAY_HD double u_at(double column) const { return first_u + pixel_u * column; }
  CLEARWAY_HD double v_at(double row) const { return first_v + pixel_v * row; }

  /// Bounds the sum of the coordinates' sizes of a point in view, for each metre of its depth.
  CLEARWAY_HD double spread() const {
    return 1 + greater(-first_u, u_at(width)) + greater(-first_v, v_at(height));
  }

  /// Holds the pixels whose pyramids can meet the sum of these segments about `centre`. Each is
  /// given by half its length, and they reach `z_reach` along z together.
  template <std::size_t Count>
  CLEARWAY_HD PixelRect pixels_on(Vec3 centre, const std::array<Vec3, Count>& halves,
                                  double z_reach) const {
    if (centre.z + z_reach < 0) return {0, 0, 0, 0, true};
    if (!(centre.z - z_reach > least_depth)) return {0, width, 0, height, true};
    const double u = centre.x / centre.z;
    const double v = centre.y / centre.z;
    double across = 0;
    double down = 0;
    for (const Vec3& half : halves) {
      across += std::fabs(half.x - u * half.z);
      down += std::fabs(half.y - v * half.z);
    }
    const double nearness = 1 / (centre.z - z_reach);
    const double left = (u - across * nearness - first_u) * fx;
    const double right = (u + across * nearness - first_u) * fx;
    const double top = (v - down * nearness - first_v) * fy;
    const double bottom = (v + down * nearness - first_v) * fy;
    const auto within = [](double place, Index count) {
      return static_cast<Index>(static_cast<int>(lesser<double>(greater(place, 0.0), count)));
    };
    return {within(left, width), within(right + 1, width), within(top, height),
            within(bottom + 1, height), left < 0 || top < 0 || right > width || bottom > height};
  }
};

/// Where the pixels or the tiles of one size lie, row after row. Both counts fill whole blocks. A
/// pixel has its value, and a tile the least and the greatest depth of its pixels, in metres.
struct ImageLevel {
  Index first_least;
  Index first_greatest;
  /// Every blocked point p of a tile has `dot(front, p) >= 1`, which bounds a slanted wall as
  /// tightly as one that faces the camera. Only the levels from `first_slanted_level` have one.
  Index first_front;
  Index columns;
  Index rows;
};
inline constexpr Index first_slanted_level = 2;

struct Image {
  Transform<> camera;  ///< It leads from the optical frame to the body's.
  Lens lens;
  double scale;   ///< Metres for each unit of a pixel's value.
  double margin;  ///< Each depth counts as this much less.
  /// The pyramids are cut off at this depth. No query comes that far from the camera, so none is
  /// nearer to what is cut off than to the rest.
  double far;
  Index node;
  Index top_level;
  std::array<ImageLevel, most_image_levels> levels;
  float missing;  ///< A pixel of 0 or NaN takes this value.

  CLEARWAY_HD double depth_of(float value) const {
    return greater(value * scale - margin, least_depth);
  }
};

/// An image with the arrays that it points into. Columns and rows count a level's own tiles.
struct ImageView {
  const Image& image;
  const float* depths;
  const Vec3f* fronts;

  CLEARWAY_HD Index place(Index level, Index column, Index row) const {
    CLEARWAY_ASSERT(column < image.levels[level].columns && row < image.levels[level].rows);
    return row * image.levels[level].columns + column;
  }
  CLEARWAY_HD const float* least(Index level, Index column, Index row) const {
    return depths + image.levels[level].first_least + place(level, column, row);
  }
  CLEARWAY_HD const float* greatest(Index level, Index column, Index row) const {
    return depths + image.levels[level].first_greatest + place(level, column, row);
  }
  CLEARWAY_HD const Vec3f* front(Index level, Index column, Index row) const {
    CLEARWAY_ASSERT(level >= first_slanted_level);
    return fronts + image.levels[level].first_front + place(level, column, row);
  }
  CLEARWAY_HD const float* pixel(Index x, Index y) const { return least(0, x, y); }

  /// Whether a point of the optical frame is blocked.
  CLEARWAY_HD bool holds(Vec3 point) const {
    const PixelRect rect = image.lens.pixels_on<0>(point, {}, 0);
    return !rect.is_cut && !rect.empty() &&
           point.z >= image.depth_of(*pixel(rect.first_x, rect.first_y));
  }

  /// The lowest level on which one block of tiles covers these pixels, which are not none.
  CLEARWAY_HD Index level_for(const PixelRect& rect) const {
    // Up to three tiles' worth of pixels always fit, and more than four never do.
    const Index longest = greater(rect.end_x - rect.first_x, rect.end_y - rect.first_y);
    Index level = static_cast<Index>(lowest_and_highest_bit((longest - 1) | 1U)[1]) / 2;
    const Index tiles = (((rect.end_x - 1) >> 2 * level) - (rect.first_x >> 2 * level)) |
                        (((rect.end_y - 1) >> 2 * level) - (rect.first_y >> 2 * level));
    level += tiles >= tile_split ? 1 : 0;
    return level;
  }

  /// The first of a block's columns or rows that begin at or before `wanted`, and stay within the
  /// level's `count`.
  CLEARWAY_HD static Index block_from(Index wanted, Index count) {
    return lesser(wanted, count - tile_split);
  }
};

/// A tile or a pixel as an item of a BVH. Its number has two set bits on top, which no node or
/// member has. Then come its image, twice its first column plus its side, and its first row.
struct TileItem {
  Index image;
  Index x, y;  ///< This is its first pixel.
  Index level;

  static constexpr Index flag = 3U << 30;

  CLEARWAY_HD static bool is_one(Index item) { return item >= flag; }
  CLEARWAY_HD static Index image_of(Index item) { return item >> 25 & (most_images - 1); }
  CLEARWAY_HD static bool is_pixel(Index item) { return (item >> 12 & 1) != 0; }
  CLEARWAY_HD static TileItem of(Index item) {
    const Index middle = item >> 12 & 0x1FFF;
    return {image_of(item), (middle & (middle - 1)) / 2, item & 0xFFF, lowest_bit(middle) / 2};
  }

  CLEARWAY_HD Index side() const { return 1U << 2 * level; }
  CLEARWAY_HD Index column() const { return x >> 2 * level; }
  CLEARWAY_HD Index row() const { return y >> 2 * level; }
  CLEARWAY_HD Index number() const { return flag | image << 25 | (2 * x + side()) << 12 | y; }

  /// The tile in this lane of the block that it begins.
  CLEARWAY_HD TileItem in_lane(Index lane) const {
    return {image, x + lane % tile_split * side(), y + lane / tile_split * side(), level};
  }
  CLEARWAY_HD TileItem first_child() const { return {image, x, y, level - 1}; }
};

/// The convex piece of a pixel, or the bound of a tile: four lines of sight, each from a depth of
/// its own.
class Frustum {
 public:
  CLEARWAY_HD Frustum(const ImageView& view, const TileItem& tile) : camera_(view.image.camera) {
    const Lens& lens = view.image.lens;
    u_ = {lens.u_at(tile.x), lens.u_at(lesser(tile.x + tile.side(), lens.width))};
    v_ = {lens.v_at(tile.y), lens.v_at(lesser(tile.y + tile.side(), lens.height))};
    if (tile.level < first_slanted_level) {
      const float least = *view.least(tile.level, tile.column(), tile.row());
      const double depth = tile.level == 0 ? view.image.depth_of(least) : least;
      near_ = {depth, depth, depth, depth};
    } else {
      const Vec3f front = *view.front(tile.level, tile.column(), tile.row());
      for (int i = 0; i < 4; ++i) near_[i] = 1 / dot(Vec3{front.x, front.y, front.z}, sight(i));
    }
    constexpr double least_length_share = 1.01;
    far_ = greater(view.image.far, least_length_share * greater(greater(near_[0], near_[1]),
                                                                greater(near_[2], near_[3])));
  }

  CLEARWAY_HD Vec3 support_point(Vec3 direction) const {
    const Vec3 own = camera_.rotation.undo(direction);
    int best = 0;
    double best_depth = 0;
    double best_height = -infinity;
    for (int i = 0; i < 4; ++i) {
      const double rise = dot(own, sight(i));
      const double depth = rise > 0 ? far_ : near_[i];
      best = rise * depth > best_height ? i : best;
      best_depth = rise * depth > best_height ? depth : best_depth;
      best_height = greater(best_height, rise * depth);
    }
    return camera_(sight(best) * best_depth);
  }

  /// Most contacts are at its front, so these two tell only of that.
  CLEARWAY_HD Vec3 centre() const { return camera_(lerp(corner(0), corner(3), 0.5)); }
  CLEARWAY_HD double size() const { return (u_[1] - u_[0] + v_[1] - v_[0]) * near_[0]; }

  /// The shortest way from its middle line of sight to a point, which is about that from all of it.
  CLEARWAY_HD Vec3 way_to(Vec3 point) const {
    const Vec3 first = lerp(corner(0), corner(3), 0.5);
    const Vec3 own = camera_.rotation.undo(point - camera_.translation);
    return camera_.rotation(own - first * greater(dot(own, first) / squared_norm(first), 1.0));
  }

  /// Its third axis is the middle line of sight.
  CLEARWAY_HD Frame axes() const {
    const Vec3 along = normalized(sight(0) + sight(3));
    const Vec3 across = normalized({along.z, 0, -along.x});
    return camera_.rotation(Frame{across, cross(along, across), along});
  }

  CLEARWAY_HD Aabb extent(const Frame& frame) const {
    const Rotation into = Rotation{frame}.inverse().after(camera_.rotation);
    Aabb box;
    for (int i = 0; i < 4; ++i) {
      const Vec3 line = into(sight(i));
      box.add(line * near_[i]);
      box.add(line * far_);
    }
    const Vec3 apex = Rotation{frame}.undo(camera_.translation);
    return minkowski_sum(box, {apex, apex});
  }

 private:
  CLEARWAY_HD Vec3 sight(int i) const { return {u_[i % 2], v_[i / 2], 1}; }
  CLEARWAY_HD Vec3 corner(int i) const { return sight(i) * near_[i]; }

  const Transform<>& camera_;
  std::array<double, 2> u_;
  std::array<double, 2> v_;
  std::array<double, 4> near_;
  double far_;
};

}  // namespace clearway::detail
