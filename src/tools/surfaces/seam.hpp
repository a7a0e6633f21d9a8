#pragma once

#include "tools/surfaces/tangency.hpp"

namespace clearway::detail {

struct TracedSeam {
  SurfacePair pair;
  Vector<Track> tracks{};
  Seam rest{};  ///< All but the branches.
};

TracedSeam trace_seam(const SurfaceModel& a, const SurfaceModel& b, double tolerance);

}  // namespace clearway::detail
