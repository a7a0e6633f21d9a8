// From a scene's parts to the two bodies.
#pragma once

#include "clearway/scene.hpp"
#include "geometry/body.hpp"

namespace clearway::detail {

struct Bodies {
  Body gripper;    ///< Turned by the scene's orientation and reflected through its origin.
  Body obstacles;  ///< Relative to the centre of the bounds.
  Index open_shells = 0;
};

/// The scene is valid.
Bodies build_bodies(const Scene& scene, int threads);

/// How many shells of a valid mesh have no inside.
Index count_open_shells(const Mesh& mesh, double tolerance);

}  // namespace clearway::detail
