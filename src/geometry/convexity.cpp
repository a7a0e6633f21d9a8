// The proof: push each face of the hull inward until every triangle lies outside one of them. No
// surface crosses what is left, the kernel, so it is solid if one point of it is. Distance to the
// kernel is convex, and so over the hull it is largest at a vertex.
#include "geometry/convexity.hpp"

#include <algorithm>

#include "geometry/containment.hpp"
#include "geometry/hull.hpp"
#include "geometry/polygons.hpp"

namespace clearway::detail {
namespace {

/// Beyond this many faces, searches over all of them give way to cheaper, looser bounds.
constexpr Index exhaustive_face_limit = 4000;

double depth_below(const HullFace& face, Vec3 point) {
  return face.offset - dot(face.normal, point);
}

/// Moves the faces in. False if one would have to move by more than `allowance`.
bool shrink_to_kernel(Vector<HullFace>& faces, View<Vec3> points, View<Triangle> triangles,
                      double allowance) {
  Vector<Vector<Index>> faces_at(points.size());
  for (Index f = 0; f < faces.size(); ++f) {
    for (const Index corner : faces[f].corners) faces_at[corner].push_back(f);
  }
  const double negligible = allowance / 500;
  Vector<double> shifts(faces.size(), 0);
  Index best = 0;
  for (const Triangle& t : triangles) {
    double least = infinity;
    const auto try_face = [&](Index f) {
      double depth = depth_below(faces[f], points[t[0]]);
      if (depth >= least) return;
      for (const Index corner : {t[1], t[2]}) {
        depth = greater(depth, depth_below(faces[f], points[corner]));
      }
      if (depth >= least) return;
      least = depth;
      best = f;
    };
    try_face(best);
    for (const Index corner : t) {
      for (Index i = 0; i < faces_at[corner].size() && least > negligible; ++i) {
        try_face(faces_at[corner][i]);
      }
    }
    const double enough = faces.size() > exhaustive_face_limit ? allowance : negligible;
    for (Index f = 0; f < faces.size() && least > enough; ++f) try_face(f);
    if (least > allowance) return false;
    shifts[best] = greater(shifts[best], least);
  }
  for (Index f = 0; f < faces.size(); ++f) faces[f].offset -= shifts[f];
  return true;
}

/// An upper bound on the distance from `vertex` to the kernel. Stops once it is below `enough`.
double distance_to_kernel(const Vector<HullFace>& kernel, Vec3 centre, Vec3 vertex, double enough) {
  double best = infinity;
  Vec3 point = vertex;
  for (int round = 0; round < 32 && best > enough; ++round) {
    double toward_centre = 0;
    double worst = 0;
    Vec3 push{};
    for (const HullFace& face : kernel) {
      const double excess = -depth_below(face, point);
      if (excess <= 0) continue;
      toward_centre = greater(toward_centre, excess / (excess + depth_below(face, centre)));
      if (excess > worst) {
        worst = excess;
        push = face.normal * -excess;
      }
    }
    best = lesser(best, norm(lerp(point, centre, toward_centre) - vertex));
    if (worst == 0) break;
    point = point + push;
  }
  return best;
}

/// The axes of the hull's largest triangle, which for most machined parts are the part's own.
Frame frame_of(const Hull& hull, View<Vec3> points) {
  const auto area = [&](const HullFace& f) {
    const Vec3 a = points[f.corners[0]];
    return squared_norm(cross(points[f.corners[1]] - a, points[f.corners[2]] - a));
  };
  const HullFace& face = *std::ranges::max_element(hull.faces, {}, area);
  return frame_of_polygon(
      Corners{points[face.corners[0]], points[face.corners[1]], points[face.corners[2]]});
}

}  // namespace

std::optional<ConvexStandIn> as_convex(const ShellSet& set, const Shell& shell, double allowance) {
  Vector<Index> used;
  for (const Triangle& t : shell.triangles) used.insert(used.end(), t.begin(), t.end());
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  Vector<Vec3> points;
  points.reserve(used.size());
  for (const Index vertex : used) points.push_back(set.vertices[vertex]);
  Vector<Triangle> triangles = shell.triangles;
  for (Triangle& t : triangles) {
    for (Index& corner : t) {
      corner = static_cast<Index>(std::ranges::lower_bound(used, corner) - used.begin());
    }
  }

  const std::optional<Hull> hull = convex_hull(points);
  if (!hull) return std::nullopt;
  Vector<HullFace> kernel = hull->faces;
  if (!shrink_to_kernel(kernel, points, triangles, allowance)) return std::nullopt;

  Vec3 centre{};
  for (const Vec3& vertex : hull->vertices)
    centre = centre + vertex * (1.0 / size_of(hull->vertices));
  int winding = 0;
  for (const Triangle& t : shell.triangles) winding += ray_crossing(set.corners(t), centre);
  if (!winding_is_inside(winding, shell.by_parity)) return std::nullopt;

  // The hull, scaled toward the centre by this fraction, lies in the kernel.
  double shrinkage = 0;
  for (Index f = 0; f < kernel.size(); ++f) {
    const double room = depth_below(kernel[f], centre);
    if (!(room > 0)) return std::nullopt;
    shrinkage = greater(shrinkage, 1 - room / depth_below(hull->faces[f], centre));
  }
  double error = allowance / 50;
  for (const Vec3& vertex : hull->vertices) {
    double bound = shrinkage * norm(vertex - centre);
    if (bound > error && kernel.size() <= exhaustive_face_limit) {
      bound = distance_to_kernel(kernel, centre, vertex, error);
    }
    error = greater(error, bound);
    if (error + hull->overhang > allowance) return std::nullopt;
  }
  return ConvexStandIn{
      {.points = hull->vertices, .rounding = hull->overhang, .frame = frame_of(*hull, points)},
      error + hull->overhang};
}

}  // namespace clearway::detail
