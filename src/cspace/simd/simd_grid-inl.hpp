// The grid on whole vectors. Highway includes this file once for each instruction set.
#if defined(CLEARWAY_SIMD_GRID_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CLEARWAY_SIMD_GRID_INL
#undef CLEARWAY_SIMD_GRID_INL
#else
#define CLEARWAY_SIMD_GRID_INL
#endif

#include <hwy/highway.h>

#include <bit>
#include <numeric>

#include "cspace/query/space_view.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

inline constexpr std::size_t lookup_count = 64;

/// The two bits of each voxel, which is counted through all rows.
template <class Ints>
hn::Vec<Ints> gather_occupancies(Ints ints, const Index* occupancies, hn::Vec<Ints> voxel) {
  const hn::RebindToUnsigned<Ints> words;
  const auto word = hn::GatherIndex(words, occupancies, hn::ShiftRight<4>(voxel));
  const auto shift = hn::BitCast(words, hn::ShiftLeft<1>(hn::And(voxel, hn::Set(ints, 15))));
  return hn::And(hn::BitCast(ints, hn::Shr(word, shift)), hn::Set(ints, 3));
}

template <class Ints>
std::uint64_t lanes_with(Ints ints, hn::Vec<Ints> values, Index wanted) {
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(ints, hn::Eq(values, hn::Set(ints, static_cast<std::int32_t>(wanted))),
                    bits.data());
  return bits[0] | std::uint64_t{bits[1]} << 8;
}

/// Sets `free` for `lookup_count` positions, and returns a bit for each that is in a mixed voxel.
inline std::uint64_t look_up(const SpaceView& space, const Vec3* positions, std::uint8_t* free) {
  const hn::CappedTag<double, 8> doubles;
  const hn::Rebind<std::int32_t, decltype(doubles)> narrow;
  const Aabb bounds = space.layout.bounds;
  const GridShape grid = space.layout.grid;
  const double row_length = 1.0 * grid.words_per_row * voxels_per_word;

  // Each position's voxel, counted through all rows, or -1 if it is out of bounds or NaN.
  alignas(64) std::array<std::int32_t, lookup_count> voxels;
  for (std::size_t i = 0; i < lookup_count; i += hn::Lanes(doubles)) {
    hn::Vec<decltype(doubles)> x;
    hn::Vec<decltype(doubles)> y;
    hn::Vec<decltype(doubles)> z;
    hn::LoadInterleaved3(doubles, &positions[i].x, x, y, z);
    auto inside = hn::Eq(x, x);
    const auto place = [&](auto value, int axis) {
      const auto min = hn::Set(doubles, bounds.min[axis]);
      inside = hn::And(
          inside, hn::And(hn::Ge(value, min), hn::Le(value, hn::Set(doubles, bounds.max[axis]))));
      return hn::Floor(hn::Mul(hn::Sub(value, min), hn::Set(doubles, grid.voxels_per_metre[axis])));
    };
    const auto row = hn::MulAdd(place(z, 2), hn::Set(doubles, grid.count.y), place(y, 1));
    const auto voxel = hn::MulAdd(row, hn::Set(doubles, row_length), place(x, 0));
    hn::Store(hn::DemoteTo(narrow, hn::IfThenElse(inside, voxel, hn::Set(doubles, -1))), narrow,
              &voxels[i]);
  }

  const hn::CappedTag<std::int32_t, 16> ints;
  const hn::Rebind<std::uint8_t, decltype(ints)> bytes;
  std::uint64_t mixed = 0;
  for (std::size_t i = 0; i < lookup_count; i += hn::Lanes(ints)) {
    const auto voxel = hn::Load(ints, &voxels[i]);
    const auto occupancy = hn::Or(
        gather_occupancies(ints, space.arrays.occupancies.data(), hn::Max(voxel, hn::Zero(ints))),
        hn::ShiftRight<31>(voxel));
    hn::StoreU(hn::DemoteTo(bytes, hn::AndNot(occupancy, hn::Set(ints, 1))), bytes, free + i);
    mixed |= lanes_with(ints, occupancy, static_cast<Index>(Occupancy::mixed)) << i;
  }
  return mixed;
}

/// One coordinate of a Bezier curve at a whole vector of parameters.
template <int Degree, class Floats>
hn::Vec<Floats> coordinate_at(Floats floats, const Vec3f* control, int axis, hn::Vec<Floats> t) {
  if constexpr (Degree == 0) {
    return hn::Set(floats, control[0][axis]);
  } else {
    const auto first = coordinate_at<Degree - 1>(floats, control, axis, t);
    return hn::MulAdd(hn::Sub(coordinate_at<Degree - 1>(floats, control + 1, axis, t), first), t,
                      first);
  }
}

/// Looks up the `GridSamples` of a Bezier curve whose control points are within the bounds.
template <int Degree>
class GridWalk {
 public:
  /// `control(k)` gives a control point.
  template <class Control>
  GridWalk(const Aabb& bounds, const GridShape& grid, const Control& control) : grid_(grid) {
    for (int k = 0; k <= Degree; ++k) {
      places_[k] = to_float(scaled(control(k) - bounds.min, grid.voxels_per_metre));
      if (k > 0)
        allow_for(largest(absolute(scaled(control(k) - control(k - 1), grid.voxels_per_metre))));
    }
  }

  /// For a leg between control points that is so many voxels long along some axis.
  void allow_for(double leg) { speed_ = greater(speed_, leg); }

  /// `occupancies_at(floats, t, x, y, z)` gives the two bits of these voxels, for the points at t.
  template <class Occupancies>
  GridFinding run(const Occupancies& occupancies_at) const {
    // A curve moves no faster than its degree times its longest leg.
    const GridSamples samples(speed_ * Degree);

    // Highway's Iota goes through memory, lane by lane.
    static constexpr auto numbers = [] {
      std::array<float, GridSamples::most> list{};
      std::iota(list.begin(), list.end(), 0.0F);
      return list;
    }();
    const hn::CappedTag<float, GridSamples::round> floats;
    const hn::RebindToSigned<decltype(floats)> ints;
    const auto all = [&](Index value) { return hn::Set(ints, static_cast<std::int32_t>(value)); };
    std::uint64_t blocked = 0;
    std::uint64_t interior = 0;
    for (std::size_t i = 0; i < samples.count; i += hn::Lanes(floats)) {
      const auto t =
          hn::Min(hn::Mul(hn::LoadU(floats, &numbers[i]), hn::Set(floats, samples.spacing)),
                  hn::Set(floats, 1));
      const auto place = [&](int axis) {
        return hn::Min(hn::ConvertTo(ints, coordinate_at<Degree>(floats, places_.data(), axis, t)),
                       all(grid_.count[axis] - 1));
      };
      const auto occupancies = occupancies_at(floats, t, place(0), place(1), place(2));
      blocked |= lanes_with(ints, occupancies, static_cast<Index>(Occupancy::blocked));
      interior |= lanes_with(ints, occupancies, static_cast<Index>(Occupancy::interior)) << i;
    }
    return samples.finding(blocked != 0, interior);
  }

 private:
  const GridShape& grid_;
  std::array<Vec3f, Degree + 1> places_;
  double speed_ = 0;
};

struct OneGrid {
  const GridShape& grid;
  const Index* words;

  template <class Floats, class Ints>
  Ints operator()(Floats /*floats*/, hn::Vec<Floats> /*t*/, Ints x, Ints y, Ints z) const {
    const hn::RebindToSigned<Floats> ints;
    const auto all = [&](Index value) { return hn::Set(ints, static_cast<std::int32_t>(value)); };
    const auto row = hn::Add(hn::Mul(z, all(grid.count.y)), y);
    return gather_occupancies(ints, words,
                              hn::Add(hn::Mul(row, all(grid.words_per_row * voxels_per_word)), x));
  }
};

template <int Degree>
GridFinding check_on_grid(const SpaceView& space, const std::array<Vec3, Degree + 1>& control) {
  return GridWalk<Degree>(space.layout.bounds, space.layout.grid, [&](int k) { return control[k]; })
      .run(OneGrid{space.layout.grid, space.arrays.occupancies.data()});
}

/// Looks up points of a segment that are under a voxel apart. Its ends are within the bounds.
inline bool meets_only_free_voxels(const SpaceView& space, const Vec3& from, const Vec3& to) {
  const GridShape& grid = space.layout.grid;
  const auto place_of = [&](const Vec3& point) {
    return scaled(point - space.layout.bounds.min, grid.voxels_per_metre);
  };
  const std::array ends{to_float(place_of(from)), to_float(place_of(to))};
  const hn::CappedTag<float, 8> floats;
  const hn::RebindToSigned<decltype(floats)> ints;
  constexpr std::array<float, 8> numbers{0, 1, 2, 3, 4, 5, 6, 7};
  const auto steps = static_cast<Index>(largest(absolute(place_of(to) - place_of(from)))) + 1;
  const auto spacing = hn::Set(floats, 1 / static_cast<float>(steps));
  const OneGrid voxels{grid, space.arrays.occupancies.data()};
  for (std::size_t i = 0; i <= steps; i += hn::Lanes(floats)) {
    const auto number =
        hn::Add(hn::LoadU(floats, numbers.data()), hn::Set(floats, static_cast<float>(i)));
    const auto t = hn::Min(hn::Mul(number, spacing), hn::Set(floats, 1));
    const auto place = [&](int axis) {
      return hn::Min(hn::ConvertTo(ints, coordinate_at<1>(floats, ends.data(), axis, t)),
                     hn::Set(ints, static_cast<std::int32_t>(grid.count[axis] - 1)));
    };
    const auto taken = hn::And(voxels(floats, t, place(0), place(1), place(2)), hn::Set(ints, 1));
    if (lanes_with(ints, taken, 1) != 0) return false;
  }
  return true;
}

static_assert(voxels_per_word == 16 && Occupancy::mixed == Occupancy{1});

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
