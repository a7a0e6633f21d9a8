// The tests on blocks of boxes and planes. Queries and the grid's build are templates over a struct
// of them, which is `SimdTests` on the CPU and `WarpTests` on a GPU:
//   boxes_overlapping(block, min, max)  a bit for each box that `box_overlaps`
//   boxes_crossed(block, ray, t_max)    a bit for each box for which `box_is_crossed` holds
//   locate(planes, point)               the point's `Side` of a cell
//   clip(planes, ray, t_max)            the `Clip` of a ray by a cell
//   Bvh                                 as in collision/queries.hpp
#pragma once

#include "collision/queries.hpp"
#include "cspace/query/space_view.hpp"

namespace clearway::detail {

enum class Side { outside, band, inner };

/// The points `from + t * step`, thickened by a ball.
struct BallRay {
  Vec3f from;
  Vec3f step;
  Vec3f inverse_step;
  float radius;
};

/// The same, thickened by a box. Its inner bound test asks whether all of that box is inside.
struct BoxRay {
  Vec3f from;
  Vec3f step;
  Vec3f half;
};

CLEARWAY_HD inline BallRay ball_ray(Vec3f from, Vec3f step, float radius) {
  return {from,
          step,
          {1 / away_from_zero(step.x), 1 / away_from_zero(step.y), 1 / away_from_zero(step.z)},
          radius};
}

// How far a ray's thickness moves a plane of the outer bound out, and one of the inner bound in.
CLEARWAY_HD inline float outer_pad(const BallRay& ray, Vec3f /*normal*/) { return ray.radius; }
CLEARWAY_HD inline float inner_pad(const BallRay& /*ray*/, Vec3f /*normal*/) { return 0; }
CLEARWAY_HD inline float outer_pad(const BoxRay& ray, Vec3f n) {
  return dot(absolute(n), ray.half);
}
CLEARWAY_HD inline float inner_pad(const BoxRay& ray, Vec3f n) { return outer_pad(ray, n); }

struct FloatInterval {
  float begin;
  float end;

  CLEARWAY_HD bool empty() const { return begin > end; }
};

struct Clip {
  FloatInterval outer;
  FloatInterval inner;  ///< Means nothing if `outer` is empty.
};

inline constexpr Clip missed{{1, 0}, {1, 0}};

CLEARWAY_HD inline bool box_overlaps(const BoxBlock& block, Index i, Vec3f min, Vec3f max) {
  return greater(greater(greater(block.min[0][i] - max.x, min.x - block.max[0][i]),
                         greater(block.min[1][i] - max.y, min.y - block.max[1][i])),
                 greater(block.min[2][i] - max.z, min.z - block.max[2][i])) <= 0;
}

CLEARWAY_HD inline bool box_is_crossed(const BoxBlock& block, Index i, const BallRay& ray,
                                       float t_max) {
  FloatInterval span{0, t_max};
  for (int axis = 0; axis < 3; ++axis) {
    const float inverse = ray.inverse_step[axis];
    const float low = (block.min[axis][i] - (ray.from[axis] + ray.radius)) * inverse;
    const float high = (block.max[axis][i] - (ray.from[axis] - ray.radius)) * inverse;
    span = {greater(span.begin, inverse < 0 ? high : low),
            lesser(span.end, inverse < 0 ? low : high)};
  }
  return !span.empty();
}

/// Keeps the part of the span that is within a plane, with `room` to spare at its 0.
CLEARWAY_HD inline void narrow(FloatInterval& span, float room, float inverse_slope) {
  const float t = room * inverse_slope;
  span = inverse_slope < 0 ? FloatInterval{greater(span.begin, t), span.end}
                           : FloatInterval{span.begin, lesser(span.end, t)};
}

}  // namespace clearway::detail
