// Open CASCADE's intersection of two surfaces. The tests and the benchmarks share it.
#pragma once

#include "clearway/surfaces.hpp"

namespace clearway::testing {

struct OcctBranch {
  double length;
  std::vector<Eigen::Vector3d> points;  ///< From end to end.
};

struct OcctSeam {
  std::vector<OcctBranch> branches;
  double seconds;  ///< Only `GeomAPI_IntSS` is timed.
};

/// Both are Bezier patches without weights.
OcctSeam occt_seam(const NurbsPatch& a, const NurbsPatch& b, double tolerance);

}  // namespace clearway::testing
