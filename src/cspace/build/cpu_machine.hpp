// The machine of pipeline.hpp and voxel_pipeline.hpp, on the CPU's threads.
#pragma once

#include <atomic>
#include <numeric>

#include "cspace/grid/grid_row.hpp"
#include "cspace/grid/grid_tiles.hpp"
#include "cspace/simd/simd_kernels.hpp"
#include "util/parallel.hpp"
#include "voxels/piece_voxels.hpp"

namespace clearway::detail {

/// How a thread changes words that others may change too. Most writes would change nothing, and so
/// take no atomic step.
struct SharedWrites {
  static void add(VoxelBits* word, VoxelBits bits) {
    const std::atomic_ref shared(*word);
    if ((bits & ~shared.load(std::memory_order_relaxed)) != 0)
      shared.fetch_or(bits, std::memory_order_relaxed);
  }
  static void lower(std::int32_t* word, std::int32_t value) {
    const std::atomic_ref shared(*word);
    std::int32_t seen = shared.load(std::memory_order_relaxed);
    while (value < seen && !shared.compare_exchange_weak(seen, value, std::memory_order_relaxed)) {
    }
  }
};

struct CpuMachine {
  template <class T>
  using Array = Vector<T>;

  using Writes = SharedWrites;

  int threads;

  template <class T>
  static void allocate(Vector<T>& array, std::size_t count) {
    array = Vector<T>(count);
  }

  template <class Step>
  void for_each(Index count, const Step& step) const {
    parallel_for(count, 128, threads, [&](std::size_t i) { step(static_cast<Index>(i)); });
  }

  /// The lanes of a block share much of their work.
  template <class Step>
  requires requires(Step step) { step.fill(0, Range{}); }
  void for_each(Index count, const Step& step) const {
    parallel_for(count / block_width, 8, threads, [&](std::size_t block) {
      step.fill(static_cast<Index>(block), {0, block_width});
    });
  }

  static void clear(Vector<VoxelBits>& words, std::size_t count) { allocate(words, count); }

  template <class Step>
  void for_each_node(Index count, const Step& step) const {
    for_each(count, [&](Index node) { step(node, Share{}); });
  }

  void sum(const VoxelSum& step) const {
    const CpuKernels& kernels = cpu_kernels();
    parallel_for(step.shape.layers, 4, threads,
                 [&](std::size_t z) { kernels.sum_layer(step, static_cast<Index>(z)); });
  }

  template <class T>
  static View<T> put(View<T> array) {
    return array;
  }
  template <class T>
  static Vector<T> get(Vector<T>& array) {
    return std::move(array);
  }

  template <class Test>
  static Vector<Index> select(Index count, const Test& test) {
    Vector<Index> selected;
    for (Index i = 0; i < count; ++i) {
      if (test(i)) selected.push_back(i);
    }
    return selected;
  }

  static Index scan(Vector<Index>& array) {
    std::exclusive_scan(array.begin(), array.end(), array.begin(), Index{0});
    return array.back();
  }

  void fill_grid(const SpaceView& space, Index* occupancies) const {
    CellRuns runs(space.layout, space.arrays.planes.size());
    cpu_kernels().add_runs(space, runs);
    fill_grid(runs, space.bodies, occupancies,
              [&](Vec3 point) { return containment_hit(space.bodies, translated(point)); });
  }

  /// `hit_at` is the containment test.
  template <class HitAt>
  void fill_grid(CellRuns& runs, const BodyPair& bodies, Index* occupancies,
                 const HitAt& hit_at) const {
    const SpaceView space{runs.layout(), {}, bodies};
    const CpuKernels& kernels = cpu_kernels();
    const GridShape& grid = space.layout.grid;
    runs.sort();
    const Index slab_rows = GridSlab::depth_of(grid) * grid.count.y;
    parallel_for(GridSlab::count_in(grid), 1, threads, [&](std::size_t slab) {
      kernels.fill_grid_slab(runs, static_cast<Index>(slab), occupancies);
      if (!space.bodies.has_solids()) return;
      const Index first = static_cast<Index>(slab) * slab_rows;
      for (Index row = first; row < lesser(first + slab_rows, grid.row_count()); ++row) {
        // The neighbour is the row before, or for a layer's first row the one below.
        const Index back = row % grid.count.y > 0 ? 1 : grid.count.y;
        const Index* neighbour =
            row > first ? occupancies + std::size_t{row - back} * grid.words_per_row : nullptr;
        GridRow(space, row, occupancies).mark_contained_runs(hit_at, neighbour);
      }
    });
  }
};

}  // namespace clearway::detail
