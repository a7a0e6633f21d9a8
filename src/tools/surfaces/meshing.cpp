#include <algorithm>

#include "body/body.hpp"
#include "math/eigen.hpp"
#include "math/simplex.hpp"
#include "tools/surfaces/net.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace detail {
namespace {

constexpr std::size_t curved_triangle_limit = 4000000;

void require_room(double triangles, double error) {
  if (!(triangles <= curved_triangle_limit))
    throw Error("the surface takes over " + std::to_string(curved_triangle_limit) +
                " triangles to come within " + to_text(error) + "; allow a larger tolerance");
}

/// How far the inner control points lie from the chords of their rows along one axis.
double bulge_along(const Net& net, int axis) {
  double bulge = 0;
  for (int line = 0; line <= net.degrees[1 - axis]; ++line) {
    const auto at = [&](int i) { return (axis == 0 ? net.at(i, line) : net.at(line, i)).point(); };
    for (int i = 1; i < net.degrees[axis]; ++i)
      bulge = greater(
          bulge, norm(nearest_on_edge(
                          std::array{at(0) - at(i), at(net.degrees[axis]) - at(i)}.data(), 0, 1)
                          .point));
  }
  return bulge;
}

/// Neighbours need not meet edge to edge: each pair of triangles is within the margin of its own
/// net.
void add_net(const Net& net, double margin, int depth, Mesh& mesh) {
  const auto [p, q] = net.degrees;
  const std::array corners{net.at(0, 0).point(), net.at(p, 0).point(), net.at(p, q).point(),
                           net.at(0, q).point()};
  // The surface is in the hull of the controls, and distance from the corners' hull is convex. All
  // of that hull is within the gap between its diagonals of the two triangles, if it is convex from
  // above.
  const Vec3 area = cross(corners[2] - corners[0], corners[3] - corners[1]);
  double twist = norm(area) > 0 ? std::fabs(dot(corners[1] - corners[0], normalized(area))) : 0;
  for (int i = 0; i < 4; ++i) {
    const Vec3 before = corners[(i + 3) % 4];
    const Vec3 after = corners[(i + 1) % 4];
    if (dot(cross(corners[i] - before, after - corners[i]), area) < 0)
      twist += norm(cross(corners[i] - before, normalized(after - before)));
  }
  double error = 0;
  for (const Weighted& control : net.controls) {
    const Vec3 point = control.point();
    error =
        greater(error, lesser(distance_to_triangle(point, {corners[0], corners[1], corners[2]}),
                              distance_to_triangle(point, {corners[0], corners[2], corners[3]})));
  }
  if (error + twist <= margin) {
    const Index first = size_of(mesh.vertices);
    for (const Vec3& corner : corners) mesh.vertices.push_back(to_eigen(corner));
    mesh.triangles.push_back({first, first + 1, first + 2});
    mesh.triangles.push_back({first, first + 2, first + 3});
    require_room(static_cast<double>(mesh.triangles.size()), margin);
    return;
  }
  require_room(depth < 100 ? 0 : infinity, margin);
  const std::array bulges{bulge_along(net, 0), bulge_along(net, 1)};
  const bool is_longer_in_v = norm(corners[3] - corners[0]) + norm(corners[2] - corners[1]) >
                              norm(corners[1] - corners[0]) + norm(corners[2] - corners[3]);
  const bool splits_v =
      2 * twist > greater(bulges[0], bulges[1]) ? is_longer_in_v : bulges[1] > bulges[0];
  for (const Net& half : net.halves(splits_v ? 1 : 0)) add_net(half, margin, depth + 1, mesh);
}

/// How many equal steps keep the chords of `point(t)` within the tolerance.
template <class Curve>
double steps_for(const Curve& point, double tolerance) {
  constexpr int probes = 64;
  double bend = 0;
  for (int i = 1; i < probes; ++i) {
    const Vec3 here = point(1.0 * i / probes);
    bend = greater(bend, norm(nearest_on_edge(std::array{point((i - 1.0) / probes) - here,
                                                         point((i + 1.0) / probes) - here}
                                                  .data(),
                                              0, 1)
                                  .point));
  }
  return greater(std::ceil(probes / 2.0 * std::sqrt(bend / tolerance)), 1.0);
}

}  // namespace
}  // namespace detail

Mesh to_mesh(const NurbsPatch& patch, double margin) {
  if (!(margin > 0)) throw Error("a margin must be positive");
  Mesh mesh{.margin = margin, .is_surface = true};
  for (const detail::Net& net : detail::nets_of(patch).nets) detail::add_net(net, margin, 0, mesh);
  for (std::size_t i = 0; patch.flip && i < mesh.triangles.size(); ++i)
    std::swap(mesh.triangles[i][1], mesh.triangles[i][2]);
  return mesh;
}

Mesh to_mesh(const Fillet& fillet, double tolerance) {
  if (!(tolerance > 0)) throw Error("a tolerance must be positive");
  const auto point = [&](double u, double v) {
    return detail::from_eigen(fillet.surface.at({u, v}).point);
  };
  double along = 8;
  double across = 1;
  for (const double other : {0.0, 0.5, 1.0}) {
    along = std::max(along,
                     detail::steps_for([&](double u) { return point(u, other); }, tolerance / 2));
    across = std::max(across,
                      detail::steps_for([&](double v) { return point(other, v); }, tolerance / 2));
  }
  detail::require_room(2 * along * across, tolerance);
  const auto rows = static_cast<std::uint32_t>(along);
  const auto width = static_cast<std::uint32_t>(across) + 1;
  const SurfacePoint middle = fillet.surface.at({0.5, 0.5});
  const bool is_flipped = middle.du.cross(middle.dv).dot(fillet.surface.normal({0.5, 0.5})) < 0;
  Mesh mesh{.is_surface = true};
  for (std::uint32_t row = 0; row <= rows; ++row) {
    for (std::uint32_t column = 0; column < width; ++column) {
      if (row < rows || !fillet.closed)
        mesh.vertices.push_back(to_eigen(point(row / along, column / across)));
      if (row == 0 || column == 0) continue;
      const std::uint32_t before = (row - 1) * width + column;
      const std::uint32_t here = (row == rows && fillet.closed ? 0 : row * width) + column;
      for (std::array triangle :
           {std::array{before - 1, here - 1, here}, std::array{before - 1, here, before}}) {
        if (is_flipped) std::swap(triangle[1], triangle[2]);
        mesh.triangles.push_back(triangle);
      }
    }
  }
  return mesh;
}

}  // namespace clearway
