// One oriented box against each box of a block, in float, by the separating axis test. The tests
// are plain loops over the lanes, which a compiler turns into vector instructions.
#pragma once

#include "body/body.hpp"

namespace clearway::detail {

/// A test rounds some 20 times, each time by up to 2^-24 of the sum of the magnitudes that go into
/// it. This share of that sum covers 64 such roundings.
inline constexpr float box_rounding_share = 0x1p-18F;

CLEARWAY_HD inline double sum_of_absolutes(Vec3 v) { return dot(absolute(v), splat(1)); }

/// An even turn from `-half_turn` to `half_turn` about a unit vector through the origin.
struct Spin {
  Vec3f axis;
  float half_turn;
};

/// How far the points of a turning box stray if it is taken to slide along the tangent of its
/// centre's arc, by `half_slide` each way. No corner is over `radius` from its centre.
template <class Real>
CLEARWAY_HD Real sliding_error(Real half_slide, Real radius, Real half_turn) {
  return (half_slide / 2 + radius) * half_turn * static_cast<Real>(1.0001);
}

/// `WithEdges` adds the nine cross products of edges to the boxes' own six axes. That costs three
/// times as much, and pays where many boxes are parallel and thin, as they are without rotation.
template <bool WithEdges>
class BoxTests {
 public:
  /// The single box is in the frame of the block, and is tested within `travel` of where it is.
  /// Only the lanes that have a bit in `lanes` need a result.
  CLEARWAY_HD BoxTests(const OrientedBox& single, const NodeBlock& block, double travel,
                       Index lanes)
      : block_(block),
        axes_{to_float(single.axes[0]), to_float(single.axes[1]), to_float(single.axes[2])},
        half_(to_float(single.half)),
        centre_(to_float(single.centre)),
        magnitude_(static_cast<float>(sum_of_absolutes(single.centre) +
                                      sum_of_absolutes(single.half) + travel)),
        lanes_(lanes) {}

  /// The widest gap to each box along any axis. It is never more than the distance, and is negative
  /// where no axis separates the two.
  template <class Keys>
  CLEARWAY_HD void gaps(Keys& __restrict result) const {
    for_used_lanes(result, [&](Index i) {
      float widest = -far_away;
      const Box box = lane(i);
      box.for_each_axis(half_, Vec3f{}, [&](float place, float /*speed*/, float radius) {
        widest = greater(widest, std::fabs(place) - radius);
      });
      return widest - box.rounding;
    });
  }

  /// The first t from 0 to `end` at which the single box, moved by `t * step`, may be within
  /// `reach` of each box, or `far_away`.
  template <class Keys>
  CLEARWAY_HD void entries(Vec3f step, float reach, float end, Keys& __restrict result) const {
    const Vec3f local_step = to_frame(step);
    for_used_lanes(result, [&](Index i) { return entry(lane(i), local_step, reach, end); });
  }

  /// The same up to 1, while the block's boxes spin. Their stored centres lie `shift` from the true
  /// ones.
  template <class Keys>
  CLEARWAY_HD void entries(Vec3f step, float reach, const Spin& spin, Vec3f shift,
                           Keys& __restrict result) const {
    const Vec3f local_step = to_frame(step);
    for_used_lanes(result, [&](Index i) {
      const Vec3f tangent = cross(spin.axis, load(block_.centre, i) + shift) * spin.half_turn;
      const Vec3f local_tangent = to_frame(tangent);
      Box box = lane(i);
      box.offset = box.offset + local_tangent;
      const float error = sliding_error(std::sqrt(dot(tangent, tangent)),
                                        std::sqrt(dot(box.half, box.half)), spin.half_turn);
      return entry(box, local_step - local_tangent * 2.0F, reach + error, 1);
    });
  }

  /// Lower bounds on the distances to the boxes, which are negative in overlap. `hint` is a unit
  /// vector toward the single box, along which the gaps are likely to be wide. What that box holds
  /// reaches `height` against it, from the box's centre.
  template <class Keys>
  CLEARWAY_HD void distances(Vec3f hint, float height, Keys& __restrict result) const {
    const Vec3f local_hint = to_frame(hint);
    for_used_lanes(result, [&](Index i) {
      const Box box = lane(i);
      // The gaps along the axes of either box point nearly along the shortest way.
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
      return greater(greater(gap(own), gap(other)), greater(gap(box.offset), hinted)) -
             box.rounding;
    });
  }

 private:
  /// A box of the block, in the frame of the single box.
  struct Box {
    Vec3f offset;  ///< It leads to the single box's centre.
    Vec3f u, v, w;
    Vec3f half;
    float rounding;  ///< Bounds the error of any test on it, in metres.

    CLEARWAY_HD Vec3f along(Vec3f a) const { return {dot(u, a), dot(v, a), dot(w, a)}; }
    /// Its half extents along the single box's axes.
    CLEARWAY_HD Vec3f extent() const {
      return absolute(u) * half.x + absolute(v) * half.y + absolute(w) * half.z;
    }
    /// The single box's half extents along this one's axes.
    CLEARWAY_HD Vec3f extent_of(Vec3f single) const {
      return {dot(absolute(u), single), dot(absolute(v), single), dot(absolute(w), single)};
    }

    /// Calls `visit(place, speed, radius)` for each axis, none of which is longer than 1.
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
      if constexpr (!WithEdges) return;
      across(u, absolute(w) * half.y + absolute(v) * half.z);
      across(v, absolute(w) * half.x + absolute(u) * half.z);
      across(w, absolute(v) * half.x + absolute(u) * half.y);
    }
  };

  /// The short test skips a half of the block that is not in use.
  template <class Key>
  CLEARWAY_HD void for_used_lanes(Lanes& __restrict result, const Key& key) const {
    constexpr Index count = WithEdges ? block_width : block_width / 2;
    for (Index first = 0; first < block_width; first += count) {
      if (!WithEdges && (lanes_ >> first & ((1U << count) - 1)) == 0) {
        for (Index i = 0; i < count; ++i) result[first + i] = far_away;
        continue;
      }
      CLEARWAY_AS_VECTORS
      for (std::size_t i = 0; i < count; ++i)
        result[first + i] = key(static_cast<Index>(first + i));
    }
  }

  /// On a GPU, each lane of a warp finds and keeps its own key.
  template <class Keys, class Key>
  CLEARWAY_HD void for_used_lanes(const Keys& result, const Key& key) const {
    result.set(key);
  }

  CLEARWAY_HD float entry(const Box& box, Vec3f step, float reach, float end) const {
    float first = 0;
    float last = end;
    // The tangent of a turn rounds as much again.
    const float pad = reach + (WithEdges ? 1 : 2) * box.rounding;
    box.for_each_axis(half_, step, [&](float place, float speed, float radius) {
      const float inverse = reciprocal(std::fabs(speed) + least_slope);
      const float ahead = speed < 0 ? place : -place;
      first = greater(first, (ahead - radius - pad) * inverse);
      last = lesser(last, (ahead + radius + pad) * inverse);
    });
    return first <= last ? first : far_away;
  }

  CLEARWAY_HD static Vec3f load(const std::array<Lanes, 3>& lanes, Index i) {
    return {lanes[0][i], lanes[1][i], lanes[2][i]};
  }

  /// How far a point lies outside a box about the origin, along each axis.
  CLEARWAY_HD static Vec3f beyond(Vec3f point, Vec3f half) {
    const auto along = [](float x, float h) { return x - lesser(greater(x, -h), h); };
    return {along(point.x, half.x), along(point.y, half.y), along(point.z, half.z)};
  }

  CLEARWAY_HD Vec3f to_frame(Vec3f a) const {
    return {dot(axes_[0], a), dot(axes_[1], a), dot(axes_[2], a)};
  }

  CLEARWAY_HD Box lane(Index i) const {
    const Vec3f u = to_frame(load(block_.first_axis, i));
    const Vec3f v = to_frame(load(block_.second_axis, i));
    const Vec3f centre = load(block_.centre, i);
    const Vec3f half = load(block_.half, i);
    const float magnitude = magnitude_ + dot(absolute(centre) + half, Vec3f{1, 1, 1});
    return {to_frame(centre_ - centre), u, v, cross(u, v), half, box_rounding_share * magnitude};
  }

  const NodeBlock& block_;
  std::array<Vec3f, 3> axes_;
  Vec3f half_;
  Vec3f centre_;
  float magnitude_;
  Index lanes_;
};

}  // namespace clearway::detail
