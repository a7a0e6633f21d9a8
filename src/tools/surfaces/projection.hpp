// The place on a surface that is nearest to a point, found from a place nearby.
#pragma once

#include "tools/surfaces/surface_model.hpp"

namespace clearway::detail {

struct Foot {
  Site site;
  SurfaceSample sample;
};

/// Where a foot may lie.
enum class Ground {
  span,       ///< On the continuation of the span that it starts in.
  continued,  ///< In any span, or on the continuation past an edge.
  patch       ///< Within the edges.
};

/// One of Newton's steps. Past a pole, whose parameters are of no use, it goes to the right
/// meridian, and else it stays on the span's continuation.
Site step_toward(const SurfaceModel& surface, const Foot& from, Vec3 target);

Foot foot_on(const SurfaceModel& surface, Foot from, Vec3 target, Ground ground);

}  // namespace clearway::detail
