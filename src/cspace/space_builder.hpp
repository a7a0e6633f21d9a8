#pragma once

#include <functional>
#include <optional>

#include "clearway/configuration_space.hpp"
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
  Cut gripper_cut{};
  Cut obstacle_cut{};

  SpaceView view() const {
    return {
        layout, view_of(arrays), {view_of(bodies.gripper.body), view_of(bodies.obstacles.body)}};
  }
};

/// Without its grid and levels.
Layout layout_of(const Scene& scene);

/// Has the contract of `build_cells`, in host memory.
using CellPipeline =
    std::function<std::optional<CellArrays<Vector>>(BuildInput&, std::size_t byte_limit)>;

/// The source is valid.  What the source marks
/// as kept comes from `former`, and then the CPU builds the rest.
SpaceData build_space(const Source& source, const SpaceData& former, const SpaceOptions& options,
                      int threads, const CellPipeline& pipeline);

}  // namespace clearway::detail
