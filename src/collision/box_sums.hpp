// One oriented box summed with each box of a block, in float. The tests are those of separating
// axes. They are plain loops over the lanes, which a compiler turns into vector instructions.
#pragma once

#include "body/body.hpp"

namespace clearway::detail {

/// A test rounds some 20 times, each time by up to 2^-24 of the sum of the magnitudes that go into
/// it. This share of that sum covers 64 such roundings.
inline constexpr float box_rounding_share = 0x1p-18F;

CLEARWAY_HD inline double sum_of_absolutes(Vec3 v) { return dot(absolute(v), splat(1)); }

/// A point and the sums of boxes, all in the frame of the single box.
class BoxSums {
 public:
  /// Other points that are tested lie within `travel` of
  /// `point`.
  CLEARWAY_HD BoxSums(const OrientedBox& single, const NodeBlock& block, Vec3 point, double travel)
      : block_(block),
        axes_{to_float(single.axes[0]), to_float(single.axes[1]), to_float(single.axes[2])},
        half_(to_float(single.half)),
        point_(to_float(point - single.centre)),
        magnitude_(static_cast<float>(sum_of_absolutes(point - single.centre) +
                                      sum_of_absolutes(single.half) + travel)) {}

  /// The widest gap between the point and each sum, along the boxes' axes and their cross products.
  /// It is never more than the distance, and negative where no axis separates them.
  CLEARWAY_HD void gaps(Lanes& __restrict result) const {
    for (Index i = 0; i < block_width; ++i) {
      float widest = -far_away;
      const Box box = lane(i);
      box.for_each_axis(half_, Vec3f{}, [&](float place, float /*speed*/, float radius) {
        widest = greater(widest, std::fabs(place) - radius);
      });
      result[i] = widest - box.rounding;
    }
  }

  /// The first t from 0 to `end` at which `point + t * step` may be within `reach` of each sum, or
  /// `far_away`.
  CLEARWAY_HD void entries(Vec3f step, float reach, float end, Lanes& __restrict result) const {
    const Vec3f local_step = to_frame(step);
    for (Index i = 0; i < block_width; ++i) {
      float first = 0;
      float last = end;
      const Box box = lane(i);
      const float pad = reach + box.rounding;
      box.for_each_axis(half_, local_step, [&](float place, float speed, float radius) {
        const float inverse = 1 / (std::fabs(speed) + least_slope);
        const float ahead = speed < 0 ? place : -place;
        first = greater(first, (ahead - radius - pad) * inverse);
        last = lesser(last, (ahead + radius + pad) * inverse);
      });
      result[i] = first <= last ? first : far_away;
    }
  }

  /// Lower bounds on the distances from the point to the sums, which are negative inside. `hint` is
  /// a unit vector along which the gaps are likely to be wide, and what the single box holds
  /// reaches `height` along it from the box's centre.
  CLEARWAY_HD void distances(Vec3f hint, float height, Lanes& __restrict result) const {
    const Vec3f local_hint = to_frame(hint);
    for (Index i = 0; i < block_width; ++i) {
      const Box box = lane(i);
      // The way from the sum's box in either frame to the point is nearly the shortest one.
      const Vec3f own = beyond(box.offset, half_ + box.extent());
      const Vec3f along = beyond(box.along(box.offset), box.half + box.extent_of(half_));
      const Vec3f other = box.u * along.x + box.v * along.y + box.w * along.z;
      const auto gap = [&](Vec3f n) {
        return (dot(n, box.offset) - dot(absolute(n), half_) -
                dot(absolute(box.along(n)), box.half)) /
               std::sqrt(dot(n, n) + least_slope);
      };
      const float hinted =
          dot(local_hint, box.offset) - height - dot(absolute(box.along(local_hint)), box.half);
      result[i] =
          greater(greater(gap(own), gap(other)), greater(gap(box.offset), hinted)) - box.rounding;
    }
  }

 protected:
  /// A box of the block.
  struct Box {
    Vec3f offset;  ///< From the sum's centre to the point.
    Vec3f u, v, w;
    Vec3f half;
    float rounding;  ///< Bounds the error of any test on it, in metres.

    CLEARWAY_HD Vec3f along(Vec3f a) const { return {dot(u, a), dot(v, a), dot(w, a)}; }
    /// Along the single box's axes.
    CLEARWAY_HD Vec3f extent() const {
      return absolute(u) * half.x + absolute(v) * half.y + absolute(w) * half.z;
    }
    /// Of the single box, along this one's axes.
    CLEARWAY_HD Vec3f extent_of(Vec3f single) const {
      return {dot(absolute(u), single), dot(absolute(v), single), dot(absolute(w), single)};
    }

    /// Calls `visit(place, speed, radius)` for the 15 axes, none of which is longer than 1.
    template <class Visit>
    CLEARWAY_HD void for_each_axis(Vec3f single, Vec3f step, const Visit& visit) const {
      const auto three = [&](Vec3f place, Vec3f speed, Vec3f radius) {
        visit(place.x, speed.x, radius.x);
        visit(place.y, speed.y, radius.y);
        visit(place.z, speed.z, radius.z);
      };
      const auto across = [&](Vec3f axis, Vec3f own_radius) {
        const Vec3f a = absolute(axis);
        three(cross(axis, offset), cross(axis, step),
              own_radius + Vec3f{a.y * single.z + a.z * single.y, a.z * single.x + a.x * single.z,
                                 a.x * single.y + a.y * single.x});
      };
      three(offset, step, single + extent());
      three(along(offset), along(step), half + extent_of(single));
      across(u, absolute(w) * half.y + absolute(v) * half.z);
      across(v, absolute(w) * half.x + absolute(u) * half.z);
      across(w, absolute(v) * half.x + absolute(u) * half.y);
    }
  };

  /// How far a point lies outside a box about the origin, along each axis.
  CLEARWAY_HD static Vec3f beyond(Vec3f point, Vec3f half) {
    const auto along = [](float x, float h) { return x - lesser(greater(x, -h), h); };
    return {along(point.x, half.x), along(point.y, half.y), along(point.z, half.z)};
  }

  CLEARWAY_HD Vec3f to_frame(Vec3f a) const {
    return {dot(axes_[0], a), dot(axes_[1], a), dot(axes_[2], a)};
  }

  CLEARWAY_HD Box lane(Index i) const {
    const auto load = [&](const std::array<Lanes, 3>& a) {
      return Vec3f{a[0][i], a[1][i], a[2][i]};
    };
    const Vec3f u = to_frame(load(block_.first_axis));
    const Vec3f v = to_frame(load(block_.second_axis));
    const Vec3f centre = load(block_.centre);
    const Vec3f half = load(block_.half);
    const float magnitude = magnitude_ + dot(absolute(centre) + half, Vec3f{1, 1, 1});
    return {to_frame(point_ - centre), u, v, cross(u, v), half, box_rounding_share * magnitude};
  }

  const NodeBlock& block_;
  std::array<Vec3f, 3> axes_;
  Vec3f half_;
  Vec3f point_;
  float magnitude_;
};

}  // namespace clearway::detail
