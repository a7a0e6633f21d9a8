// A face's edges may lie off its surface, by the accuracy of the file. The triangles follow the
// surface, and narrow ones join their outline to the edges, which the next face shares. So the mesh
// covers both, and stays closed.
#include "io/readers/step_face.hpp"

#include <BRepAdaptor_Curve2d.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <deque>
#include <map>
#include <set>
#include <utility>

#include "clearway/error.hpp"
#include "math/eigen.hpp"
#include "math/simplex.hpp"
#include "mesh/shell_set.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// In millimetres. An edge that lies farther from its face does not say where that ends.
constexpr double widest_edge_gap = 1;

class FaceFitter {
 public:
  FaceFitter(const TopoDS_Face& face, double limit) : surface_(face, false), limit_(limit) {
    TopLoc_Location location;
    const Handle(Poly_Triangulation) given = BRep_Tool::Triangulation(face, location);
    for (int i = 1; i <= given->NbNodes(); ++i)
      nodes_.push_back({vec_of(given->Node(i).Transformed(location)), given->UVNode(i).XY()});
    for (int i = 1; i <= given->NbTriangles(); ++i) {
      const Poly_Triangle& corners = given->Triangle(i);
      const auto at = [&](int k) { return static_cast<Index>(corners(k) - 1); };
      unmeasured_.push_back({at(1), at(2), at(3)});
    }
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
      const auto& chain = BRep_Tool::PolygonOnTriangulation(edge, given, location);
      if (chain.IsNull() || !chain->HasParameters()) continue;
      const BRepAdaptor_Curve2d& curve = curves_.emplace_back(edge, face);
      for (int i = 1; i < chain->NbNodes(); ++i)
        add_chord(chain->Node(i) - 1, chain->Node(i + 1) - 1,
                  {&curve, chain->Parameter(i), chain->Parameter(i + 1)});
    }
  }

  /// Returns the largest distance that it measured.
  double fit() {
    move_onto_surface();
    const std::size_t most_nodes = 100'000 + 20 * nodes_.size();
    for (int round = 0; measure(); ++round) {
      constexpr int most_rounds = 60;
      if (round == most_rounds || nodes_.size() > most_nodes)
        throw Error("one of its faces cannot be meshed finely enough; allow a larger tolerance");
      const Vector<Triangle> former = std::exchange(measured_, {});
      const Vector<double> distances = std::exchange(distances_, {});
      for (std::size_t i = 0; i < former.size(); ++i) {
        if (halve(former[i])) continue;
        measured_.push_back(former[i]);
        distances_.push_back(distances[i]);
      }
      middles_.clear();
    }
    return greater(std::ranges::max(distances_), widest_gap_);
  }

  void append_to(Mesh& mesh, bool is_reversed) const {
    const auto first = static_cast<Index>(mesh.vertices.size());
    for (const Node& node : nodes_) mesh.vertices.push_back(to_eigen(node.point));
    for (const Vector<Triangle>* list : {&measured_, &joins_}) {
      for (const auto& [a, b, c] : *list)
        mesh.triangles.push_back(
            {first + a, first + (is_reversed ? c : b), first + (is_reversed ? b : c)});
    }
  }

 private:
  struct Node {
    Vec3 point;
    gp_XY uv;
  };
  /// A stretch of an edge, in the surface's parameters.
  struct Chord {
    const BRepAdaptor_Curve2d* curve;
    double begin;
    double end;
  };
  using Side = std::pair<Index, Index>;

  void add_chord(Index from, Index to, const Chord& chord) {
    chords_[{from, to}] = chord;
    chords_[{to, from}] = {chord.curve, chord.end, chord.begin};
  }

  Node node_at(gp_XY uv) const { return {vec_of(surface_.Value(uv.X(), uv.Y())), uv}; }

  Node middle_of(Side side) const {
    const auto chord = chords_.find(side);
    if (chord == chords_.end())
      return node_at((nodes_[side.first].uv + nodes_[side.second].uv) / 2);
    const auto& [curve, begin, end] = chord->second;
    return node_at(curve->Value((begin + end) / 2).XY());
  }

  void move_onto_surface() {
    std::map<Index, Index> former_places;
    for (Index i = 0, count = size_of(nodes_); i < count; ++i) {
      const Node moved = node_at(nodes_[i].uv);
      const double gap = norm(moved.point - nodes_[i].point);
      if (gap <= limit_ / 2) {
        widest_gap_ = greater(widest_gap_, gap);
        continue;
      }
      if (!(gap <= greater(widest_edge_gap, limit_)))
        throw Error("an edge lies " + to_text(std::round(gap * 10) / 10) + " mm off its face");
      former_places[i] = size_of(nodes_);
      nodes_.push_back(std::exchange(nodes_[i], moved));
    }
    if (former_places.empty()) return;
    const auto former = [&](Index i) { return former_places.contains(i) ? former_places[i] : i; };
    std::set<Side> sides;
    for (const auto& [a, b, c] : unmeasured_) sides.insert({{a, b}, {b, c}, {c, a}});
    for (const auto& [from, to] : sides) {
      if (sides.contains({to, from})) continue;
      if (former(from) != from) joins_.push_back({to, from, former(from)});
      if (former(to) != to) joins_.push_back({to, former(from), former(to)});
    }
  }

  /// Parameters need not run evenly, so the point of the surface that is over a point of a triangle
  /// is found by Gauss and Newton's steps. Any point of the surface gives an upper bound.
  double distance_to_surface(const Vec3& point, gp_XY uv, const Corners& triangle) const {
    double least = infinity;
    for (int step = 0; step < 4; ++step) {
      gp_Pnt at;
      gp_Vec du;
      gp_Vec dv;
      surface_.D1(uv.X(), uv.Y(), at, du, dv);
      least = lesser(least, distance_to_triangle(vec_of(at), triangle));
      const gp_Vec off(at, gp_Pnt(point.x, point.y, point.z));
      const double determinant = du.Crossed(dv).SquareMagnitude();
      if (!(determinant > 1e-12 * du.SquareMagnitude() * dv.SquareMagnitude())) break;
      uv += gp_XY(off.Dot(du) * dv.Dot(dv) - off.Dot(dv) * du.Dot(dv),
                  off.Dot(dv) * du.Dot(du) - off.Dot(du) * du.Dot(dv)) /
            determinant;
    }
    return least;
  }

  double distance_of(const Triangle& triangle) const {
    constexpr std::array<Vec3, 7> samples{{{0.5, 0.5, 0},
                                           {0, 0.5, 0.5},
                                           {0.5, 0, 0.5},
                                           {1 / 3.0, 1 / 3.0, 1 / 3.0},
                                           {0.7, 0.15, 0.15},
                                           {0.15, 0.7, 0.15},
                                           {0.15, 0.15, 0.7}}};
    const Node& a = nodes_[triangle[0]];
    const Node& b = nodes_[triangle[1]];
    const Node& c = nodes_[triangle[2]];
    double worst = 0;
    for (const Vec3& w : samples) {
      worst = greater(worst, distance_to_surface(a.point * w.x + b.point * w.y + c.point * w.z,
                                                 a.uv * w.x + b.uv * w.y + c.uv * w.z,
                                                 {a.point, b.point, c.point}));
    }
    return worst;
  }

  /// Gives each triangle that lies too far off a middle on one side. Returns whether any does.
  bool measure() {
    for (const Triangle& triangle : std::exchange(unmeasured_, {})) {
      measured_.push_back(triangle);
      distances_.push_back(distance_of(triangle));
      if (distances_.back() <= limit_) continue;
      // The side that strays most, or of straight ones the longest.
      const auto need = [&](Side side) {
        const Vec3 from = nodes_[side.first].point;
        const Vec3 to = nodes_[side.second].point;
        return norm(middle_of(side).point - lerp(from, to, 0.5)) + 1e-4 * norm(to - from);
      };
      const auto [a, b, c] = triangle;
      const Side side = std::ranges::max(std::array<Side, 3>{{{a, b}, {b, c}, {c, a}}}, {}, need);
      if (middles_.emplace(std::minmax(side.first, side.second), size_of(nodes_)).second)
        nodes_.push_back(middle_of(side));
    }
    return !middles_.empty();
  }

  /// At each side that has a middle. Returns whether it has one.
  bool halve(Triangle triangle) {
    for (int turn = 0; turn < 3; ++turn, triangle = {triangle[1], triangle[2], triangle[0]}) {
      const auto [a, b, c] = triangle;
      const auto found = middles_.find(std::minmax(a, b));
      if (found == middles_.end()) continue;
      const Index middle = found->second;
      if (const auto chord = chords_.find({a, b}); chord != chords_.end()) {
        const auto [curve, begin, end] = chord->second;
        add_chord(a, middle, {curve, begin, (begin + end) / 2});
        add_chord(middle, b, {curve, (begin + end) / 2, end});
        joins_.push_back({a, b, middle});
      }
      for (const Triangle& half : {Triangle{a, middle, c}, Triangle{middle, b, c}}) {
        if (!halve(half)) unmeasured_.push_back(half);
      }
      return true;
    }
    return false;
  }

  BRepAdaptor_Surface surface_;
  double limit_;
  double widest_gap_ = 0;  ///< Between a node that was not moved and its point of the surface.
  Vector<Node> nodes_;
  Vector<Triangle> unmeasured_;
  Vector<Triangle> measured_;
  Vector<double> distances_;  ///< There is one for each of those.
  Vector<Triangle> joins_;    ///< They fill the gap between the outline and the edges.
  std::deque<BRepAdaptor_Curve2d> curves_;
  std::map<Side, Chord> chords_;   ///< They cover the outline, in both directions.
  std::map<Side, Index> middles_;  ///< These sides are to be halved. The lower end comes first.
};

}  // namespace

double add_fitted_face(const TopoDS_Face& face, double limit, Mesh& mesh) {
  FaceFitter fitter(face, limit);
  const double distance = fitter.fit();
  fitter.append_to(mesh, face.Orientation() == TopAbs_REVERSED);
  return distance;
}

}  // namespace clearway::detail
