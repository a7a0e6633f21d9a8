#include "solid_checks.hpp"

#include <gtest/gtest.h>

#include <map>

namespace clearway::testing {

void expect_closed(const Mesh& mesh) {
  std::map<std::array<double, 6>, int> sides;
  const auto key = [&](std::uint32_t from, std::uint32_t to) {
    const Eigen::Vector3d& p = mesh.vertices.at(from);
    const Eigen::Vector3d& q = mesh.vertices.at(to);
    return std::array{p.x(), p.y(), p.z(), q.x(), q.y(), q.z()};
  };
  for (const auto& t : mesh.triangles) {
    for (int i = 0; i < 3; ++i) ++sides[key(t[i], t[(i + 1) % 3])];
  }
  for (const auto& t : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      ASSERT_EQ(sides[key(t[(i + 1) % 3], t[i])], 1) << mesh.vertices[t[i]].transpose();
    }
  }
}

double signed_volume(const Mesh& mesh) {
  double sum = 0;
  for (const auto& [a, b, c] : mesh.triangles) {
    const Eigen::Vector3d& apex = mesh.vertices[0];
    sum += (mesh.vertices[a] - apex).dot((mesh.vertices[b] - apex).cross(mesh.vertices[c] - apex));
  }
  return sum / 6;
}

int winding_number(const Mesh& mesh, const Eigen::Vector3d& point) {
  double angle = 0;
  for (const auto& t : mesh.triangles)
    angle += solid_angle(mesh.vertices[t[0]] - point, mesh.vertices[t[1]] - point,
                         mesh.vertices[t[2]] - point);
  return static_cast<int>(std::lround(angle / (4 * M_PI)));
}

void expect_solid(const Polyhedron& solid, double volume, std::size_t shells, double error) {
  expect_closed(solid.mesh);
  EXPECT_NEAR(solid.volume, volume, error * volume);
  EXPECT_NEAR(signed_volume(solid.mesh), volume, error * volume);
  EXPECT_EQ(solid.shells, shells);
}

Mesh spiky_mesh(Random& random, int sides, double radius) {
  const Mesh ball = tessellate(Sphere{radius}, sides);
  std::map<std::array<double, 3>, std::uint32_t> numbers;
  Mesh mesh;
  for (auto triangle : ball.triangles) {
    for (std::uint32_t& corner : triangle) {
      const Eigen::Vector3d& at = ball.vertices[corner];
      const auto [entry, is_new] =
          numbers.try_emplace({at.x(), at.y(), at.z()}, mesh.vertices.size());
      if (is_new)
        mesh.vertices.emplace_back((at + random.vector(-0.05, 0.05) * radius) *
                                   random.between(0.3, 1));
      corner = entry->second;
    }
    mesh.triangles.push_back(triangle);
  }
  return transformed(mesh, Eigen::Affine3d(random.turn()));
}

Mesh prism_mesh(const std::vector<Eigen::Vector2d>& outline, double height) {
  Mesh mesh;
  const auto count = static_cast<std::uint32_t>(outline.size());
  for (const double z : {0.0, height}) {
    for (const Eigen::Vector2d& point : outline)
      mesh.vertices.emplace_back(point.x(), point.y(), z);
  }
  for (std::uint32_t i = 0; i < count; ++i) {
    const std::uint32_t next = (i + 1) % count;
    mesh.triangles.push_back({i, next, count + next});
    mesh.triangles.push_back({i, count + next, count + i});
    if (i == 0 || next == 0) continue;
    mesh.triangles.push_back({0, next, i});
    mesh.triangles.push_back({count, count + i, count + next});
  }
  return mesh;
}

}  // namespace clearway::testing
