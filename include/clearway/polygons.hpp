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

/// A list of polygons stands for their union.
using Polygons = std::vector<Polygon>;

/// Returns every a + b. Like all operations here, it throws for a corner that is not finite.
Polygons minkowski_sum(const Polygons& a, const Polygons& b, const SolidOptions& options = {});
/// Returns every p with p - B inside A. Throws if B is empty, as do the next three.
Polygons minkowski_difference(const Polygons& a, const Polygons& b,
                              const SolidOptions& options = {});
/// Returns every p with p + B inside A.
Polygons erosion(const Polygons& a, const Polygons& b, const SolidOptions& options = {});
/// Returns all of A that B can reach from inside.
Polygons opening(const Polygons& a, const Polygons& b, const SolidOptions& options = {});
/// Returns the sum, eroded by B.
Polygons closing(const Polygons& a, const Polygons& b, const SolidOptions& options = {});
/// Grows the polygons by a disc, or shrinks them for a negative distance. The disc is within
/// `tolerance` of round. Throws unless that is positive.
Polygons offset(const Polygons& polygons, double distance, double tolerance,
                const SolidOptions& options = {});

/// Returns the area of polygons that do not overlap, such as results.
double area(const Polygons& polygons);

}  // namespace clearway
