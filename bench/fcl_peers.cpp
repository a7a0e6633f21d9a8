#include "fcl_peers.hpp"

#include <fcl/geometry/octree/octree.h>
#include <fcl/narrowphase/collision.h>

#include <bit>

#include "fcl_mesh.hpp"
#include "geometry/convexity.hpp"
#include "geometry/eigen.hpp"
#include "geometry/hull.hpp"
#include "geometry/polygons.hpp"
#include "tessellation.hpp"

namespace clearway::bench {
namespace {

using Eigen::Isometry3d;
using Eigen::Vector3d;
using Geometry = std::shared_ptr<fcl::CollisionGeometryd>;

constexpr int circle_sides = 128;

Mesh as_one_mesh(const std::vector<Part>& parts, const Isometry3d& frame) {
  Mesh mesh;
  for (const Part& part : parts) {
    mesh = testing::joined(std::move(mesh),
                           testing::transformed(testing::tessellate(part.shape, circle_sides),
                                                frame * testing::pose_of(part)));
  }
  return mesh;
}

bool collide(const Geometry& a, Isometry3d a_pose, const Vector3d& shift, const Geometry& b,
             const Isometry3d& b_pose, const fcl::CollisionRequestd& request) {
  thread_local fcl::CollisionResultd result;
  result.clear();
  a_pose.translation() += shift;
  return fcl::collide(a.get(), a_pose, b.get(), b_pose, request, result) > 0;
}

class MeshPeer final : public Peer {
 public:
  explicit MeshPeer(const SceneMeshes& meshes)
      : Peer("fcl_mesh", meshes.bounds),
        gripper_(testing::to_fcl(meshes.gripper)),
        obstacles_(testing::to_fcl(meshes.obstacles)) {}

  bool is_free(const Vector3d& position) const override {
    return !collide(gripper_, Isometry3d::Identity(), position, obstacles_, Isometry3d::Identity(),
                    request_);
  }

 private:
  Geometry gripper_;
  Geometry obstacles_;
  fcl::CollisionRequestd request_;
};

struct Member {
  Eigen::AlignedBox3d box;
  Geometry convex;  ///< Null for a shell that is not convex.
  Isometry3d pose;
  Geometry mesh;  ///< With its pose applied.
};

Geometry fcl_convex(const std::vector<detail::Vec3>& points) {
  auto vertices = std::make_shared<std::vector<Vector3d>>();
  auto faces = std::make_shared<std::vector<int>>();
  for (const detail::Vec3& point : points) vertices->push_back(detail::to_eigen(point));
  const std::optional<detail::Hull> hull = detail::convex_hull(points);
  // With a valid surface, FCL climbs along edges instead of trying every vertex.
  const bool has_surface = hull && hull->vertices.size() == points.size();
  for (const detail::HullFace& face : has_surface ? hull->faces : std::vector<detail::HullFace>()) {
    const auto [a, b, c] = face.corners;
    const bool outward = dot(cross(points[b] - points[a], points[c] - points[a]), face.normal) > 0;
    for (const detail::Index value : {3U, a, outward ? b : c, outward ? c : b})
      faces->push_back(static_cast<int>(value));
  }
  return std::make_shared<fcl::Convexd>(vertices, static_cast<int>(faces->size() / 4), faces);
}

struct NativeShape {
  Geometry operator()(const Box& s) const { return std::make_shared<fcl::Boxd>(s.size); }
  Geometry operator()(const Sphere& s) const { return std::make_shared<fcl::Sphered>(s.radius); }
  Geometry operator()(const Cylinder& s) const {
    return std::make_shared<fcl::Cylinderd>(s.radius, s.length);
  }
  Geometry operator()(const Capsule& s) const {
    return std::make_shared<fcl::Capsuled>(s.radius, s.length);
  }
  Geometry operator()(const Cone& s) const {
    return std::make_shared<fcl::Coned>(s.radius, s.length);
  }
  template <class Other>
  Geometry operator()(const Other& /*shape*/) const {
    return nullptr;
  }
};

Member member_of(const Mesh& mesh, Geometry convex,
                 const Isometry3d& pose = Isometry3d::Identity()) {
  Eigen::AlignedBox3d box;
  for (const auto& triangle : mesh.triangles) {
    for (const std::uint32_t corner : triangle) box.extend(mesh.vertices[corner]);
  }
  return {box, std::move(convex), pose, testing::to_fcl(mesh)};
}

Member polygon_member(const std::vector<detail::Vec3>& outline) {
  Mesh fan;
  for (const detail::Vec3& point : outline) fan.vertices.push_back(detail::to_eigen(point));
  for (std::uint32_t i = 2; i < outline.size(); ++i) fan.triangles.push_back({0, i - 1, i});
  return member_of(fan, fcl_convex(outline));
}

/// The same convex pieces as Clearway's. A shell that is not convex is split into flat polygons if
/// it has at most `polygon_limit` triangles, and else stays a mesh.
std::vector<Member> members_of(const std::vector<Part>& parts, const Isometry3d& frame,
                               double tolerance, std::size_t polygon_limit) {
  std::vector<Member> members;
  for (const Part& part : parts) {
    Mesh mesh = as_one_mesh({part}, frame);
    if (Geometry native = std::visit(NativeShape{}, part.shape)) {
      members.push_back(member_of(mesh, native, frame * testing::pose_of(part)));
      continue;
    }
    std::vector<detail::Vec3> vertices;
    for (const Vector3d& vertex : mesh.vertices) vertices.push_back(detail::from_eigen(vertex));
    const detail::ShellSet set =
        detail::split_into_shells(vertices, mesh.triangles, tolerance / 200);
    mesh.vertices.clear();
    for (const detail::Vec3& vertex : set.vertices)
      mesh.vertices.push_back(detail::to_eigen(vertex));
    for (const detail::Shell& shell : set.shells) {
      mesh.triangles = shell.triangles;
      const auto bracket =
          shell.closed ? detail::bracket_convex(set, shell, tolerance) : std::nullopt;
      const bool convex = bracket && bracket->error <= tolerance;
      if (convex || shell.triangles.size() > polygon_limit) {
        members.push_back(member_of(mesh, convex ? fcl_convex(bracket->hull.points) : nullptr));
        continue;
      }
      for (const detail::PieceDraft& polygon : merge_into_polygons(set, shell, tolerance / 200)) {
        members.push_back(polygon_member(polygon.points));
      }
    }
  }
  return members;
}

class ConvexPeer final : public Peer {
 public:
  ConvexPeer(std::string name, const Scene& scene, fcl::GJKSolverType solver,
             std::size_t polygon_limit)
      : Peer(std::move(name), scene.bounds),
        gripper_(members_of(scene.gripper, Isometry3d(scene.orientation), scene.tolerance,
                            polygon_limit)),
        obstacles_(
            members_of(scene.obstacles, Isometry3d::Identity(), scene.tolerance, polygon_limit)) {
    request_.gjk_solver_type = solver;
    for (const Member& member : gripper_) gripper_box_.extend(member.box);
  }

  std::size_t member_count() const { return gripper_.size() + obstacles_.size(); }

  bool is_free(const Vector3d& position) const override {
    const Eigen::AlignedBox3d whole = gripper_box_.translated(position);
    for (const Member& obstacle : obstacles_) {
      if (!whole.intersects(obstacle.box)) continue;
      for (const Member& part : gripper_) {
        if (part.box.translated(position).intersects(obstacle.box) &&
            meet(part, position, obstacle))
          return false;
      }
    }
    return true;
  }

 private:
  bool meet(const Member& part, const Vector3d& position, const Member& obstacle) const {
    if (part.convex && obstacle.convex) {
      return collide(part.convex, part.pose, position, obstacle.convex, obstacle.pose, request_);
    }
    return collide(part.mesh, Isometry3d::Identity(), position, obstacle.mesh,
                   Isometry3d::Identity(), request_);
  }

  std::vector<Member> gripper_;
  std::vector<Member> obstacles_;
  Eigen::AlignedBox3d gripper_box_;
  fcl::CollisionRequestd request_;
};

class OctreePeer final : public Peer {
 public:
  OctreePeer(std::string name, const Bounds& bounds, std::vector<Member> gripper, Geometry octree,
             fcl::GJKSolverType solver)
      : Peer(std::move(name), bounds), gripper_(std::move(gripper)), octree_(std::move(octree)) {
    request_.gjk_solver_type = solver;
    for (const Member& member : gripper_)
      (member.convex ? member.convex : member.mesh)->computeLocalAABB();
  }

  bool is_free(const Vector3d& position) const override {
    return std::ranges::none_of(gripper_, [&](const Member& part) {
      return collide(part.convex ? part.convex : part.mesh,
                     part.convex ? part.pose : Isometry3d::Identity(), position, octree_,
                     Isometry3d::Identity(), request_);
    });
  }

 private:
  std::vector<Member> gripper_;
  Geometry octree_;
  fcl::CollisionRequestd request_;
};

}  // namespace

std::shared_ptr<void> build_octree(const std::vector<Vector3d>& points, double voxel_edge) {
  const auto tree = std::make_shared<octomap::OcTree>(voxel_edge);
  for (const Vector3d& point : points)
    tree->updateNode(point.x(), point.y(), point.z(), true, true);
  tree->updateInnerOccupancy();
  return Geometry(std::make_shared<fcl::OcTreed>(tree));
}

std::vector<std::unique_ptr<Peer>> make_octree_peers(const Scene& scene,
                                                     const std::vector<Vector3d>& points,
                                                     double voxel_edge) {
  const auto octree =
      std::static_pointer_cast<fcl::CollisionGeometryd>(build_octree(points, voxel_edge));
  const Isometry3d frame(scene.orientation);
  std::vector<std::unique_ptr<Peer>> peers;
  for (const auto& [name, solver] :
       {std::pair{"_ccd", fcl::GST_LIBCCD}, {"_gjk", fcl::GST_INDEP}}) {
    peers.push_back(std::make_unique<OctreePeer>(
        std::string("fcl_mesh") + name, scene.bounds,
        std::vector{member_of(as_one_mesh(scene.gripper, frame), nullptr)}, octree, solver));
    peers.push_back(std::make_unique<OctreePeer>(
        std::string("fcl_convex") + name, scene.bounds,
        members_of(scene.gripper, frame, scene.tolerance, 0), octree, solver));
  }
  return peers;
}

bool Peer::is_free(const Vector3d& from, const Vector3d& to) const {
  if (!is_free(to)) return false;
  const auto steps = static_cast<unsigned>(std::ceil((to - from).norm() / resolution_));
  for (unsigned stride = std::bit_floor(steps); stride > 0; stride /= 2) {
    for (unsigned i = stride; i < steps; i += 2 * stride) {
      if (!is_free(from + (to - from) * i / steps)) return false;
    }
  }
  return true;
}

SceneMeshes::SceneMeshes(const Scene& scene)
    : bounds(scene.bounds),
      gripper(as_one_mesh(scene.gripper, Isometry3d(scene.orientation))),
      obstacles(as_one_mesh(scene.obstacles, Isometry3d::Identity())) {}

std::unique_ptr<Peer> make_mesh_peer(const SceneMeshes& meshes) {
  return std::make_unique<MeshPeer>(meshes);
}

std::vector<std::unique_ptr<Peer>> make_fcl_peers(const Scene& scene) {
  std::vector<std::unique_ptr<Peer>> peers;
  peers.push_back(make_mesh_peer(SceneMeshes(scene)));
  for (const auto& [name, solver] :
       {std::pair{"fcl_convex_ccd", fcl::GST_LIBCCD}, {"fcl_convex_gjk", fcl::GST_INDEP}}) {
    auto whole = std::make_unique<ConvexPeer>(name, scene, solver, 0);
    auto split = std::make_unique<ConvexPeer>(std::string(name) + "_split", scene, solver, 100);
    if (split->member_count() != whole->member_count()) peers.push_back(std::move(split));
    peers.push_back(std::move(whole));
  }
  return peers;
}

}  // namespace clearway::bench
