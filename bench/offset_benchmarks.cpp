// Offsets of plates with round holes: in the plane beside GEOS, and as a solid.
#include <geos_c.h>

#include <iomanip>
#include <iostream>

#include "clearway/polygons.hpp"
#include "tool_benchmarks.hpp"
#include "tools/solids/slab.hpp"

namespace clearway::bench {
namespace {

/// With a hole in each unit square.
Polygon plate_with_holes(int columns, int rows) {
  constexpr int sides = 32;
  Polygon plate{{{0, 0}, {columns, 0}, {columns, rows}, {0, rows}}};
  for (int x = 0; x < columns; ++x) {
    for (int y = 0; y < rows; ++y) {
      auto& hole = plate.holes.emplace_back();
      for (int k = 0; k < sides; ++k) {
        const double angle = -2 * M_PI * k / sides;
        hole.emplace_back(x + 0.5 + 0.3 * std::cos(angle), y + 0.5 + 0.3 * std::sin(angle));
      }
    }
  }
  return plate;
}

GEOSGeometry* geos_polygon(const Polygon& polygon) {
  const auto ring_of = [](std::vector<Eigen::Vector2d> points) {
    points.push_back(points[0]);
    return GEOSGeom_createLinearRing(
        GEOSCoordSeq_copyFromBuffer(points[0].data(), static_cast<unsigned>(points.size()), 0, 0));
  };
  std::vector<GEOSGeometry*> holes(polygon.holes.size());
  std::ranges::transform(polygon.holes, holes.begin(), ring_of);
  return GEOSGeom_createPolygon(ring_of(polygon.outline), holes.data(),
                                static_cast<unsigned>(holes.size()));
}

}  // namespace

void compare_offsets() {
  // Eight chords to a quarter of a circle stay within this share of its radius.
  constexpr double share = 0.005;
  constexpr int chords = 8;
  const SolidOptions one_core{.threads = 1};
  const Polygons tool{{{{0, 0}, {0.1, 0}, {0.1, 0.03}, {0.03, 0.03}, {0.03, 0.1}, {0, 0.1}}}};
  initGEOS(nullptr, nullptr);
  std::cout << "| holes | vertices | offset | GEOS, ms | Clearway, ms | times as long | "
               "areas differ by | sum with an L, ms |\n|--:|--:|--:|--:|--:|--:|--:|--:|\n";
  for (const int side : {5, 15, 45}) {
    const Polygons plate{plate_with_holes(side, side)};
    GEOSGeometry* peer_plate = geos_polygon(plate[0]);
    for (const double distance : {0.05, -0.25}) {
      double peer_area = 0;
      const double peer = median_seconds([&] {
        GEOSGeometry* result = GEOSBuffer(peer_plate, distance, chords);
        GEOSArea(result, &peer_area);
        GEOSGeom_destroy(result);
      });
      double our_area = 0;
      const double ours = median_seconds(
          [&] { our_area = area(offset(plate, distance, share * std::abs(distance), one_core)); });
      std::cout << std::fixed << std::setprecision(2) << "| " << side * side << " | "
                << 4 + 32 * side * side << " | " << distance << " | " << std::setprecision(1)
                << 1e3 * peer << " | " << 1e3 * ours << " | " << ours / peer << " | "
                << std::setprecision(2) << 100 * std::abs(our_area / peer_area - 1) << "% | "
                << std::setprecision(1)
                << 1e3 * median_seconds([&] { minkowski_sum(plate, tool, one_core); }) << " |\n";
    }
    GEOSGeom_destroy(peer_plate);
  }
  finishGEOS();

  const Mesh bracket = detail::extruded({plate_with_holes(4, 3)}, 0.4).mesh;
  std::cout << "\nA solid plate of " << bracket.triangles.size()
            << " triangles, offset by a ball on one core: " << std::setprecision(2)
            << median_seconds([&] { offset(bracket, 0.05, share * 0.05, one_core); }) << " s.\n";
}

}  // namespace clearway::bench
