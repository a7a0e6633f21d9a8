// Minkowski sums in the plane. Link clearway::tools.
#pragma once

#include "clearway/solids.hpp"

namespace clearway {

/// Rings may run either way round, and must not cross themselves. An outline of one or two points
/// is a point or a segment. In results, outlines run counterclockwise and holes clockwise.
struct Polygon {
  std::vector<Eigen::Vector2d> outline{};
  std::vector<std::vector<Eigen::Vector2d>> holes{};
};

/// Their union.
using Polygons = std::vector<Polygon>;

// As for solids.
Polygons minkowski_sum(const Polygons& a, const Polygons& b, const SolidOptions& options = {});
Polygons minkowski_difference(const Polygons& a, const Polygons& b,
                              const SolidOptions& options = {});
Polygons erosion(const Polygons& a, const Polygons& b, const SolidOptions& options = {});
Polygons opening(const Polygons& a, const Polygons& b, const SolidOptions& options = {});
Polygons closing(const Polygons& a, const Polygons& b, const SolidOptions& options = {});
Polygons offset(const Polygons& polygons, double distance, double tolerance,
                const SolidOptions& options = {});

/// Of polygons that do not overlap, such as results.
double area(const Polygons& polygons);

}  // namespace clearway
