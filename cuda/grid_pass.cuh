// The first pass of a batch, with a thread for each query. It does what needs doubles, and asks the
// grid.
#pragma once

#include "cspace/query/queries.hpp"
#include "query_lists.cuh"
#include "resident_space.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

CLEARWAY_ON_DEVICE inline Vec3f cubic_point(const std::array<Vec3f, 4>& p, float t) {
  const auto mix = [&](Vec3f a, Vec3f b) { return a + (b - a) * t; };
  const Vec3f middle = mix(p[1], p[2]);
  return mix(mix(mix(p[0], p[1]), middle), mix(middle, mix(p[2], p[3])));
}

/// A quadratic becomes the cubic that it is.
CLEARWAY_ON_DEVICE inline std::array<Vec3, 4> cubic_of(const Batch& batch, Index i) {
  const Vec3 first = batch.position(i, 0);
  const Vec3 second = batch.position(i, 1);
  const Vec3 third = batch.position(i, 2);
  if (batch.points_per_query == 4) return {first, second, third, batch.position(i, 3)};
  return {first, lerp(second, first, 1.0 / 3), lerp(second, third, 1.0 / 3), third};
}

/// The two bits of the voxel at a place that is counted in voxels. Interior ones are told from free
/// ones. `word_at(voxel)` gives the word that has them.
template <class WordAt>
CLEARWAY_ON_DEVICE Occupancy voxel_at(const GridShape& grid, Vec3f place, const WordAt& word_at) {
  const auto whole = [](float x, Index count) {
    return lesser(static_cast<Index>(greater(x, 0.0F)), count - 1);
  };
  const Vector3<Index> voxel{whole(place.x, grid.count.x), whole(place.y, grid.count.y),
                             whole(place.z, grid.count.z)};
  return raw_occupancy_in(word_at(voxel), voxel.x);
}

/// Looks up the `GridSamples` of a path. A blocked one keeps its unproved parameters, which hold
/// its first contact.
template <class OccupancyAt>
CLEARWAY_ON_DEVICE GridFinding walk_grid(double speed, const OccupancyAt& occupancy_at) {
  const GridSamples samples(speed);
  bool is_blocked = false;
  std::uint64_t interior = 0;
  for (Index i = 0; i < samples.count; ++i) {
    const Occupancy occupancy = occupancy_at(lesser(static_cast<float>(i) * samples.spacing, 1.0F));
    is_blocked = is_blocked || occupancy == Occupancy::blocked;
    interior |= std::uint64_t{occupancy == Occupancy::interior} << i;
  }
  return {is_blocked, samples.finding(false, interior).unproved};
}

/// The ends of an unproved span lie in interior voxels, so rounding them loses nothing.
CLEARWAY_ON_DEVICE inline FloatInterval float_span(Interval span) {
  return {static_cast<float>(span.begin), static_cast<float>(span.end)};
}

/// For positions, segments, or with 4 all curves.
template <Index Points>
struct GridPass {
  SpaceView space;
  Batch batch;
  List<FloatQuery> for_cells;
  List<OpenQuery> for_trees;

  CLEARWAY_ON_DEVICE void operator()(Index i) const {
    const Vec3 start = batch.position(i, 0);
    const Vec3 end = batch.position(i, batch.points_per_query - 1);
    const Occupancy occupancy = occupancy_at(space, start);
    const bool wants_any = batch.free != nullptr;
    if (Points == 1 && occupancy == Occupancy::free) {
      batch.store(i, {});
    } else if (wants_any &&
               (occupancy == Occupancy::blocked ||
                (Points == 2 && either_is_blocked(space, end, lerp(start, end, 0.5))) ||
                (Points > 2 && occupancy_at(space, end) == Occupancy::blocked))) {
      batch.store(i, {0, some_part});
    } else if (!fits_a_float_query(i)) {
      for_trees.add({i});
    } else if constexpr (Points == 4) {
      take_cubic(i, may_be_held(start, occupancy));
    } else {
      for_cells.add({{to_float(start - space.layout.centre), to_float(end - start)},
                     {0, 1},
                     0,
                     i,
                     may_be_held(start, occupancy)});
    }
  }

 private:
  CLEARWAY_ON_DEVICE bool fits_a_float_query(Index i) const {
    bool fits = batch.points_per_query <= 4;
    for (Index k = 0; fits && k < batch.points_per_query; ++k)
      fits = space.layout.bounds.holds(batch.position(i, k));
    return fits;
  }

  CLEARWAY_ON_DEVICE bool may_be_held(Vec3 start, Occupancy occupancy) const {
    const auto pose = translated(start - space.layout.centre);
    const BodyPair& bodies = space.bodies;
    return occupancy == Occupancy::blocked ||
           (occupancy == Occupancy::mixed &&
            (may_contain(bodies.fixed, bodies.moving, pose) ||
             may_contain(bodies.moving, bodies.fixed, pose.inverse())));
  }

  CLEARWAY_ON_DEVICE void take_cubic(Index i, bool is_held) const {
    const Layout& layout = space.layout;
    const auto [a, b, c, d] = cubic_of(batch, i);
    const auto place = [&](Vec3 point) {
      return to_float(scaled(point - layout.bounds.min, layout.grid.voxels_per_metre));
    };
    const std::array places{place(a), place(b), place(c), place(d)};
    const Vec3 legs = upper(upper(absolute(b - a), absolute(c - b)), absolute(d - c));
    const auto [is_blocked, unproved] =
        walk_grid(3 * largest(scaled(legs, layout.grid.voxels_per_metre)), [&](float t) {
          return voxel_at(layout.grid, cubic_point(places, t), [&](Vector3<Index> voxel) {
            return space.arrays.occupancies[layout.grid.word_of(voxel)];
          });
        });
    if (is_blocked ? batch.free != nullptr : unproved.empty()) {
      batch.store(i, is_blocked ? Hit{0, some_part} : Hit{});
    } else {
      // A chord is off by an eighth of the second derivative, which is at most 6 second
      // differences.
      const double bend =
          0.75 * std::sqrt(greater(squared_norm(a - b * 2 + c), squared_norm(b - c * 2 + d)));
      const auto local = [&](Vec3 point) { return to_float(point - layout.centre); };
      for_cells.add({{local(a), local(b), local(c), local(d)},
                     float_span(unproved),
                     static_cast<float>(bend * float_round_up),
                     i,
                     is_held && unproved.begin == 0});
    }
  }
};

/// For poses of the wrist, and motions between two.
struct SlicePass {
  DeviceView view;
  Batch batch;
  List<OpenQuery> for_trees;

  CLEARWAY_ON_DEVICE void operator()(Index i) const {
    const Index last = batch.points_per_query - 1;
    const Vec4 from{batch.position(i, 0), batch.number(i, 0, 3)};
    const Vec4 to{batch.position(i, last), batch.number(i, last, 3)};
    const Aabb& bounds = view.space.layout.bounds;
    const Interval stops = view.turning.stops;
    const bool is_inside = is_within(bounds, stops, from) && is_within(bounds, stops, to);
    const auto [is_blocked, unproved] = is_inside ? look_along(from, to) : GridFinding{true};
    if (is_blocked ? batch.free != nullptr : unproved.empty()) {
      batch.store(i, is_blocked ? Hit{0, some_part} : Hit{});
    } else if (is_inside && last > 0) {
      const Occupancy start = view.slices.occupancy_at(view.slice_grids, bounds, from);
      for_trees.add({i, start != Occupancy::free, true, float_span(unproved)});
    } else {
      for_trees.add({i});
    }
  }

 private:
  /// The poses are within the bounds and the stops.
  CLEARWAY_ON_DEVICE GridFinding look_along(const Vec4& from, const Vec4& to) const {
    const Aabb& bounds = view.space.layout.bounds;
    const SliceShape& shape = view.slices;
    if (batch.points_per_query == 1) {
      const Occupancy occupancy = shape.occupancy_at(view.slice_grids, bounds, from);
      return {occupancy == Occupancy::blocked, {occupancy == Occupancy::free ? 1.0 : 0.0, 0}};
    }
    const double first =
        shape.place_of(from.angle) - shape.turns_before(shape.place_of(from.angle));
    const double slices = (to.angle - from.angle) * shape.per_radian;
    if (std::fabs(first) + std::fabs(slices) > SliceShape::most_in_float) return {};
    const Vec3 voxels = scaled(to.position - from.position, shape.grid.voxels_per_metre);
    const Vec3f start = to_float(scaled(from.position - bounds.min, shape.grid.voxels_per_metre));
    const Vec3f step = to_float(voxels);
    const auto count = static_cast<float>(shape.count);
    const float per_turn = shape.wraps ? 1 / count : 0;
    return walk_grid(greater(largest(absolute(voxels)), std::fabs(slices)), [&](float t) {
      float place = static_cast<float>(first) + static_cast<float>(slices) * t;
      place -= std::floor(place * per_turn) * count;
      const auto slice = static_cast<Index>(lesser(greater(place, 0.0F), count - 1));
      return voxel_at(shape.grid, start + step * t, [&](Vector3<Index> voxel) {
        return shape.word_at(view.slice_grids, voxel, slice);
      });
    });
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
