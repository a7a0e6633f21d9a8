// The quickest test against an image: the rectangle of pixels that a shape covers, and the least or
// the greatest depth of one block of tiles there. It is in float, and callers allow for rounding.
#pragma once

#include "body/image_steps.hpp"

namespace clearway::detail {

/// The columns and rows that a shape covers, and the depths that it spans. The first four mean
/// nothing where it comes near the camera's plane.
struct Footprint {
  float left, right, top, bottom;
  float near, far;
};

class FootprintTests {
 public:
  CLEARWAY_HD explicit FootprintTests(const ImageView& view)
      : view_(view),
        first_u_(static_cast<float>(view.image.lens.first_u)),
        first_v_(static_cast<float>(view.image.lens.first_v)),
        fx_(static_cast<float>(view.image.lens.fx)),
        fy_(static_cast<float>(view.image.lens.fy)),
        width_(static_cast<float>(view.image.lens.width)),
        height_(static_cast<float>(view.image.lens.height)),
        lower_(view.image, -1),
        upper_(view.image, 1) {}

  /// A footprint holds a shape that has grown by this share of its distance from the camera, and of
  /// its size. That covers the rounding.
  CLEARWAY_HD static double rounding_share(const Image& image) {
    return 2 * depth_rounding * image.lens.spread();
  }

  /// The shape is symmetric about `centre`, in the optical frame. `reach(direction)` is the most
  /// that a point of it has along that vector, from there.
  template <class Reach>
  CLEARWAY_HD Footprint of(Vec3f centre, const Reach& reach) const {
    const float z_reach = reach(Vec3f{0, 0, 1});
    const float inverse = 1 / centre.z;
    const float u = centre.x * inverse;
    const float v = centre.y * inverse;
    const float nearness = 1 / (centre.z - z_reach);
    const float across = reach(Vec3f{1, 0, -u}) * nearness;
    const float down = reach(Vec3f{0, 1, -v}) * nearness;
    return {(u - across - first_u_) * fx_,
            (u + across - first_u_) * fx_,
            (v - down - first_v_) * fy_,
            (v + down - first_v_) * fy_,
            centre.z - z_reach,
            centre.z + z_reach};
  }

  CLEARWAY_HD PixelRect rect_of(const Footprint& own) const {
    const Lens& lens = view_.image.lens;
    // Any nearer to the camera's plane, the nearness has lost its digits.
    constexpr float least_near_share = 1.0F / 16;
    if (!(own.near > least_near_share * std::fabs(own.far)))
      return {0, own.far >= 0 ? lens.width : 0, 0, lens.height, true};
    const auto within = [](float place, float count) {
      return static_cast<Index>(static_cast<int>(lesser(greater(place, 0.0F), count)));
    };
    return {within(own.left, width_), within(own.right + 1, width_), within(own.top, height_),
            within(own.bottom + 1, height_),
            greater(greater(-own.left, -own.top),
                    greater(own.right - width_, own.bottom - height_)) > 0};
  }

  /// Whether the shape may meet a pyramid.
  CLEARWAY_HD bool may_touch(const Footprint& own) const {
    const PixelRect rect = rect_of(own);
    return !rect.empty() && extreme<false>(rect) <= own.far;
  }

  /// Whether the pyramids cover all of it.
  CLEARWAY_HD bool holds(const Footprint& own) const {
    const PixelRect rect = rect_of(own);
    return !rect.is_cut && !rect.empty() && extreme<true>(rect) <= own.near;
  }

  /// Whether the pyramids cover one of the points in these lanes, or a point within its rounding.
  bool holds_any(const std::array<Lanes, 3>& points, Index lanes) const {
    const auto columns = static_cast<int>(view_.image.levels[0].columns);
    std::array<int, block_width> places;
    Lanes depths;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) {
      const float inverse = 1 / greater(points[2][i], lower_.nearest);
      const float x = (points[0][i] * inverse - first_u_) * fx_;
      const float y = (points[1][i] * inverse - first_v_) * fy_;
      const float column = lesser(greater(x, 0.0F), width_ - 0.5F);
      const float row = lesser(greater(y, 0.0F), height_ - 0.5F);
      places[i] = static_cast<int>(row) * columns + static_cast<int>(column);
      depths[i] = std::fabs(x - column) + std::fabs(y - row) > 0 ? 0 : points[2][i];
    }
    bool is_held = false;
    for (; lanes != 0; lanes &= lanes - 1)
      is_held |= upper_(view_.pixel(0, 0)[places[lowest_bit(lanes)]]) <= depths[lowest_bit(lanes)];
    return is_held;
  }

 private:
  /// A bound on the greatest depth of these pixels, or on the least.
  template <bool Greatest>
  CLEARWAY_HD float extreme(const PixelRect& rect) const {
    const auto pick = [](float a, float b) { return Greatest ? greater(a, b) : lesser(a, b); };
    const Index level = view_.level_for(rect);
    const Index x = rect.first_x >> 2 * level;
    const Index y = rect.first_y >> 2 * level;
    const float* first = Greatest ? view_.greatest(level, x, y) : view_.least(level, x, y);
    // The last tile stands in for those past it, so that each rectangle takes the same steps.
    const Index last_x = ((rect.end_x - 1) >> 2 * level) - x;
    const Index last_y = ((rect.end_y - 1) >> 2 * level) - y;
    const std::size_t columns = view_.image.levels[level].columns;
    const auto of_row = [&](Index row) {
      const float* own = first + row * columns;
      return pick(pick(own[0], own[last_x / 2]), pick(own[(last_x + 1) / 2], own[last_x]));
    };
    const float value =
        pick(pick(of_row(0), of_row(last_y / 2)), pick(of_row((last_y + 1) / 2), of_row(last_y)));
    return level > 0 ? value : (Greatest ? upper_ : lower_)(value);
  }

  ImageView view_;
  float first_u_, first_v_, fx_, fy_, width_, height_;
  FloatDepths lower_;
  FloatDepths upper_;
};

}  // namespace clearway::detail
