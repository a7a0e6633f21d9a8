// CGAL's exact Minkowski sums. The tests and the benchmarks share it, and nothing else links it.
#pragma once

#include "clearway/scene.hpp"

namespace clearway::testing {

struct CgalSum {
  double volume;
  double seconds;  ///< Only `minkowski_sum_3` is timed.
};

/// Each mesh is one closed, welded shell, wound outward.
CgalSum cgal_sum(const Mesh& a, const Mesh& b);

/// Each is an outline, counterclockwise, and then its holes, clockwise.
using Rings = std::vector<std::vector<Eigen::Vector2d>>;
double cgal_sum_area(const Rings& a, const Rings& b);

}  // namespace clearway::testing
