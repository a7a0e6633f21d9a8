// What a space has for poses: how its gripper turns, and for one axis the slices of the angle.
#pragma once

#include "collision/proxy.hpp"
#include "cspace/query/slice_cells.hpp"
#include "math/rotation.hpp"
#include "math/tolerances.hpp"

namespace clearway::detail {

/// A slice is a space for translation that holds over an interval of angles. What is free in it is
/// free at all of them, and what is blocked is blocked at all of them.
struct SliceShape {
  /// Each slice reaches this share of its width into its neighbours, which covers the rounding of
  /// an angle in float up to `most_in_float` slices from the first.
  static constexpr double overlap = 0.002;
  static constexpr double most_in_float = 2048;

  GridShape grid;
  Index count = 1;
  double first_angle = 0;
  double per_radian = 0;
  bool wraps = false;  ///< They cover a full turn, and else the angles between the stops.
  /// One over the range, in metres, at which the offsets of swaying planes are cut off. That is so
  /// far beyond the bounds that a plane which gets there is out of them at all leans.
  double per_range = 1;
  /// A slice has the cells that come within this many metres of the bounds.
  double most_pad = 0;

  /// In slices from the first angle. It is not wrapped.
  CLEARWAY_HD double place_of(double angle) const { return (angle - first_angle) * per_radian; }
  /// What to take from a place to wrap it.
  CLEARWAY_HD double turns_before(double place) const {
    return wraps ? std::floor(place * (1.0 / count)) * count : 0;
  }

  /// At least 0, and less than the count. The angle is within the stops.
  CLEARWAY_HD double wrapped_place_of(double angle) const {
    double place = place_of(angle);
    place += place < 0 ? count : 0;
    if (!(place >= 0 && place < count)) [[unlikely]] {
      place = lesser(greater(place - turns_before(place), 0.0), count * (1 - 0x1p-52));
    }
    return place;
  }
  CLEARWAY_HD Index slice_of(double angle) const {
    return static_cast<Index>(wrapped_place_of(angle));
  }
  /// Of a place that lies so far past the beginning of its slice. See `SwayingBlock`.
  static double lean_of(double share) { return (share - 0.5) * (1 / (0.5 + overlap)); }
};

struct Slices {
  SliceShape shape;
  /// One grid after another. A voxel is roomy if it is so in its slice and in both neighbours.
  /// A space without an axis has one mixed voxel.
  Vector<Index> verdicts{static_cast<Index>(Verdict::mixed)};
  Vector<SliceCells> cells{};  ///< Empty where they would take too much memory.
};

/// Without the one voxel of a space that has none.
inline std::size_t bytes_of(const Slices& slices) {
  std::size_t bytes = slices.shape.per_radian > 0 ? slices.verdicts.size() * sizeof(Index) : 0;
  for (const SliceCells& cells : slices.cells) bytes += bytes_of(cells);
  return bytes;
}

/// How the gripper turns.
struct Turning {
  Swing wrist;
  Interval stops;  ///< Within the angle limit.
  bool has_wrist;  ///< Whether the scene turns about an axis.
  /// The unit quaternion that takes back the scene's orientation, at which the gripper is stored.
  std::array<double, 4> unstored;
  double wrist_radius;  ///< No point of the gripper is farther from the wrist's axis.
  double radius;        ///< Nor from its origin.
  /// How far short of a contact a near one may be. It is about a slice's sway.
  double near_slack;

  /// What turns the stored gripper to a usable orientation: x, y, z and w, of any length.
  CLEARWAY_HD Rotation stored_rotation(const double* q) const {
    const auto [i, j, k, r] = unstored;
    const double x = q[3] * i + q[0] * r + q[1] * k - q[2] * j;
    const double y = q[3] * j + q[1] * r + q[2] * i - q[0] * k;
    const double z = q[3] * k + q[2] * r + q[0] * j - q[1] * i;
    const double w = q[3] * r - q[0] * i - q[1] * j - q[2] * k;
    const double s = 2 / (q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    return {{Vec3{1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)},
             Vec3{s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)},
             Vec3{s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)}}};
  }
};

/// Takes a pose of the wrist to its voxel, with the same steps for x, y, z and the angle, so that
/// they fill one vector.
struct alignas(32) PoseLookup {
  using Four = std::array<double, 4>;

  PoseLookup(const Aabb& bounds, Interval stops, const Slices& slices);

  Four least, most;  ///< The bounds and the stops.
  Four origin;
  Four scale;   ///< To voxels, and to the share of all slices.
  Four wraps;   ///< 1 where only the fraction of that counts, and else 0.
  Four spread;  ///< From there to voxels and slices.
  Four stride;  ///< In voxels.
  const Index* verdicts;
};

inline PoseLookup::PoseLookup(const Aabb& bounds, Interval stops, const Slices& slices) {
  const SliceShape& shape = slices.shape;
  const auto four = [](Vec3 v, double angle) { return Four{v.x, v.y, v.z, angle}; };
  const double row = 1.0 * shape.grid.words_per_row * voxels_per_word;
  least = four(bounds.min, stops.begin);
  most = four(bounds.max, stops.end);
  origin = four(bounds.min, shape.first_angle);
  scale = four(shape.grid.voxels_per_metre, shape.per_radian / shape.count);
  wraps = four({}, shape.wraps ? 1 : 0);
  // It is rounded down, so that the last stop falls into the last slice.
  spread = four(splat(1), shape.count * (1 - 1e-14));
  stride = four({1, row, row * shape.grid.count.y}, row * shape.grid.row_count());
  verdicts = slices.verdicts.data();
}

struct PoseVoxel {
  const Index* word;
  Index number;  ///< From the start of some word.
  double place;  ///< Of the angle among the slices, and wrapped.

  Verdict verdict() const { return verdict_in(*word, number); }
};

struct TurnView : Turning {
  const SpaceView& space;
  const Slices& slices;
  const Proxy* proxy;  ///< Null in a space for translation alone.
  PoseLookup lookup{space.layout.bounds, stops, slices};

  /// Whether what the slices prove free keeps this margin too. They are built with a planner's.
  bool slices_spare(double margin) const {
    return margin <= share::path_margin * space.layout.tolerance;
  }

  VerdictGrid grid_of_slice(const View<Index>& words) const {
    return {space.layout.bounds, slices.shape.grid, words};
  }
  View<Index> words_of(Index slice) const {
    const std::size_t count = slices.shape.grid.word_count();
    return {slices.verdicts.data() + slice * count, count};
  }

  /// Out of bounds, and NaN, is blocked.
  Verdict verdict_at(const Vec4& pose) const {
    if (!(pose.angle >= stops.begin && pose.angle <= stops.end)) return Verdict::blocked;
    return grid_of_slice(words_of(slices.shape.slice_of(pose.angle))).at(pose.position);
  }
};

/// A pose, a segment or a Bezier curve in position and angle, in world coordinates.
struct TurningPath {
  View<Vec4> points;
  /// Null for the wrist's, which has the slices and the stops.
  const Swing* swing = nullptr;
};

}  // namespace clearway::detail
