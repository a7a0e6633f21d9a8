#include "members.hpp"

#include "math/eigen.hpp"
#include "math/hull.hpp"
#include "oracles/tessellation.hpp"
#include "parts/convexity.hpp"
#include "parts/part_builder.hpp"
#include "parts/polygons.hpp"

namespace clearway::bench {
namespace {

constexpr int circle_sides = 128;

Mesh as_one_mesh(const std::vector<Part>& parts, const Eigen::Isometry3d& frame) {
  Mesh mesh;
  for (const Part& part : parts) {
    mesh = testing::joined(std::move(mesh),
                           testing::transformed(testing::tessellate(part.shape, circle_sides),
                                                frame * testing::pose_of(part)));
  }
  return mesh;
}

Mesh hull_mesh(std::vector<detail::Vec3> points) {
  if (std::optional<detail::Hull> outer = detail::convex_hull(points)) points = outer->vertices;
  Mesh mesh{detail::to_eigen(points)};
  const std::optional<detail::Hull> hull = detail::convex_hull(points);
  if (!hull || hull->vertices.size() != points.size()) return mesh;
  for (const detail::HullFace& face : hull->faces) {
    const auto [a, b, c] = face.corners;
    const bool outward = dot(cross(points[b] - points[a], points[c] - points[a]), face.normal) > 0;
    mesh.triangles.push_back({a, outward ? b : c, outward ? c : b});
  }
  return mesh;
}

Member member_of(const Mesh& mesh, std::optional<Mesh> hull = {}) {
  Member member{.mesh = mesh, .hull = std::move(hull)};
  for (const auto& triangle : mesh.triangles) {
    for (const std::uint32_t corner : triangle) member.box.extend(mesh.vertices[corner]);
  }
  return member;
}

Member polygon_member(const std::vector<detail::Vec3>& outline) {
  Mesh fan{detail::to_eigen(outline)};
  for (std::uint32_t i = 2; i < outline.size(); ++i) fan.triangles.push_back({0, i - 1, i});
  return member_of(fan, Mesh{fan.vertices});
}

std::vector<Member> members_of(const std::vector<Part>& parts, const Eigen::Isometry3d& frame,
                               double tolerance, std::size_t polygon_limit) {
  std::vector<Member> members;
  for (const Part& part : parts) {
    Mesh mesh = as_one_mesh({part}, frame);
    if (!std::holds_alternative<Mesh>(part.shape)) {
      members.push_back(member_of(mesh));
      members.back().primitive = part.shape;
      members.back().pose = frame * testing::pose_of(part);
      continue;
    }
    const detail::ShellSet set = detail::shells_of(mesh, tolerance / 200, detail::Mending::none);
    mesh.vertices = detail::to_eigen(set.vertices);
    for (const detail::Shell& shell : set.shells) {
      mesh.triangles = shell.triangles;
      const auto bracket =
          shell.closed ? detail::bracket_convex(set, shell, tolerance) : std::nullopt;
      if (bracket && bracket->error <= tolerance) {
        members.push_back(member_of(mesh, hull_mesh(bracket->hull.points)));
      } else if (shell.triangles.size() > polygon_limit) {
        members.push_back(member_of(mesh));
      } else {
        for (const detail::PieceDraft& polygon : merge_into_polygons(set, shell, tolerance / 200))
          members.push_back(polygon_member(polygon.points));
      }
    }
  }
  return members;
}

}  // namespace

SceneMeshes::SceneMeshes(const Scene& scene)
    : bounds(scene.bounds),
      gripper(as_one_mesh(scene.gripper, Eigen::Isometry3d(scene.orientation))),
      obstacles(as_one_mesh(scene.obstacles, Eigen::Isometry3d::Identity())) {}

SceneMembers::SceneMembers(const Scene& scene, std::size_t polygon_limit)
    : bounds(scene.bounds),
      gripper(members_of(scene.gripper, Eigen::Isometry3d(scene.orientation), scene.tolerance,
                         polygon_limit)),
      obstacles(members_of(scene.obstacles, Eigen::Isometry3d::Identity(), scene.tolerance,
                           polygon_limit)),
      suffix(polygon_limit > 0 ? "_split" : "") {}

std::vector<SceneMembers> member_choices(const Scene& scene) {
  std::vector<SceneMembers> choices{{scene, 0}, {scene, 100}};
  const auto count = [](const SceneMembers& s) { return s.gripper.size() + s.obstacles.size(); };
  if (count(choices[0]) == count(choices[1])) choices.pop_back();
  return choices;
}

std::vector<Member> whole_members(const std::vector<Part>& parts, double tolerance) {
  return members_of(parts, Eigen::Isometry3d::Identity(), tolerance, 0);
}

Member hull_member(const std::vector<Member>& members) {
  std::vector<detail::Vec3> points;
  for (const Member& member : members) {
    for (const auto& triangle : member.mesh.triangles) {
      for (const std::uint32_t corner : triangle)
        points.push_back(detail::from_eigen(member.mesh.vertices[corner]));
    }
  }
  const Mesh hull = hull_mesh(points);
  return member_of(hull.triangles.empty() ? members[0].mesh : hull, hull);
}

BoxCull::BoxCull(const SceneMembers& scene)
    : part_count_(scene.gripper.size()), placed_(part_count_) {
  for (const Member& part : scene.gripper) gripper_.extend(parts_.emplace_back(part.box));
  for (const Member& obstacle : scene.obstacles) {
    obstacles_.push_back(obstacle.box);
    whole_.emplace_back();
    for (const Member& part : scene.gripper) {
      pairs_.emplace_back(obstacle.box.min() - part.box.max(), obstacle.box.max() - part.box.min());
      whole_.back().extend(pairs_.back());
    }
  }
}

}  // namespace clearway::bench
