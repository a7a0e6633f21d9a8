// Open CASCADE takes its deflection as a wish. So each triangle is measured against its surface,
// and the mesh is made again, finer, until all are within the margin.
#include "io/readers/step_mesher.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <map>

#include "io/text/input_limits.hpp"
#include "math/eigen.hpp"
#include "math/simplex.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// A quadratic strays from a triangle by at most 4/3 of what it does at the middles of the sides.
/// The rest is for the higher orders.
constexpr double unsampled_factor = 1.5;

Vec3 vec_of(const gp_Pnt& point) { return {point.X(), point.Y(), point.Z()}; }

double distance_from(const Vec3& point, const std::array<Vec3, 3>& triangle) {
  const std::array arms{triangle[0] - point, triangle[1] - point, triangle[2] - point};
  return norm(nearest_on_triangle(arms.data(), 0, 1, 2).point);
}

/// One face with its triangles, both as they are stored, before the face is placed.
class MeshedFace {
 public:
  explicit MeshedFace(const TopoDS_Face& placed)
      : face_(TopoDS::Face(placed.Located({}))), surface_(face_, false) {
    mesh_ = BRep_Tool::Triangulation(face_, location_);
  }

  /// Infinite if it has no triangles.
  double deviation() const {
    if (mesh_.IsNull() || mesh_->NbTriangles() == 0) return infinity;
    return greater(surface_.GetType() == GeomAbs_Plane ? 0 : inner_deviation(), edge_deviation());
  }

 private:
  Vec3 node(int number) const { return vec_of(mesh_->Node(number).Transformed(location_)); }

  /// Parameters need not run evenly, so the point of the surface that is over a point of a triangle
  /// is found by Gauss and Newton's steps. Any point of the surface gives an upper bound.
  double distance_to_surface(const Vec3& point, gp_XY uv,
                             const std::array<Vec3, 3>& triangle) const {
    double least = infinity;
    for (int step = 0; step < 4; ++step) {
      gp_Pnt at;
      gp_Vec du;
      gp_Vec dv;
      surface_.D1(uv.X(), uv.Y(), at, du, dv);
      least = lesser(least, distance_from(vec_of(at), triangle));
      const gp_Vec off(at, gp_Pnt(point.x, point.y, point.z));
      const double determinant = du.Crossed(dv).SquareMagnitude();
      if (!(determinant > 1e-12 * du.SquareMagnitude() * dv.SquareMagnitude())) break;
      uv += gp_XY(off.Dot(du) * dv.Dot(dv) - off.Dot(dv) * du.Dot(dv),
                  off.Dot(dv) * du.Dot(du) - off.Dot(du) * du.Dot(dv)) /
            determinant;
    }
    return least;
  }

  double inner_deviation() const {
    constexpr std::array<Vec3, 7> samples{{{0.5, 0.5, 0},
                                           {0, 0.5, 0.5},
                                           {0.5, 0, 0.5},
                                           {1 / 3.0, 1 / 3.0, 1 / 3.0},
                                           {0.7, 0.15, 0.15},
                                           {0.15, 0.7, 0.15},
                                           {0.15, 0.15, 0.7}}};
    double worst = 0;
    for (int i = 1; i <= mesh_->NbTriangles(); ++i) {
      const Poly_Triangle& corners = mesh_->Triangle(i);
      const std::array triangle{node(corners(1)), node(corners(2)), node(corners(3))};
      for (const Vec3& w : samples) {
        const gp_XY uv = mesh_->UVNode(corners(1)).XY() * w.x +
                         mesh_->UVNode(corners(2)).XY() * w.y +
                         mesh_->UVNode(corners(3)).XY() * w.z;
        worst = greater(
            worst, distance_to_surface(triangle[0] * w.x + triangle[1] * w.y + triangle[2] * w.z,
                                       uv, triangle));
      }
    }
    return worst;
  }

  double edge_deviation() const {
    double worst = 0;
    for (TopExp_Explorer edges(face_, TopAbs_EDGE); edges.More(); edges.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
      if (BRep_Tool::Degenerated(edge)) continue;
      const auto& chain = BRep_Tool::PolygonOnTriangulation(edge, mesh_, location_);
      if (chain.IsNull() || !chain->HasParameters()) return infinity;
      const BRepAdaptor_Curve curve(edge);
      for (int i = 1; curve.GetType() != GeomAbs_Line && i < chain->NbNodes(); ++i) {
        const Vec3 from = node(chain->Node(i));
        const Vec3 to = node(chain->Node(i + 1));
        for (const double share : {0.25, 0.5, 0.75}) {
          const Vec3 point =
              vec_of(curve.Value(std::lerp(chain->Parameter(i), chain->Parameter(i + 1), share)));
          const double along = std::clamp(
              dot(point - from, to - from) / greater(squared_norm(to - from), 1e-300), 0.0, 1.0);
          worst = greater(worst, norm(point - lerp(from, to, along)));
        }
      }
    }
    return worst;
  }

  TopoDS_Face face_;
  BRepAdaptor_Surface surface_;
  TopLoc_Location location_;
  Handle(Poly_Triangulation) mesh_;
};

void add_triangles(const TopoDS_Face& face, Mesh& mesh) {
  TopLoc_Location location;
  const auto& own = BRep_Tool::Triangulation(face, location);
  const auto before = static_cast<std::uint32_t>(mesh.vertices.size()) - 1;
  for (int i = 1; i <= own->NbNodes(); ++i)
    mesh.vertices.push_back(to_eigen(vec_of(own->Node(i).Transformed(location))));
  const int second = face.Orientation() == TopAbs_REVERSED ? 3 : 2;
  for (int i = 1; i <= own->NbTriangles(); ++i) {
    const Poly_Triangle& corners = own->Triangle(i);
    mesh.triangles.push_back(
        {before + corners(1), before + corners(second), before + corners(5 - second)});
  }
  if (mesh.triangles.size() > element_limit)
    throw Error("it takes more than " + std::to_string(element_limit) +
                " triangles; a larger tolerance takes fewer");
}

/// One solid, or any other set of faces. Returns the margin that it needs.
double mesh_finely(const TopoDS_Shape& shape, double margin) {
  constexpr int most_rounds = 4;
  // In radians. The deflection alone decides, but a small hole keeps its shape.
  double angle = 0.8;
  double deflection = margin / 2;
  double worst = 0;
  for (int round = 0; round < most_rounds; ++round) {
    BRepTools::Clean(shape);
    const BRepMesh_IncrementalMesh mesher(shape, deflection, false, angle, false);
    worst = 0;
    for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next())
      worst = greater(worst, MeshedFace(TopoDS::Face(faces.Current())).deviation());
    if (unsampled_factor * worst <= margin) return unsampled_factor * worst;
    deflection *= std::clamp(0.8 * margin / (unsampled_factor * worst), 0.3, 0.7);
    angle /= 2;
  }
  throw Error(worst == infinity
                  ? "Open CASCADE cannot mesh one of its faces"
                  : "Open CASCADE cannot mesh it finely enough; that needs a tolerance of " +
                        to_text(std::ceil(unsampled_factor * worst / margin)) + " times as much");
}

}  // namespace

Mesh mesh_of_faces(const TopoDS_Shape& shape, double margin) {
  Mesh mesh;
  // The instances of a part share its triangles.
  std::map<const TopoDS_TShape*, double> margins;
  for (const auto& [kind, within] : {std::pair{TopAbs_SOLID, TopAbs_SHAPE},
                                     {TopAbs_SHELL, TopAbs_SOLID},
                                     {TopAbs_FACE, TopAbs_SHELL}}) {
    for (TopExp_Explorer parts(shape, kind, within); parts.More(); parts.Next()) {
      const TopoDS_Shape& part = parts.Current();
      const double scale = std::fabs(part.Location().Transformation().ScaleFactor());
      if (!margins.contains(part.TShape().get()))
        margins[part.TShape().get()] = mesh_finely(part.Located({}), margin / scale);
      mesh.margin = greater(mesh.margin, margins[part.TShape().get()] * scale);
      for (TopExp_Explorer faces(part, TopAbs_FACE); faces.More(); faces.Next())
        add_triangles(TopoDS::Face(faces.Current()), mesh);
    }
  }
  return mesh;
}

}  // namespace clearway::detail
