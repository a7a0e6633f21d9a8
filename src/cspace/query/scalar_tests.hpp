// The four tests on blocks of boxes and planes, a lane at a time. Queries and the grid's build are
// templates over these. GPU threads use them as they are, and simd_kernels.cpp has the CPU's twins.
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

struct ScalarTests {
  using Bvh = PlainBvh<>;

  CLEARWAY_HD static bool box_overlaps(const BoxBlock& block, Index i, Vec3f min, Vec3f max) {
    return greater(greater(greater(block.min[0][i] - max.x, min.x - block.max[0][i]),
                           greater(block.min[1][i] - max.y, min.y - block.max[1][i])),
                   greater(block.min[2][i] - max.z, min.z - block.max[2][i])) <= 0;
  }

  CLEARWAY_HD static Index boxes_overlapping(const BoxBlock& block, Vec3f min, Vec3f max) {
    Index lanes = 0;
    for (Index i = 0; i < block_width; ++i)
      lanes |= (box_overlaps(block, i, min, max) ? 1U : 0U) << i;
    return lanes;
  }

  CLEARWAY_HD static bool box_is_crossed(const BoxBlock& block, Index i, const BallRay& ray,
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

  CLEARWAY_HD static Index boxes_crossed(const BoxBlock& block, const BallRay& ray, float t_max) {
    Index lanes = 0;
    for (Index i = 0; i < block_width; ++i)
      lanes |= (box_is_crossed(block, i, ray, t_max) ? 1U : 0U) << i;
    return lanes;
  }

  CLEARWAY_HD static Side locate(View<PlaneBlock> blocks, Vec3f point) {
    Side side = Side::inner;
    for (const PlaneBlock& block : blocks) {
      for (Index i = 0; i < block_width; ++i) {
        const float height = dot({block.x[i], block.y[i], block.z[i]}, point);
        if (height > block.outer[i]) return Side::outside;
        if (height > block.inner[i]) side = Side::band;
      }
    }
    return side;
  }

  template <class Ray>
  CLEARWAY_HD static Clip clip(View<PlaneBlock> blocks, const Ray& ray, float t_max) {
    Clip result{{0, t_max}, {0, t_max}};
    for (const PlaneBlock& block : blocks) {
      for (Index i = 0; i < block_width; ++i) {
        const Vec3f normal{block.x[i], block.y[i], block.z[i]};
        const float height = dot(normal, ray.from);
        const float inverse = 1 / away_from_zero(dot(normal, ray.step));
        narrow(result.outer, block.outer[i] + outer_pad(ray, normal) - height, inverse);
        if (result.outer.empty()) return missed;
        narrow(result.inner, block.inner[i] - inner_pad(ray, normal) - height, inverse);
      }
    }
    return result;
  }

  /// Keeps the part of the span that is within a plane, with `room` to spare at its 0.
  CLEARWAY_HD static void narrow(FloatInterval& span, float room, float inverse_slope) {
    const float t = room * inverse_slope;
    span = inverse_slope < 0 ? FloatInterval{greater(span.begin, t), span.end}
                             : FloatInterval{span.begin, lesser(span.end, t)};
  }

 private:
  CLEARWAY_HD static float outer_pad(const BallRay& ray, Vec3f /*normal*/) { return ray.radius; }
  CLEARWAY_HD static float inner_pad(const BallRay& /*ray*/, Vec3f /*normal*/) { return 0; }
  CLEARWAY_HD static float outer_pad(const BoxRay& ray, Vec3f n) {
    return dot({std::fabs(n.x), std::fabs(n.y), std::fabs(n.z)}, ray.half);
  }
  CLEARWAY_HD static float inner_pad(const BoxRay& ray, Vec3f n) { return outer_pad(ray, n); }
};

}  // namespace clearway::detail
