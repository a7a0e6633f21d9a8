#include "clearway/polygons.hpp"

#include <algorithm>

#include "tools/polygons/ring_sums.hpp"
#include "tools/solids/morphology.hpp"
#include "tools/solids/round_shapes.hpp"
#include "tools/solids/slab.hpp"

namespace clearway {
namespace detail {
namespace {

PlaneOperand plane_operand_of(const Polygons& polygons, const Grid& grid, Vec3 origin) {
  PlaneOperand operand;
  Vector<GridRing> rings;
  const auto add = [&](const std::vector<Eigen::Vector2d>& points, bool is_hole) {
    GridRing ring;
    for (const Eigen::Vector2d& point : points)
      ring.push_back(grid.snap({point.x(), point.y(), 0}, origin));
    ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
    if (ring.size() > 1 && ring.back() == ring[0]) ring.pop_back();
    Int128 twice_area = 0;  // Exact, so that a ring along one line has none on any processor.
    for (std::size_t i = 0; i < ring.size(); ++i)
      twice_area += exact_turn(ring[i], ring[(i + 1) % ring.size()]);
    if ((twice_area < 0) != is_hole) std::ranges::reverse(ring);
    if (twice_area != 0 || !(is_hole || ring.empty()))
      (twice_area != 0 ? rings : operand.wires).push_back(std::move(ring));
  };
  for (const Polygon& polygon : polygons) {
    add(polygon.outline, false);
    for (const auto& hole : polygon.holes) add(hole, true);
  }
  operand.region = union_of(rings);
  return operand;
}

Polygons polygons_of(const GridRegion& region, const Grid& grid, Vec3 origin) {
  Polygons polygons;
  for (const Vector<GridRing>& rings : region.polygons) {
    Polygon& polygon = polygons.emplace_back();
    for (const GridRing& ring : rings) {
      auto& points = polygon.outline.empty() ? polygon.outline : polygon.holes.emplace_back();
      for (const GridPoint& corner : ring) {
        const Vec3 point = grid.unsnap(corner, origin);
        points.emplace_back(point.x, point.y);
      }
    }
  }
  return polygons;
}

Polygons morph_polygons(Morph morph, const Polygons& first, const Polygons& second,
                        const SolidOptions& options) {
  const SumRun run(options, sums_in(morph));
  const auto report = [&](double share) {
    if (run.options.on_progress) run.options.on_progress(share);
  };
  const MorphFrame frame(morph, box_of_polygons(first), box_of_polygons(second));
  report(0);
  const PlaneOperand a = plane_operand_of(first, frame.grid, frame.origin_a);
  const PlaneOperand b = plane_operand_of(second, frame.grid, frame.origin_b);
  GridRegion region = morph == Morph::sum || morph == Morph::closing ? sum_of(a, b) : a.region;
  if (morph != Morph::sum) {
    require_eroding_operand(!b.empty());
    region = difference_of(region, morph == Morph::difference ? b : reflected(b));
  }
  if (morph == Morph::opening) region = sum_of({std::move(region)}, b);
  report(1);
  return polygons_of(region, frame.grid, frame.origin);
}

}  // namespace
}  // namespace detail

Polygons minkowski_sum(const Polygons& a, const Polygons& b, const SolidOptions& options) {
  return detail::morph_polygons(detail::Morph::sum, a, b, options);
}
Polygons minkowski_difference(const Polygons& a, const Polygons& b, const SolidOptions& options) {
  return detail::morph_polygons(detail::Morph::difference, a, b, options);
}
Polygons erosion(const Polygons& a, const Polygons& b, const SolidOptions& options) {
  return detail::morph_polygons(detail::Morph::erosion, a, b, options);
}
Polygons opening(const Polygons& a, const Polygons& b, const SolidOptions& options) {
  return detail::morph_polygons(detail::Morph::opening, a, b, options);
}
Polygons closing(const Polygons& a, const Polygons& b, const SolidOptions& options) {
  return detail::morph_polygons(detail::Morph::closing, a, b, options);
}

Polygons offset(const Polygons& polygons, double distance, double tolerance,
                const SolidOptions& options) {
  detail::validate_offset(distance, tolerance);
  const double error = std::min(tolerance, std::abs(distance) / 8);
  Polygon disc;
  for (const detail::Vec3& point :
       distance != 0 ? detail::circle_points(std::abs(distance) - error, 2 * error)
                     : std::vector{detail::Vec3{}})
    disc.outline.emplace_back(point.x, point.y);
  return detail::morph_polygons(distance >= 0 ? detail::Morph::sum : detail::Morph::erosion,
                                polygons, {disc}, options);
}

double area(const Polygons& polygons) {
  double sum = 0;
  for (const Polygon& polygon : polygons) {
    sum += std::abs(detail::signed_area(polygon.outline));
    for (const auto& hole : polygon.holes) sum -= std::abs(detail::signed_area(hole));
  }
  return sum;
}

}  // namespace clearway
