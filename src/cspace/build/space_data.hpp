#pragma once

#include "cspace/build/build_input.hpp"
#include "cspace/build/scene_bodies.hpp"

namespace clearway::detail {

/// The arrays of a space, in host memory.
struct SpaceData {
  Layout layout;
  CellArrays<Vector> arrays;
  Bodies bodies;
  Frontier gripper_frontier{};
  Frontier obstacle_frontier{};

  SpaceView view() const { return {layout, view_of(arrays), bodies.view()}; }
};

}  // namespace clearway::detail
