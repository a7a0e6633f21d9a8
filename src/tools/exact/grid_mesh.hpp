// Meshes on the integer grid, and the way there and back.
#pragma once

#include "clearway/error.hpp"
#include "clearway/scene.hpp"
#include "mesh/shell_set.hpp"
#include "tools/exact/planes.hpp"

namespace clearway::detail {

/// Its solid is where the closed triangles wind around a point a positive number of times.
struct GridMesh {
  Vector<GridPoint> vertices;
  Vector<Triangle> closed;
  Vector<Triangle> open{};  ///< Surfaces, and with repeated corners, wires and points.

  bool empty() const { return closed.empty() && open.empty(); }
};

/// One point at the origin: adding it changes nothing but the mesh.
inline GridMesh origin_mesh() { return {{GridPoint{}}, {}, {{0, 0, 0}}}; }

void add_mesh(GridMesh& mesh, const GridMesh& other);
/// Through the origin.
GridMesh reflected(GridMesh mesh);
GridMesh inside_out(GridMesh mesh);

/// Six times the volume of closed triangles.
Wide<3> sextuple_volume(View<GridPoint> vertices, View<Triangle> triangles);

/// Its connected pieces, each with only the vertices that it uses.
Vector<GridMesh> pieces_of(const GridMesh& mesh);

/// Exact. Empty if the points span no volume.
GridMesh hull_of(View<GridPoint> points);

/// Its step is a power of two, so that integers and float32 values of like size are on it.
class Grid {
 public:
  /// No coordinate will be farther than `reach` from the origin that it is measured from.
  explicit Grid(double reach);

  /// The nearest point of the grid, in the user's units.
  Vec3 origin_near(Vec3 point) const;
  GridPoint snap(Vec3 point, Vec3 origin) const {
    return nearest_grid_point((point - origin) * (1 / step_));
  }
  Vec3 unsnap(GridPoint point, Vec3 origin) const { return origin + to_double(point) * step_; }
  double step() const { return step_; }

  /// Reads a valid mesh as docs/guarantee.md says. Throws for a closed shell that has only one
  /// side.
  GridMesh snap(const ShellSet& set, Vec3 origin) const;

 private:
  double step_;
};

/// Points that span no volume give their first, as a point.
GridMesh snapped_hull(View<Vec3> points, const Grid& grid, Vec3 origin);

/// Welded within the rounding of float32.
ShellSet shells_of_operand(const Mesh& mesh);

/// It covers only the vertices that the shells use.
Aabb box_of(const ShellSet& set);

}  // namespace clearway::detail
