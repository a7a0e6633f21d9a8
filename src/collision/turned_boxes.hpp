// The tests of `BoxSums` for a gripper that turns. They take only the boxes' own six axes, which
// costs a third as much and lets few more pairs through, and only the half of a block that is used.
#pragma once

#include "collision/box_sums.hpp"

namespace clearway::detail {

/// An even turn from `-half_turn` to `half_turn` about a unit vector through the origin.
struct Spin {
  Vec3f axis;
  float half_turn;
};

class TurnedBoxSums : BoxSums {
 public:
  /// Only the lanes that have a bit in `lanes` get a result.
  CLEARWAY_HD TurnedBoxSums(const OrientedBox& single, const NodeBlock& block, Vec3 point,
                            double travel, Index lanes)
      : BoxSums(single, block, point, travel), lanes_(lanes) {}

  CLEARWAY_HD void gaps(Lanes& __restrict result) const {
    for_used_lanes(result, [&](Index i) {
      const Box box = lane(i);
      const auto widest = [](Vec3f gaps) { return greater(greater(gaps.x, gaps.y), gaps.z); };
      return greater(widest(absolute(box.offset) - half_ - box.extent()),
                     widest(absolute(box.along(box.offset)) - box.half - box.extent_of(half_))) -
             box.rounding;
    });
  }

  /// The first share of `step` at which the point may be within `reach` of each sum, or `far_away`.
  CLEARWAY_HD void entries(Vec3f step, float reach, Lanes& __restrict result) const {
    const Vec3f local_step = to_frame(step);
    for_used_lanes(result, [&](Index i) { return entry(lane(i), local_step, reach); });
  }

  /// The same while the block's boxes spin. Their stored centres lie `shift` from the true ones.
  CLEARWAY_HD void entries(Vec3f step, float reach, const Spin& spin, Vec3f shift,
                           Lanes& __restrict result) const {
    const Vec3f local_step = to_frame(step);
    for_used_lanes(result, [&](Index i) {
      const Vec3f centre =
          Vec3f{block_.centre[0][i], block_.centre[1][i], block_.centre[2][i]} + shift;
      const Vec3f tangent = cross(spin.axis, centre) * spin.half_turn;
      Box box = lane(i);
      const Vec3f local_tangent = to_frame(tangent);
      box.offset = box.offset + local_tangent;
      return entry(box, local_step - local_tangent * 2.0F,
                   reach + sway_of(std::sqrt(dot(tangent, tangent)),
                                   std::sqrt(dot(box.half, box.half)), spin.half_turn));
    });
  }

  /// How far the points of a box stray if it is taken to slide along the tangent of its centre's
  /// arc, by `half_slide` each way, and not to turn. No corner is over `radius` from its centre.
  template <class Real>
  CLEARWAY_HD static Real sway_of(Real half_slide, Real radius, Real half_turn) {
    return (half_slide / 2 + radius) * half_turn * static_cast<Real>(1.0001);
  }

 private:
  template <class Key>
  CLEARWAY_HD void for_used_lanes(Lanes& __restrict result, const Key& key) const {
    constexpr Index half = block_width / 2;
    for (Index first = 0; first < block_width; first += half) {
      if ((lanes_ >> first & ((1U << half) - 1)) == 0) {
        for (Index i = 0; i < half; ++i) result[first + i] = far_away;
        continue;
      }
      CLEARWAY_AS_VECTORS
      for (std::size_t i = 0; i < half; ++i) result[first + i] = key(static_cast<Index>(first + i));
    }
  }

  CLEARWAY_HD float entry(const Box& box, Vec3f step, float reach) const {
    float first = 0;
    float last = 1;
    const float pad = reach + 2 * box.rounding;
    const auto narrow = [&](float place, float speed, float radius) {
      const float inverse = 1 / (std::fabs(speed) + least_slope);
      const float ahead = speed < 0 ? place : -place;
      first = greater(first, (ahead - radius - pad) * inverse);
      last = lesser(last, (ahead + radius + pad) * inverse);
    };
    const auto three = [&](Vec3f place, Vec3f speed, Vec3f radius) {
      narrow(place.x, speed.x, radius.x);
      narrow(place.y, speed.y, radius.y);
      narrow(place.z, speed.z, radius.z);
    };
    three(box.offset, step, half_ + box.extent());
    three(box.along(box.offset), box.along(step), box.half + box.extent_of(half_));
    return first <= last ? first : far_away;
  }

  Index lanes_;
};

}  // namespace clearway::detail
