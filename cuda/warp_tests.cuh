// The tests of block_tests.hpp for a warp. Each lane takes one box or one plane of a block, so the
// warp reads a block in whole lines of memory.
#pragma once

#include "cspace/query/block_tests.hpp"
#include "warp_traversal.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

struct WarpTests {
  using Bvh = PlainBvh<WarpStack>;

  CLEARWAY_ON_DEVICE static Index boxes_overlapping(const BoxBlock& block, Vec3f min, Vec3f max) {
    return boxes_where([&](Index i) { return box_overlaps(block, i, min, max); });
  }

  CLEARWAY_ON_DEVICE static Index boxes_crossed(const BoxBlock& block, const BallRay& ray,
                                                float t_max) {
    return boxes_where([&](Index i) { return box_is_crossed(block, i, ray, t_max); });
  }

  CLEARWAY_ON_DEVICE static Side locate(View<PlaneBlock> blocks, Vec3f point) {
    PerLane<bool> is_in_band;
    CLEARWAY_ROLLED
    for (Index first = 0; first < size_of(blocks); first += blocks_at_once) {
      const Index outside = Warp::ballot([&](Index lane) {
        bool is_outside = false;
        for_planes(blocks, first, lane, [&](Vec3f normal, float outer, float inner) {
          is_outside |= dot(normal, point) > outer;
          is_in_band[lane] |= dot(normal, point) > inner;
        });
        return is_outside;
      });
      if (outside != 0) return Side::outside;
    }
    return Warp::ballot([&](Index lane) { return is_in_band[lane]; }) != 0 ? Side::band
                                                                           : Side::inner;
  }

  template <class Ray>
  CLEARWAY_ON_DEVICE static Clip clip(View<PlaneBlock> blocks, const Ray& ray, float t_max) {
    PerLane<Clip> clips;
    FloatInterval outer{0, t_max};
    Warp::for_each_lane([&](Index lane) { clips[lane] = {outer, outer}; });
    CLEARWAY_ROLLED
    for (Index first = 0; first < size_of(blocks); first += blocks_at_once) {
      Warp::for_each_lane([&](Index lane) {
        Clip& own = clips[lane];
        for_planes(blocks, first, lane, [&](Vec3f normal, float outer_offset, float inner_offset) {
          const float height = dot(normal, ray.from);
          const float inverse = reciprocal(away_from_zero(dot(normal, ray.step)));
          narrow(own.outer, outer_offset + outer_pad(ray, normal) - height, inverse);
          narrow(own.inner, inner_offset - inner_pad(ray, normal) - height, inverse);
        });
      });
      outer = common_to([&](Index lane) { return clips[lane].outer; });
      if (outer.empty()) return missed;
    }
    return {outer, common_to([&](Index lane) { return clips[lane].inner; })};
  }

 private:
  /// The lanes compare their results after so many blocks of planes, whose loads overlap.
  static constexpr Index blocks_at_once = 4;

  /// The second half of the warp repeats the first, which is quicker than a branch.
  template <class Test>
  CLEARWAY_ON_DEVICE static Index boxes_where(const Test& test) {
    return Warp::ballot([&](Index lane) { return test(lane % block_width); }) >> block_width;
  }

  /// Calls `visit(normal, outer, inner)` for a lane's planes. The last block may come again.
  template <class Visit>
  CLEARWAY_ON_DEVICE static void for_planes(View<PlaneBlock> blocks, Index first, Index lane,
                                            const Visit& visit) {
    const Index i = lane % block_width;
    for (Index step = 0; step < blocks_at_once; step += warp_width / block_width) {
      const PlaneBlock& block =
          blocks[lesser(first + step + lane / block_width, size_of(blocks) - 1)];
      visit(Vec3f{block.x[i], block.y[i], block.z[i]}, block.outer[i], block.inner[i]);
    }
  }

  template <class SpanOf>
  CLEARWAY_ON_DEVICE static FloatInterval common_to(const SpanOf& span_of) {
    PerLane<float> negated_begins;
    PerLane<float> ends;
    Warp::for_each_lane([&](Index lane) {
      negated_begins[lane] = -span_of(lane).begin;
      ends[lane] = span_of(lane).end;
    });
    return {-Warp::least(negated_begins), Warp::least(ends)};
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
