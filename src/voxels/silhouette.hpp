// Proves voxels blocked where both bodies have only thin walls, which hold no voxel.
//
// Seen along an axis, the gripper has a silhouette. A straight line of an obstacle that runs along
// that axis meets the gripper wherever it lies within the silhouette and is long enough, however
// thin either is. Workcells are full of such lines: the edges of beams, and any chord of a shelf.
//
// The silhouette is sampled so finely that every line in it passes within the tolerance of one that
// is known to meet a polygon. A position that it blocks is thus no farther from the obstacle than
// the guarantee allows.
#pragma once

#include "voxels/piece_voxels.hpp"

namespace clearway::detail {

/// The coordinates with this axis first, and the other two in their turn.
template <class T>
CLEARWAY_HD Vector3<T> seen_along(int axis, Vector3<T> v) {
  return {v[axis], v[(axis + 1) % 3], v[(axis + 2) % 3]};
}

/// Depths along the axis, as whole steps from the least that the gripper has.
struct DepthSteps {
  static constexpr std::int32_t none = std::numeric_limits<std::int32_t>::max();

  std::int32_t least = none;
  std::int32_t most_negated = none;  ///< So both are kept by taking the least.
};

/// Where the lines through a square first meet the gripper, and where they last do.
struct Crossings {
  DepthSteps first;
  DepthSteps last;

  CLEARWAY_HD bool is_covered() const { return first.least != DepthSteps::none; }

  CLEARWAY_HD void add(const Crossings& other) {
    first = {lesser(first.least, other.first.least),
             lesser(first.most_negated, other.first.most_negated)};
    last = {lesser(last.least, other.last.least),
            lesser(last.most_negated, other.last.most_negated)};
  }
};

/// The samples of one silhouette, in coordinates that are seen along its axis. They lie in the
/// middles of a grid's squares, and `per_side` of them each way make a patch.
struct SilhouetteShape {
  int axis = 0;
  Vec3 corner{};       ///< It is the least corner of the gripper's box.
  double spacing = 0;  ///< This is the distance between samples.
  double step = 0;     ///< This is the length of a step of depth.
  Index per_side = 0;
  Index columns = 0;  ///< These two count patches, along y and z.
  Index rows = 0;
  /// A position's voxel reaches so many patches each way, along y and z.
  std::array<Index, 2> reach{};

  CLEARWAY_HD Index patch_count() const { return columns * rows; }
  CLEARWAY_HD Index sample_count() const { return patch_count() * per_side * per_side; }
  CLEARWAY_HD Index sample_at(Index y, Index z) const { return z * columns * per_side + y; }

  /// The samples along y or z whose coordinates lie from `low` to `high`.
  CLEARWAY_HD Range samples_between(int along, double low, double high) const {
    // So much spare keeps rounding from opening a gap between two polygons that share an edge.
    constexpr double spare = 1e-6;
    const double count = (along == 1 ? columns : rows) * per_side;
    const double per_metre = 1 / spacing;
    const auto within = [&](double place) {
      return static_cast<Index>(static_cast<int>(lesser(greater(place, 0.0), count)));
    };
    const Index first = within((low - corner[along]) * per_metre + (0.5 - spare));
    const Index end = within((high - corner[along]) * per_metre + (0.5 + spare));
    return {first, end - lesser(first, end)};
  }
  CLEARWAY_HD double sample_place(int along, Index sample) const {
    return corner[along] + (sample + 0.5) * spacing;
  }
};

/// The ends of a polygon's chord at a level of one coordinate, ordered along another. The corners
/// are seen along `axis`. It returns false if there is none.
CLEARWAY_HD inline bool chord_of(const BvhItem& polygon, int axis, int level_axis, double level,
                                 int order_axis, std::array<Vec3, 2>& ends) {
  bool is_found = false;
  const View<Vec3> outline = polygon.vertices();
  Vec3 previous = seen_along(axis, outline.back() + polygon.shift());
  for (const Vec3& vertex : outline) {
    Vec3 from = previous;
    Vec3 to = previous = seen_along(axis, vertex + polygon.shift());
    const double a = from[level_axis] - level;
    const double b = to[level_axis] - level;
    if (a * b > 0 || a == b) continue;
    const Vec3 point = lerp(from, to, a / (a - b));
    if (!is_found || point[order_axis] < ends[0][order_axis]) ends[0] = point;
    if (!is_found || point[order_axis] > ends[1][order_axis]) ends[1] = point;
    is_found = true;
  }
  return is_found;
}

/// Sets an array of samples to none.
struct ClearSamples {
  DepthSteps* samples;

  CLEARWAY_HD void operator()(Index i) const { samples[i] = {}; }
};

/// Draws the polygons of one node of the gripper.
template <class Writes>
struct DrawSilhouette {
  BodyView gripper;
  SilhouetteShape shape;
  DepthSteps* samples;

  CLEARWAY_HD void operator()(Index node, Share share) const {
    for_each_shared_piece(gripper, node, share, [&](const BvhItem& item, Share own) {
      if (item.is_polygon()) draw(item, own);
    });
  }

 private:
  CLEARWAY_HD void draw(const BvhItem& polygon, Share share) const {
    const Aabb box = RoundedPiece{polygon, 0}.box();
    const Vec3 min = seen_along(shape.axis, box.min);
    const Vec3 max = seen_along(shape.axis, box.max);
    if (shape.samples_between(1, min.y, max.y).count == 0) return;
    const Range rows = shape.samples_between(2, min.z, max.z);
    const double steps_per_metre = 1 / shape.step;
    for (Index z = rows.first + share.first; z < rows.end(); z += share.stride) {
      std::array<Vec3, 2> ends{};
      const double level = lesser(greater(shape.sample_place(2, z), min.z), max.z);
      if (!chord_of(polygon, shape.axis, 2, level, 1, ends)) continue;
      const Range run = shape.samples_between(1, ends[0].y, ends[1].y);
      if (run.count == 0) continue;
      const double first = (ends[0].x - shape.corner.x) * steps_per_metre;
      const double rise = (ends[1].x - ends[0].x) * steps_per_metre;
      const double per_metre = 1 / (ends[1].y - ends[0].y + 1e-30);
      DepthSteps* row = samples + shape.sample_at(0, z);
      for (Index y = run.first; y < run.end(); ++y) {
        const double along = (shape.sample_place(1, y) - ends[0].y) * per_metre;
        const auto depth =
            static_cast<std::int32_t>(first + rise * lesser(greater(along, 0.0), 1.0));
        Writes::lower(&row[y].least, depth);
        Writes::lower(&row[y].most_negated, -depth);
      }
    }
  }
};

/// Gathers the samples of one patch. It is covered only if all of them are.
struct GatherPatch {
  SilhouetteShape shape;
  const DepthSteps* samples;
  Crossings* patches;

  CLEARWAY_HD void operator()(Index patch) const {
    Crossings all;
    const Index side = shape.per_side;
    for (Index z = 0; z < side; ++z) {
      const DepthSteps* row =
          samples + shape.sample_at(patch % shape.columns * side, patch / shape.columns * side + z);
      for (Index y = 0; y < side; ++y) {
        if (row[y].least == DepthSteps::none) {
          patches[patch] = {};
          return;
        }
        all.add({{row[y].least, -row[y].least}, {-row[y].most_negated, row[y].most_negated}});
      }
    }
    patches[patch] = all;
  }
};

/// Joins a patch with those within a voxel's reach along y, or along z.
struct WidenPatch {
  SilhouetteShape shape;
  int along;
  const Crossings* patches;
  Crossings* widened;

  CLEARWAY_HD void operator()(Index patch) const {
    const Index place = along == 1 ? patch % shape.columns : patch / shape.columns;
    const Index stride = along == 1 ? 1 : shape.columns;
    const Index reach = shape.reach[along - 1];
    Crossings all;
    bool is_covered = place >= reach && place + reach < (along == 1 ? shape.columns : shape.rows);
    for (Index i = 0; is_covered && i <= 2 * reach; ++i) {
      const Crossings& own = patches[patch - reach * stride + i * stride];
      all.add(own);
      is_covered = own.is_covered();
    }
    widened[patch] = is_covered ? all : Crossings{};
  }
};

/// Adds the voxels of positions that the lines of one node of the obstacles block. Their frame is
/// seen along the silhouette's axis, so a line blocks a run in each row that it reaches.
template <class Writes>
struct AddLines {
  BodyView obstacles;
  View<std::uint8_t> blocks;  ///< For each part, it tells whether that may block a voxel.
  SilhouetteShape shape;
  const Crossings* patches;  ///< They are widened both ways.
  VoxelWriter<Writes> positions;
  double most_tilt;  ///< A line's ends may differ by so many metres across the axis.
  double margin;     ///< It covers the rounding of coordinates.
  Aabb region;       ///< No obstacle outside this reaches any of the positions.

  CLEARWAY_HD void operator()(Index node, Share share) const {
    const BvhNode& own = obstacles.nodes[node];
    if (!own.is_terminal() || own.in_cloud || blocks[own.part] == 0 ||
        norm(own.box.half) < least_length() / 2 || !extent(own.box, world_frame()).overlaps(region))
      return;
    for_each_shared_piece(obstacles, node, share, [&](const BvhItem& item, Share part) {
      if (item.is_polygon()) add_lines_of(item, part);
    });
  }

 private:
  /// A shorter line blocks next to nothing.
  CLEARWAY_HD double least_length() const { return 2 * positions.frame.voxel().x; }

  CLEARWAY_HD void add_lines_of(const BvhItem& polygon, Share share) const {
    const Aabb own = RoundedPiece{polygon, 0}.box();
    const Aabb box{seen_along(shape.axis, own.min), seen_along(shape.axis, own.max)};
    if (box.size().x < least_length()) return;
    // An edge between two polygons runs forward in one of them.
    Vec3 previous = seen_along(shape.axis, polygon.vertices().back() + polygon.shift());
    for (const Vec3& vertex : polygon.vertices()) {
      const Vec3 corner = seen_along(shape.axis, vertex + polygon.shift());
      if (share.first == 0) add_line(previous, corner);
      previous = corner;
    }
    const int across = box.size().y > box.size().z ? 1 : 2;
    // A silhouette is many voxels wide, so nearer chords would block nearly the same ones.
    constexpr double voxels_apart = 2;
    const double apart = voxels_apart * positions.frame.voxel()[across];
    // Chords beyond the positions' reach are skipped, so that a vast floor costs no more.
    const double first =
        std::ceil(greater(box.min[across], seen_along(shape.axis, region.min)[across]) / apart);
    const double end = lesser(box.max[across], seen_along(shape.axis, region.max)[across]);
    for (Index i = share.first; (first + i) * apart < end; i += share.stride) {
      std::array<Vec3, 2> ends{};
      if (chord_of(polygon, shape.axis, across, (first + i) * apart, 0, ends))
        add_line(ends[0], ends[1]);
    }
  }

  CLEARWAY_HD void add_line(Vec3 from, Vec3 to) const {
    if (to.x - from.x < least_length() ||
        std::fabs(to.y - from.y) + std::fabs(to.z - from.z) > most_tilt)
      return;
    const VoxelFrame& voxels = positions.frame;
    const double patch = shape.spacing * shape.per_side;
    const double per_metre = 1 / patch;
    const Vec3 line = from - shape.corner;
    const Range rows = voxels.between(1, line.y - shape.columns * patch, line.y);
    const Range layers = voxels.between(2, line.z - shape.rows * patch, line.z);
    // A depth is within a step of its number, either way.
    const double pad = voxels.voxel().x / 2 + shape.step + margin;
    const auto patch_at = [&](int along, Index voxel, Index count) {
      return lesser(static_cast<Index>(static_cast<int>(
                        greater((line[along] - voxels.centre(along, voxel)) * per_metre, 0.0))),
                    count - 1);
    };
    for (Index z = layers.first; z < layers.end(); ++z) {
      const Crossings* row = patches + patch_at(2, z, shape.rows) * shape.columns;
      for (Index y = rows.first; y < rows.end(); ++y) {
        const Crossings& own = row[patch_at(1, y, shape.columns)];
        if (!own.is_covered()) continue;
        for (const DepthSteps& depths : {own.first, own.last}) {
          positions.add(
              voxels.between(0, line.x - depths.least * shape.step + pad,
                             to.x - shape.corner.x + depths.most_negated * shape.step - pad),
              y, z);
        }
      }
    }
  }
};

}  // namespace clearway::detail
