// The tests on blocks of boxes and planes, a lane at a time and with no vector code.
#pragma once

#include "cspace/query/block_tests.hpp"

namespace clearway::detail {

struct ScalarTests {
  using Bvh = PlainBvh<>;

  static Index boxes_overlapping(const BoxBlock& block, Vec3f min, Vec3f max) {
    Index lanes = 0;
    for (Index i = 0; i < block_width; ++i)
      lanes |= (box_overlaps(block, i, min, max) ? 1U : 0U) << i;
    return lanes;
  }

  static Index boxes_crossed(const BoxBlock& block, const BallRay& ray, float t_max) {
    Index lanes = 0;
    for (Index i = 0; i < block_width; ++i)
      lanes |= (box_is_crossed(block, i, ray, t_max) ? 1U : 0U) << i;
    return lanes;
  }

  static Side locate(View<PlaneBlock> blocks, Vec3f point) {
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
  static Clip clip(View<PlaneBlock> blocks, const Ray& ray, float t_max) {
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
};

}  // namespace clearway::detail
