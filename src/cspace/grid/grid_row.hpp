// The step that builds the occupancy grid, for one row. A convex cell meets a row in one run of
// voxels, so a single clip against its planes classifies them all.
#pragma once

#include "cspace/query/cell_query.hpp"
#include "voxels/voxel_set.hpp"

namespace clearway::detail {

/// The bits of the voxels of word `i`, each as the lower bit of an occupancy.
CLEARWAY_HD inline Index spread(const VoxelBits* row, Index i) {
  Index bits = static_cast<Index>(row[i / 4] >> voxels_per_word * (i % 4)) & 0xFFFF;
  bits = (bits | bits << 8) & 0x00FF00FF;
  bits = (bits | bits << 4) & 0x0F0F0F0F;
  bits = (bits | bits << 2) & 0x33333333;
  return (bits | bits << 1) & low_occupancy_bits;
}

/// Word `i` of a row whose voxels are mixed within the outer sum, and blocked within the inner one.
CLEARWAY_HD inline Index occupancies_of(const VoxelBits* outer, const VoxelBits* inner, Index i,
                                        const GridShape& grid) {
  return (spread(outer, i) | spread(inner, i) * 3) & bits_of({0, grid.count.x}, i);
}

/// How one thread changes a row. On a GPU, a warp shares the row, and one of its lanes writes.
struct WritesAlone {
  template <class Change>
  CLEARWAY_HD static void write(const Change& change) {
    change();
  }
};

template <class Writer = WritesAlone>
class GridRow {
 public:
  CLEARWAY_HD GridRow(const SpaceView& space, Index row, Index* occupancies)
      : space_(space),
        grid_(space.layout.grid),
        words_(occupancies + std::size_t{row} * grid_.words_per_row) {
    const Index z = row / grid_.count.y;
    first_centre_ = space.layout.local_bounds().min +
                    scaled({0.5, row % grid_.count.y + 0.5, z + 0.5}, grid_.voxel);
  }

  /// `hit_at` is the containment test.
  template <class Tests, class HitAt>
  CLEARWAY_HD void fill(const HitAt& hit_at) {
    Writer::write([&] {
      for (Index i = 0; i < grid_.words_per_row; ++i) words_[i] = 0;
    });
    refill<Tests>({0, grid_.count.x}, hit_at);
  }

  /// The row's other voxels are right already.
  template <class Tests>
  CLEARWAY_HD void refill(Range voxels) {
    refill<Tests>(voxels,
                  [&](Vec3 point) { return containment_hit(space_.bodies, translated(point)); });
  }

  /// No surface is met along a run of free voxels, so one point tells whether it is inside a solid.
  /// None is needed beside a free voxel of `neighbour`, which is a finished row or null.
  template <class HitAt>
  CLEARWAY_HD void mark_contained_runs(const HitAt& hit_at, const Index* neighbour = nullptr) {
    for_each_run([&](Index i) { return ~words_[i]; },
                 [&](Range run) {
                   if (neighbour != nullptr && !has_all(neighbour, run, low_occupancy_bits)) return;
                   if (hit_at(centre(run.first)).blocked()) mark(run, ~Index{0});
                 });
  }

  /// Takes in the row's part of the two sums of voxels.
  CLEARWAY_HD void refine(const VoxelBits* outer, const VoxelBits* inner) {
    for (Index i = 0; i < grid_.words_per_row; ++i)
      words_[i] |= spread(inner, i) * 3 & bits_of({0, grid_.count.x}, i);
    // No surfaces meet along a run of mixed voxels outside the outer sum. So it is free if it
    // adjoins a free voxel, and else one point tells whether it is inside a solid.
    const auto untouched = [&](Index i) {
      return words_[i] & ~(words_[i] >> 1) & ~spread(outer, i);
    };
    for_each_run(untouched, [&](Range run) {
      if (is_free(run.first - 1) || is_free(run.end()) || !is_contained(run.first)) {
        clear(run);
      } else {
        mark(run, ~Index{0});
      }
    });
  }

  /// Blocks each mixed voxel for which `is_blocked(x)`.
  template <class IsBlocked>
  CLEARWAY_HD void block_mixed_where(const IsBlocked& is_blocked) {
    for (Index i = 0; i < grid_.words_per_row; ++i) {
      for (Index rest = words_[i] & ~(words_[i] >> 1) & low_occupancy_bits; rest != 0;
           rest &= rest - 1) {
        if (is_blocked(i * voxels_per_word + lowest_bit(rest) / 2))
          words_[i] |= 2U << lowest_bit(rest);
      }
    }
  }

 private:
  /// Whether all these voxels of a row have the bits of `pattern`.
  CLEARWAY_HD static bool has_all(const Index* row, Range voxels, Index pattern) {
    for (Index i = voxels.first / voxels_per_word; i * voxels_per_word < voxels.end(); ++i) {
      if ((~row[i] & pattern & bits_of(voxels, i)) != 0) return false;
    }
    return true;
  }

  template <class Tests, class HitAt>
  CLEARWAY_HD void refill(Range voxels, const HitAt& hit_at) {
    clear(voxels);
    if (space_.layout.leaves_clouds_to_sums) mark(voxels, low_occupancy_bits);
    mark_cells<Tests>(voxels);
    if (space_.bodies.has_solids()) mark_contained_runs(hit_at);
  }

  CLEARWAY_HD bool is_free(Index x) const {
    return x < grid_.count.x && (words_[x / voxels_per_word] >> 2 * (x % voxels_per_word) & 1) == 0;
  }

  CLEARWAY_HD bool is_contained(Index x) const {
    return space_.bodies.has_solids() &&
           containment_hit(space_.bodies, translated(centre(x))).blocked();
  }

  CLEARWAY_HD void clear(Range voxels) {
    Writer::write([&] {
      for (Index i = voxels.first / voxels_per_word; i * voxels_per_word < voxels.end(); ++i)
        words_[i] &= ~bits_of(voxels, i);
    });
  }

  template <class Tests>
  CLEARWAY_HD void mark_cells(Range voxels) {
    // The parameter of this ray counts voxels.
    const Vec3 half = grid_.voxel * 0.5 + splat(space_.layout.float_margin);
    const BoxRay ray{to_float(first_centre_), to_float(Vec3{grid_.voxel.x, 0, 0}), to_float(half)};
    const auto last = static_cast<float>(grid_.count.x - 1);
    const Vec3f min = to_float(centre(voxels.first) - half);
    const Vec3f max = to_float(centre(voxels.end() - 1) + half);
    any_cell(
        space_, [&](const BoxBlock& block) { return Tests::boxes_overlapping(block, min, max); },
        [&](Index index) {
          const Cell& cell = space_.arrays.cells[index];
          if (is_left_to_sums(space_, cell)) return false;
          const FloatInterval reach = reach_of(index, ray, last);
          if (has_all(words_, whole_voxels(reach), ~Index{0})) return false;
          const Clip clip = Tests::clip(slice(space_.arrays.planes, cell.blocks), ray, last);
          if (clip.outer.empty()) return false;
          mark(whole_voxels(
                   {greater(clip.outer.begin, reach.begin), lesser(clip.outer.end, reach.end)}),
               low_occupancy_bits);
          if (cell.has_inner_bound()) mark(whole_voxels(clip.inner), ~Index{0});
          return false;
        });
  }

  /// The stretch of the row that the cell's box reaches.
  CLEARWAY_HD FloatInterval reach_of(Index cell, const BoxRay& ray, float last) const {
    const BoxBlock& block = space_.arrays.boxes[cell / block_width];
    const float inverse = 1 / away_from_zero(ray.step.x);
    return {greater((block.min[0][cell % block_width] - ray.half.x - ray.from.x) * inverse, 0.0F),
            lesser((block.max[0][cell % block_width] + ray.half.x - ray.from.x) * inverse, last)};
  }

  /// Calls `visit` for each longest run of voxels whose lower bits are set in `word(i)`.
  template <class Word, class Visit>
  CLEARWAY_HD void for_each_run(const Word& word, const Visit& visit) const {
    const auto next = [&](Index x, Index flip) {
      for (; x < grid_.count.x; x += voxels_per_word - x % voxels_per_word) {
        const Index bits =
            ((word(x / voxels_per_word) ^ flip) & low_occupancy_bits) >> 2 * (x % voxels_per_word);
        if (bits != 0) return lesser(x + lowest_bit(bits) / 2, grid_.count.x);
      }
      return grid_.count.x;
    };
    for (Index begin = next(0, 0); begin < grid_.count.x;) {
      const Index end = next(begin, ~Index{0});
      visit(Range{begin, end - begin});
      begin = next(end, 0);
    }
  }

  CLEARWAY_HD Vec3 centre(Index x) const { return first_centre_ + Vec3{grid_.voxel.x * x, 0, 0}; }

  CLEARWAY_HD static Range whole_voxels(FloatInterval span) {
    if (span.empty()) return {};
    const auto first = static_cast<Index>(std::ceil(span.begin));
    return {first, static_cast<Index>(span.end) + 1 - first};
  }

  CLEARWAY_HD void mark(Range voxels, Index pattern) {
    CLEARWAY_ASSERT(voxels.end() <= grid_.count.x);
    Writer::write([&] {
      for (Index i = voxels.first / voxels_per_word; i * voxels_per_word < voxels.end(); ++i)
        words_[i] |= pattern & bits_of(voxels, i);
    });
  }

  const SpaceView& space_;
  const GridShape& grid_;
  Index* words_;
  Vec3 first_centre_{};
};

}  // namespace clearway::detail
