#include "tools/solids/slab.hpp"

#include <algorithm>

#include "scene/validation.hpp"
#include "tools/solids/morphology.hpp"

namespace clearway::detail {
namespace {

using Ring = std::vector<Eigen::Vector2d>;
constexpr std::int64_t slab_height = std::int64_t{1} << 36;

/// Vertex 2 i is the foot of point i, and 2 i + 1 its top.
GridMesh walls_of(const Ring& ring, bool is_hole, const Grid& grid, Vec3 origin) {
  GridMesh walls;
  Int128 twice_area = 0;  // Exact, so that a ring along one line has none on any processor.
  for (Index i = 0, count = size_of(ring); i < count; ++i) {
    const GridPoint foot = grid.snap({ring[i].x(), ring[i].y(), 0}, origin);
    walls.vertices.push_back(foot);
    walls.vertices.push_back(foot + GridPoint{0, 0, slab_height});
    const Index next = (i + 1) % count;
    walls.closed.push_back({2 * i, 2 * next, 2 * next + 1});
    walls.closed.push_back({2 * i, 2 * next + 1, 2 * i + 1});
    twice_area += exact_cross(foot, grid.snap({ring[next].x(), ring[next].y(), 0}, origin)).z;
  }
  if (twice_area == 0) std::swap(walls.closed, walls.open);
  return (twice_area < 0) == is_hole ? walls : inside_out(walls);
}

/// The solid is read along x, so its walls alone define it. Its caps are cut from two large sheets.
GridMesh slab_of(const Polygons& polygons, const Grid& grid, Vec3 origin, SumRun& run) {
  GridMesh slab;
  GridMesh wires;
  for (const Polygon& polygon : polygons) {
    const GridMesh outline = walls_of(polygon.outline, false, grid, origin);
    add_mesh(outline.closed.empty() ? wires : slab, outline);
    for (const Ring& hole : polygon.holes) {
      const GridMesh walls = walls_of(hole, true, grid, origin);
      if (!walls.closed.empty()) add_mesh(slab, walls);
    }
  }
  const auto far = static_cast<std::int64_t>(grid_limit);
  for (const std::int64_t z : {std::int64_t{0}, slab_height})
    add_mesh(slab, {{{-far, -far, z}, {far, -far, z}, {far, far, z}, {-far, far, z}},
                    {},
                    {{0, 1, 2}, {0, 2, 3}}});
  slab = united(slab, run, {.is_two_sided = true});
  add_mesh(slab, wires);
  return slab;
}

}  // namespace

Aabb box_of_polygons(const Polygons& polygons) {
  Aabb box;
  const auto add = [&](const Ring& ring) {
    for (const Eigen::Vector2d& point : ring) {
      validate_position({point.x(), point.y(), 0});
      box.add(Vec3{point.x(), point.y(), 0});
    }
  };
  for (const Polygon& polygon : polygons) {
    add(polygon.outline);
    std::ranges::for_each(polygon.holes, add);
  }
  return box.min.x <= box.max.x ? box : Aabb{Vec3{}, Vec3{}};
}

double signed_area(const Ring& ring) {
  double sum = 0;
  for (std::size_t i = 2; i < ring.size(); ++i) {
    const Eigen::Vector2d u = ring[i - 1] - ring[0];
    const Eigen::Vector2d v = ring[i] - ring[0];
    sum += u.x() * v.y() - u.y() * v.x();
  }
  return sum / 2;
}

Polyhedron extruded(const Polygons& polygons, double height) {
  const SolidOptions options{.threads = 1};
  SumRun run(options, 1);
  const MorphFrame frame(Morph::opening, box_of_polygons(polygons), {Vec3{}, Vec3{}});
  Polyhedron solid = to_polyhedron(slab_of(polygons, frame.grid, frame.origin, run), frame.grid,
                                   frame.origin, run);
  for (Eigen::Vector3d& vertex : solid.mesh.vertices)
    vertex.z() = height * (vertex.z() / (slab_height * frame.grid.step()));
  solid.volume *= height / (slab_height * frame.grid.step());
  return solid;
}

}  // namespace clearway::detail
