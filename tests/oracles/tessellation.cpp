#include "oracles/tessellation.hpp"

#include <numbers>

namespace clearway::testing {
namespace {

struct Tessellator {
  int sides;

  Mesh operator()(const Mesh& mesh) const { return mesh; }
  Mesh operator()(const PointCloud& cloud) const {
    const Mesh ball = (*this)(Sphere{cloud.radius});
    Mesh mesh;
    for (const Eigen::Vector3d& point : cloud.points) {
      if (point.allFinite())
        mesh = joined(std::move(mesh),
                      transformed(ball, Eigen::Affine3d(Eigen::Translation3d(point))));
    }
    return mesh;
  }
  Mesh operator()(const Box& box) const {
    Mesh mesh;
    for (int i = 0; i < 8; ++i) {
      const Eigen::Vector3d corner(i & 1, i >> 1 & 1, i >> 2);
      mesh.vertices.emplace_back((corner.array() - 0.5) * box.size.array());
    }
    mesh.triangles = {{0, 2, 3}, {0, 3, 1}, {4, 5, 7}, {4, 7, 6}, {0, 1, 5}, {0, 5, 4},
                      {2, 6, 7}, {2, 7, 3}, {0, 4, 6}, {0, 6, 2}, {1, 3, 7}, {1, 7, 5}};
    return mesh;
  }
  Mesh operator()(const Cylinder& c) const {
    const double z = c.length / 2;
    return revolve({{0, -z}, {c.radius, -z}, {c.radius, z}, {0, z}}, sides);
  }
  Mesh operator()(const DepthImage& /*image*/) const { return {}; }
  Mesh operator()(const Cone& c) const {
    return revolve({{0, -c.length / 2}, {c.radius, -c.length / 2}, {0, c.length / 2}}, sides);
  }
  Mesh operator()(const Sphere& sphere) const { return (*this)(Capsule{sphere.radius, 0}); }
  Mesh operator()(const Ellipsoid& ellipsoid) const {
    return transformed((*this)(Sphere{1}), Eigen::Affine3d(ellipsoid.radii.asDiagonal()));
  }
  Mesh operator()(const Capsule& c) const {
    const int steps = std::max(sides / 4, 1);
    std::vector<Eigen::Vector2d> outline;
    for (int i = 0; i <= steps; ++i) {
      const double angle = std::numbers::pi / 2 * i / steps;
      outline.emplace_back(c.radius * std::sin(angle), -c.radius * std::cos(angle) - c.length / 2);
    }
    for (int i = c.length > 0 ? steps : steps - 1; i >= 0; --i) {
      outline.emplace_back(Eigen::Vector2d(outline[i].x(), -outline[i].y()));
    }
    return revolve(outline, sides);
  }
};

}  // namespace

Mesh tessellate(const Shape& shape, int sides) { return std::visit(Tessellator{sides}, shape); }

Mesh revolve(const std::vector<Eigen::Vector2d>& outline, int sides) {
  Mesh mesh;
  for (const Eigen::Vector2d& point : outline) {
    for (int i = 0; i < sides; ++i) {
      const double angle = 2 * std::numbers::pi * i / sides;
      mesh.vertices.emplace_back(point.x() * std::cos(angle), point.x() * std::sin(angle),
                                 point.y());
    }
  }
  const auto at = [&](std::size_t ring, int i) {
    return static_cast<std::uint32_t>(ring * sides + i % sides);
  };
  for (std::size_t ring = 0; ring + 1 < outline.size(); ++ring) {
    for (int i = 0; i < sides; ++i) {
      if (outline[ring].x() > 0)
        mesh.triangles.push_back({at(ring, i), at(ring, i + 1), at(ring + 1, i + 1)});
      if (outline[ring + 1].x() > 0)
        mesh.triangles.push_back({at(ring, i), at(ring + 1, i + 1), at(ring + 1, i)});
    }
  }
  return mesh;
}

Mesh transformed(Mesh mesh, const Eigen::Affine3d& transform) {
  for (Eigen::Vector3d& vertex : mesh.vertices) vertex = transform * vertex;
  return mesh;
}

Mesh joined(Mesh a, const Mesh& b) {
  const auto first = static_cast<std::uint32_t>(a.vertices.size());
  a.vertices.insert(a.vertices.end(), b.vertices.begin(), b.vertices.end());
  for (const auto& t : b.triangles)
    a.triangles.push_back({first + t[0], first + t[1], first + t[2]});
  return a;
}

}  // namespace clearway::testing
