// The parts of a build that either machine can take. Whoever starts a build says which one does.
#pragma once

#include <functional>
#include <optional>

#include "cspace/build/build_input.hpp"
#include "cspace/query/turn_view.hpp"

namespace clearway::detail {

struct VoxelSums;

/// Has the contract of `build_cells`, in host memory.
struct CellJob {
  BuildInput& input;
  std::size_t byte_limit;
  VoxelSums* sums = nullptr;  ///< These refine the grid, if there are any.
  std::optional<CellArrays<Vector>> arrays{};
  /// An edit keeps the former grid outside this box.
  Aabb refilled{splat(-infinity), splat(infinity)};
};

/// The cells and the grids of all slices in the input, whose layout has their grid.
struct SliceJob {
  const BuildInput& input;
  std::span<Index> occupancies;  ///< One grid after another, with no voxel marked interior.
  std::span<SliceCells> cells;   ///< Empty if they are not kept.
};

/// Has a job done, by the given function or else on a GPU.
template <class Job>
using Dispatch = std::function<void(Job&, const std::function<void()>& on_cpu)>;

}  // namespace clearway::detail
