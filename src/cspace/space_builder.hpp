#pragma once

#include <functional>
#include <optional>

#include "clearway/scene.hpp"
#include "cspace/build_input.hpp"
#include "geometry/body_builder.hpp"

namespace clearway::detail {

/// The smallest budget that holds one cell of the two roots and one voxel.
inline constexpr std::size_t least_memory_budget = 16 << 10;

/// The arrays of a space, in host memory.
struct SpaceData {
  Layout layout;
  CellArrays<Vector> arrays;
  Bodies bodies;

  SpaceView view() const {
    return {layout, view_of(arrays), {view_of(bodies.gripper), view_of(bodies.obstacles)}};
  }
};

/// Has the contract of `build_cells`, in host memory.
using CellPipeline =
    std::function<std::optional<CellArrays<Vector>>(BuildInput&, std::size_t byte_limit)>;

/// The scene is valid. The budget, in bytes, is for the cells and the grid.
SpaceData build_space(const Scene& scene, std::size_t memory_budget, int threads,
                      const CellPipeline& pipeline);

}  // namespace clearway::detail
