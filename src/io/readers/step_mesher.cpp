// Open CASCADE takes its deflection as a wish. So the edges are measured against their curves here,
// and each face is then fitted to its surface.
#include "io/readers/step_mesher.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <ShapeCustom.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <map>

#include "io/readers/step_face.hpp"
#include "io/text/input_limits.hpp"
#include "math/eigen.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// A quadratic strays from a triangle by at most 4/3 of what it does at the middles of the sides.
/// The rest is for the higher orders.
constexpr double unsampled_factor = 1.5;

/// How far the chords of a face's edges stray from their curves. Infinite if it has no triangles.
double edge_deviation(const TopoDS_Face& face) {
  TopLoc_Location location;
  const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(face, location);
  if (mesh.IsNull() || mesh->NbTriangles() == 0) return infinity;
  double worst = 0;
  for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
    if (BRep_Tool::Degenerated(edge)) continue;
    const auto& chain = BRep_Tool::PolygonOnTriangulation(edge, mesh, location);
    if (chain.IsNull() || !chain->HasParameters()) return infinity;
    const BRepAdaptor_Curve curve(edge);
    for (int i = 1; curve.GetType() != GeomAbs_Line && i < chain->NbNodes(); ++i) {
      // A vertex may lie off the curve, by the accuracy of the file. That is no fault of the chord.
      const auto at = [&](double share) {
        return vec_of(curve.Value(std::lerp(chain->Parameter(i), chain->Parameter(i + 1), share)));
      };
      const Vec3 from = at(0);
      const Vec3 step = at(1) - from;
      for (const double share : {0.25, 0.5, 0.75}) {
        const Vec3 arm = at(share) - from;
        const double along =
            std::clamp(dot(arm, step) / greater(squared_norm(step), 1e-300), 0.0, 1.0);
        worst = greater(worst, norm(arm - step * along));
      }
    }
  }
  return worst;
}

/// Returns the largest deviation of an edge.
double triangulate_faces(const TopoDS_Shape& shape, double deflection) {
  // In radians. The deflection alone decides, but a small hole keeps its shape.
  constexpr double angle = 0.8;
  BRepTools::Clean(shape);
  const BRepMesh_IncrementalMesh mesher(shape, deflection, false, angle, false);
  double worst = 0;
  for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next())
    worst = greater(worst, edge_deviation(TopoDS::Face(faces.Current())));
  return worst;
}

void require_room(const Mesh& mesh) {
  if (mesh.triangles.size() > element_limit)
    throw Error("it takes more than " + std::to_string(element_limit) +
                " triangles; a larger tolerance takes fewer");
}

/// Meshes one solid, or any other set of faces.
Mesh fine_mesh_of(TopoDS_Shape shape, double margin) {
  const double limit = margin / unsampled_factor;
  double worst = triangulate_faces(shape, margin / 2);
  if (worst == infinity) {
    // The mesher mixes up the two sides of some cones' seams, but not those of the same surface in
    // this form.
    shape = ShapeCustom::ConvertToRevolution(shape);
    worst = triangulate_faces(shape, margin / 2);
  }
  if (worst > limit) worst = triangulate_faces(shape, margin / 5);
  if (worst > limit)
    throw Error(worst == infinity
                    ? "Open CASCADE cannot mesh one of its faces"
                    : "Open CASCADE cannot mesh it finely enough; that needs a tolerance of " +
                          to_text(std::ceil(worst / limit)) + " times as much");
  Mesh mesh;
  for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
    worst = greater(worst, add_fitted_face(TopoDS::Face(faces.Current()), limit, mesh));
    require_room(mesh);
  }
  mesh.margin = unsampled_factor * worst;
  return mesh;
}

}  // namespace

Mesh mesh_of_faces(const TopoDS_Shape& shape, double margin) {
  Mesh mesh;
  // The instances of a part share its triangles.
  std::map<std::pair<const TopoDS_TShape*, TopAbs_Orientation>, Mesh> meshes;
  for (const auto& [kind, within] : {std::pair{TopAbs_SOLID, TopAbs_SHAPE},
                                     {TopAbs_SHELL, TopAbs_SOLID},
                                     {TopAbs_FACE, TopAbs_SHELL}}) {
    for (TopExp_Explorer parts(shape, kind, within); parts.More(); parts.Next()) {
      const TopoDS_Shape& part = parts.Current();
      const gp_Trsf& place = part.Location().Transformation();
      const double scale = std::fabs(place.ScaleFactor());
      const auto [entry, is_new] = meshes.try_emplace({part.TShape().get(), part.Orientation()});
      Mesh& own = entry->second;
      if (is_new) own = fine_mesh_of(part.Located({}), margin / scale);
      mesh.margin = greater(mesh.margin, own.margin * scale);
      const auto first = static_cast<Index>(mesh.vertices.size());
      for (const Eigen::Vector3d& v : own.vertices)
        mesh.vertices.push_back(to_eigen(vec_of(gp_Pnt(v.x(), v.y(), v.z()).Transformed(place))));
      for (const auto& [a, b, c] : own.triangles)
        mesh.triangles.push_back({first + a, first + b, first + c});
      require_room(mesh);
    }
  }
  return mesh;
}

}  // namespace clearway::detail
