// The steps that make an image's tiles. Each call writes one element, so the CPU runs them in loops
// and the GPU as kernels.
#pragma once

#include "body/image.hpp"

namespace clearway::detail {

/// What an image keeps of a camera's value. One that is negative blocks from the camera on.
CLEARWAY_HD inline float kept_value(float value, float missing) {
  return value > 0 || value < 0 ? value : missing;
}

/// Takes a pixel's value to metres in float, rounded one way.
struct FloatDepths {
  float scale;
  float margin;
  float nearest;

  /// `sign` is -1 for a lower bound, and 1 for an upper one.
  CLEARWAY_HD FloatDepths(const Image& image, float sign)
      : scale(static_cast<float>(image.scale) * (1 + sign * depth_rounding)),
        margin(static_cast<float>(image.margin) * (1 - sign * depth_rounding)),
        nearest(static_cast<float>(least_depth * (1 + sign * depth_rounding))) {}

  /// The same for the least or the greatest of any level.
  CLEARWAY_HD FloatDepths(const Image& image, float sign, Index level) : FloatDepths(image, sign) {
    scale = level == 0 ? scale : 1;
    margin = level == 0 ? margin : 0;
  }

  CLEARWAY_HD float operator()(float value) const {
    return greater(value * scale - margin, nearest);
  }
};

/// Writes one tile of a level. The level below is complete.
class FillTile {
 public:
  CLEARWAY_HD FillTile(const Image& image, Index level, float* depths, Vec3f* fronts)
      : view_{image, depths, fronts},
        level_(level),
        lower_(image, -1),
        upper_(image, 1),
        depths_(depths),
        fronts_(fronts) {}

  CLEARWAY_HD void operator()(Index column, Index row) const {
    const Lens& lens = view_.image.lens;
    Tile tile;
    if (column << 2 * level_ < lens.width && row << 2 * level_ < lens.height)
      tile = level_ == 1 ? of_pixels(column, row) : of_tiles(column, row);
    const ImageLevel& level = view_.image.levels[level_];
    const Index place = view_.place(level_, column, row);
    depths_[level.first_least + place] = tile.least;
    depths_[level.first_greatest + place] = tile.greatest;
    if (level_ >= first_slanted_level) fronts_[level.first_front + place] = tile.front;
  }

 private:
  struct Tile {
    float least = no_depth;
    float greatest = no_depth;
    Vec3f front{};
  };

  CLEARWAY_HD static Tile facing_camera(float least, float greatest) {
    return {least, greatest, {0, 0, (1 + depth_rounding) / least}};
  }

  CLEARWAY_HD Tile of_pixels(Index column, Index row) const {
    std::array<float, tile_split> least{no_depth, no_depth, no_depth, no_depth};
    std::array<float, tile_split> greatest{};
    for (Index y = 0; y < tile_split; ++y) {
      const float* values = view_.pixel(column * tile_split, row * tile_split + y);
      CLEARWAY_AS_VECTORS
      for (Index x = 0; x < tile_split; ++x) {
        least[x] = lesser(values[x], least[x]);
        greatest[x] = greater(values[x], greatest[x]);
      }
    }
    return {lower_(lesser(lesser(least[0], least[1]), lesser(least[2], least[3]))),
            upper_(greater(greater(greatest[0], greatest[1]), greater(greatest[2], greatest[3])))};
  }

  /// The inverse of a plane's depth is affine in the slopes. The children's least depths give the
  /// slant, which missing pixels hardly disturb, and the front then moves up to the nearest point.
  CLEARWAY_HD Tile of_tiles(Index column, Index row) const {
    Lanes children;
    float least = no_depth;
    float greatest = 0;
    for (Index i = 0; i < block_width; ++i) {
      const Index x = column * tile_split + i % tile_split;
      const Index y = row * tile_split + i / tile_split;
      children[i] = *view_.least(level_ - 1, x, y);
      least = lesser(least, children[i]);
      greatest = greater(greatest, *view_.greatest(level_ - 1, x, y));
    }
    if (least == no_depth) return {};
    const Lens& lens = view_.image.lens;
    const TileItem own{0, column << 2 * level_, row << 2 * level_, level_};
    const double child_side = own.first_child().side();
    Vec3f front{static_cast<float>(mean_step(children, 1) * lens.fx / child_side),
                static_cast<float>(mean_step(children, tile_split) * lens.fy / child_side), 0};
    const double excess = level_ == first_slanted_level ? excess_of_pixels(own, front)
                                                        : excess_of_tiles(own, children, front);
    const double terms = (std::fabs(front.x) + std::fabs(front.y)) * lens.spread() + 1 / least;
    front.z = static_cast<float>(excess + 2 * depth_rounding * terms);

    // A slant is kept if it takes more off the tile than it adds, and is not nearly edge on.
    constexpr double most_depth_ratio = 4;
    double depths = 0;
    for (int corner = 0; corner < 4; ++corner) {
      const double inverse = dot(widened(front), sight_at(own, corner));
      if (!(inverse * least * most_depth_ratio > 1)) return facing_camera(least, greatest);
      depths += 1 / inverse;
    }
    return depths > 4.0 * least ? Tile{least, greatest, front} : facing_camera(least, greatest);
  }

  /// The mean change of the inverse depth from a child to the one that is so many lanes on.
  CLEARWAY_HD static float mean_step(const Lanes& children, Index lanes) {
    float sum = 0;
    float count = 0;
    for (Index i = 0; i < block_width; ++i) {
      if (i / lanes % tile_split + 1 == tile_split) continue;
      const float first = children[i];
      const float second = children[i + lanes];
      if (first == no_depth || second == no_depth) continue;
      sum += (first - second) / (first * second);
      ++count;
    }
    return sum / greater(count, 1.0F);
  }

  /// The most by which a pixel's inverse depth exceeds what the slant gives at any of its corners.
  CLEARWAY_HD double excess_of_pixels(const TileItem& own, Vec3f slant) const {
    const Lens& lens = view_.image.lens;
    const auto per_column = static_cast<float>(slant.x * lens.pixel_u);
    const auto per_row = static_cast<float>(slant.y * lens.pixel_v);
    Lanes most;
    for (float& value : most) value = -far_away;
    for (Index y = 0; y < block_width; ++y) {
      const float* values = view_.pixel(own.x, own.y + y);
      const float fall = per_row * static_cast<float>(y);
      Lanes depths;
      CLEARWAY_AS_VECTORS
      for (Index x = 0; x < block_width; ++x) depths[x] = lower_(values[x]);
      CLEARWAY_AS_VECTORS
      for (Index x = 0; x < block_width; ++x) most[x] = greater(1 / depths[x] - fall, most[x]);
    }
    float excess = -far_away;
    for (Index x = 0; x < block_width; ++x)
      excess = greater(excess, most[x] - per_column * static_cast<float>(x));
    return excess - lesser(per_column, 0.0F) - lesser(per_row, 0.0F) -
           dot(widened(slant), sight_at(own, 0));
  }

  CLEARWAY_HD double excess_of_tiles(const TileItem& own, const Lanes& children,
                                     Vec3f slant) const {
    double excess = -infinity;
    for (Index i = 0; i < block_width; ++i) {
      if (children[i] == no_depth) continue;
      const TileItem child = own.first_child().in_lane(i);
      const Vec3 lead =
          widened(*view_.front(child.level, child.column(), child.row())) - widened(slant);
      for (int corner = 0; corner < 4; ++corner)
        excess = greater(excess, dot(lead, sight_at(child, corner)));
    }
    return excess;
  }

  CLEARWAY_HD Vec3 sight_at(const TileItem& tile, int corner) const {
    const Lens& lens = view_.image.lens;
    return {lens.u_at(lesser(tile.x + corner % 2 * tile.side(), lens.width)),
            lens.v_at(lesser(tile.y + corner / 2 * tile.side(), lens.height)), 1};
  }

  CLEARWAY_HD static Vec3 widened(Vec3f v) { return {v.x, v.y, v.z}; }

  ImageView view_;
  Index level_;
  FloatDepths lower_;
  FloatDepths upper_;
  float* depths_;
  Vec3f* fronts_;
};

}  // namespace clearway::detail
