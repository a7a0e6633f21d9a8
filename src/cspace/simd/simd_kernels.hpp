// The CPU's entry points, compiled once for each instruction set.
#pragma once

#include <functional>

#include "collision/proximity.hpp"
#include "cspace/query/space_view.hpp"
#include "voxels/voxel_sum.hpp"

namespace clearway::detail {

class CellRuns;
struct ShapePlacement;
struct SlicePlaneBlock;

struct CpuKernels {
  const char* instruction_set;
  /// For a position in a mixed voxel.
  bool (*is_free_by_cells)(const SpaceView&, const Vec3& position);
  bool (*segment_is_free)(const SpaceView&, const Vec3& from, const Vec3& to, double margin);
  /// Quicker, but also false for a segment that only comes near an obstacle.
  bool (*segment_is_plainly_free)(const SpaceView&, const Vec3& from, const Vec3& to,
                                  double margin);
  /// Whether points of the segment that are under a voxel apart all lie in free voxels.
  bool (*samples_are_free)(const SpaceView&, const Vec3& from, const Vec3& to);
  void (*positions_are_free)(const SpaceView&, View<Vec3> positions, std::uint8_t* free);
  Hit (*query)(const SpaceView&, View<Vec3> points, Want);
  Index (*boxes_overlapping)(const BoxBlock&, Vec3f min, Vec3f max);
  void (*fill_grid_row)(const SpaceView&, Index row, Range voxels, Index* occupancies);
  /// Adds all the cells of a space whose planes mark its grid.
  void (*add_runs)(const SpaceView&, CellRuns&);
  /// Adds one cell of a slice, whose planes have a unit of so many metres.
  void (*add_slice_runs)(const Aabb& box, bool has_inner_bound, View<SlicePlaneBlock>,
                         const ShapePlacement&, double metres, CellRuns&);
  void (*fill_grid_slab)(const CellRuns&, Index slab, Index* occupancies);
  void (*sum_layer)(const VoxelSum&, Index z);
};

/// For the best instruction set that this CPU has.
const CpuKernels& cpu_kernels();

}  // namespace clearway::detail
