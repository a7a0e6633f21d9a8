#include "fcl_peers.hpp"

#include <fcl/geometry/octree/octree.h>
#include <fcl/math/motion/translation_motion.h>
#include <fcl/narrowphase/collision.h>
#include <fcl/narrowphase/continuous_collision.h>
#include <fcl/narrowphase/distance.h>

#include "oracles/fcl_mesh.hpp"

namespace clearway::bench {
namespace {

using Eigen::Isometry3d;
using Eigen::Vector3d;
using Geometry = std::shared_ptr<fcl::CollisionGeometryd>;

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

  bool is_free_at(const Isometry3d& pose) const override {
    return !collide(gripper_, pose, Vector3d::Zero(), obstacles_, Isometry3d::Identity(), request_);
  }

 private:
  Geometry gripper_;
  Geometry obstacles_;
  fcl::CollisionRequestd request_;
};

/// A member in FCL's terms.
struct FclMember {
  Eigen::AlignedBox3d box;
  Geometry convex;  ///< Null for a shell that is not convex.
  Isometry3d pose;
  Geometry mesh;  ///< With its pose applied.
};

Geometry fcl_convex(const Mesh& hull) {
  // With a valid surface, FCL climbs along edges instead of trying every vertex.
  auto faces = std::make_shared<std::vector<int>>();
  for (const auto& [a, b, c] : hull.triangles) {
    for (const std::uint32_t value : {3U, a, b, c}) faces->push_back(static_cast<int>(value));
  }
  return std::make_shared<fcl::Convexd>(std::make_shared<std::vector<Vector3d>>(hull.vertices),
                                        static_cast<int>(hull.triangles.size()), faces);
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
  Geometry operator()(const Ellipsoid& s) const {
    return std::make_shared<fcl::Ellipsoidd>(s.radii);
  }
  template <class Other>
  Geometry operator()(const Other& /*shape*/) const {
    return nullptr;
  }
};

std::vector<FclMember> fcl_members(const std::vector<Member>& members) {
  std::vector<FclMember> converted;
  for (const Member& member : members) {
    const Geometry convex = member.primitive ? std::visit(NativeShape{}, *member.primitive)
                            : member.hull    ? fcl_convex(*member.hull)
                                             : nullptr;
    converted.push_back({member.box, convex, member.pose, testing::to_fcl(member.mesh)});
    if (convex) convex->computeLocalAABB();
    converted.back().mesh->computeLocalAABB();
  }
  return converted;
}

NarrowPhase fcl_narrow_phase(const std::string& name, fcl::GJKSolverType solver) {
  using Shapes = std::map<const Member*, FclMember>;
  fcl::CollisionRequestd request;
  request.gjk_solver_type = solver;
  return {name, [request, shapes = std::make_shared<Shapes>()](const Member& a, const Member& b) {
            for (const Member* member : {&a, &b}) {
              if (!shapes->contains(member)) shapes->emplace(member, fcl_members({*member})[0]);
            }
            return [request, own = shapes->at(&a), other = shapes->at(&b)](
                       const Isometry3d& first, const Isometry3d& second) {
              if (own.convex && other.convex)
                return collide(own.convex, first * own.pose, Vector3d::Zero(), other.convex,
                               second * other.pose, request);
              return collide(own.mesh, first, Vector3d::Zero(), other.mesh, second, request);
            };
          }};
}

class ConvexPeer final : public Peer {
 public:
  ConvexPeer(std::string name, const SceneMembers& scene, fcl::GJKSolverType solver)
      : Peer(std::move(name), scene.bounds),
        cull_(scene),
        gripper_(fcl_members(scene.gripper)),
        obstacles_(fcl_members(scene.obstacles)) {
    request_.gjk_solver_type = solver;
  }

  bool is_free(const Vector3d& position) const override {
    return !cull_.any_pair(position, [&](std::size_t g, std::size_t o) {
      const FclMember& part = gripper_[g];
      const FclMember& obstacle = obstacles_[o];
      if (part.convex && obstacle.convex)
        return collide(part.convex, part.pose, position, obstacle.convex, obstacle.pose, request_);
      return collide(part.mesh, Isometry3d::Identity(), position, obstacle.mesh,
                     Isometry3d::Identity(), request_);
    });
  }

  bool is_free_at(const Isometry3d& pose) const override {
    return !cull_.any_pair_at(pose, [&](std::size_t g, std::size_t o) {
      const FclMember& part = gripper_[g];
      const FclMember& obstacle = obstacles_[o];
      if (part.convex && obstacle.convex)
        return collide(part.convex, pose * part.pose, Vector3d::Zero(), obstacle.convex,
                       obstacle.pose, request_);
      return collide(part.mesh, pose, Vector3d::Zero(), obstacle.mesh, Isometry3d::Identity(),
                     request_);
    });
  }

 private:
  BoxCull cull_;
  std::vector<FclMember> gripper_;
  std::vector<FclMember> obstacles_;
  fcl::CollisionRequestd request_;
};

class FclSweeper final : public Sweeper {
 public:
  FclSweeper(std::string name, const SceneMembers& scene, fcl::GJKSolverType solver)
      : Sweeper(std::move(name)),
        cull_(scene),
        gripper_(fcl_members(scene.gripper)),
        obstacles_(fcl_members(scene.obstacles)),
        request_(10, 1e-4, fcl::CCDM_TRANS, solver, fcl::CCDC_CONSERVATIVE_ADVANCEMENT) {}

  bool is_free(const Vector3d& from, const Vector3d& to) const override {
    return !cull_.any_pair(from, to, [&](std::size_t g, std::size_t o) {
      const FclMember& part = gripper_[g];
      const FclMember& obstacle = obstacles_[o];
      const bool convex = part.convex && obstacle.convex;
      const Isometry3d pose = convex ? part.pose : Isometry3d::Identity();
      const Isometry3d rest = convex ? obstacle.pose : Isometry3d::Identity();
      const fcl::TranslationMotion<double> moving(Eigen::Translation3d(from) * pose,
                                                  Eigen::Translation3d(to) * pose);
      const fcl::TranslationMotion<double> still(rest, rest);
      fcl::ContinuousCollisionResultd result;
      fcl::continuousCollide((convex ? part.convex : part.mesh).get(), &moving,
                             (convex ? obstacle.convex : obstacle.mesh).get(), &still, request_,
                             result);
      return result.is_collide;
    });
  }

 private:
  BoxCull cull_;
  std::vector<FclMember> gripper_;
  std::vector<FclMember> obstacles_;
  fcl::ContinuousCollisionRequestd request_;
};

class OctreePeer final : public Peer {
 public:
  OctreePeer(std::string name, const Bounds& bounds, std::vector<FclMember> gripper,
             Geometry octree, fcl::GJKSolverType solver)
      : Peer(std::move(name), bounds), gripper_(std::move(gripper)), octree_(std::move(octree)) {
    request_.gjk_solver_type = solver;
  }

  bool is_free(const Vector3d& position) const override {
    return std::ranges::none_of(gripper_, [&](const FclMember& part) {
      return collide(part.convex ? part.convex : part.mesh,
                     part.convex ? part.pose : Isometry3d::Identity(), position, octree_,
                     Isometry3d::Identity(), request_);
    });
  }

  bool is_free_at(const Isometry3d& pose) const override {
    return std::ranges::none_of(gripper_, [&](const FclMember& part) {
      return collide(part.convex ? part.convex : part.mesh, part.convex ? pose * part.pose : pose,
                     Vector3d::Zero(), octree_, Isometry3d::Identity(), request_);
    });
  }

 private:
  std::vector<FclMember> gripper_;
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
  const Scene alone{
      .gripper = scene.gripper, .orientation = scene.orientation, .tolerance = scene.tolerance};
  const SceneMembers members(alone, 0);
  std::vector<std::unique_ptr<Peer>> peers;
  for (const auto& [name, solver] :
       {std::pair{"_ccd", fcl::GST_LIBCCD}, {"_gjk", fcl::GST_INDEP}}) {
    peers.push_back(std::make_unique<OctreePeer>(
        std::string("fcl_mesh") + name, scene.bounds,
        fcl_members({{.mesh = SceneMeshes(alone).gripper}}), octree, solver));
    peers.push_back(std::make_unique<OctreePeer>(std::string("fcl_convex") + name, scene.bounds,
                                                 fcl_members(members.gripper), octree, solver));
  }
  return peers;
}

std::unique_ptr<Peer> make_mesh_peer(const SceneMeshes& meshes) {
  return std::make_unique<MeshPeer>(meshes);
}

std::function<double(const Vector3d&)> make_mesh_distance(const SceneMeshes& meshes) {
  return [gripper = testing::to_fcl(meshes.gripper),
          obstacles = testing::to_fcl(meshes.obstacles)](const Vector3d& position) {
    fcl::DistanceResultd result;
    return fcl::distance(gripper.get(), Isometry3d(Eigen::Translation3d(position)), obstacles.get(),
                         Isometry3d::Identity(), fcl::DistanceRequestd(), result);
  };
}

std::vector<std::unique_ptr<Peer>> make_fcl_peers(const Scene& scene) {
  std::vector<std::unique_ptr<Peer>> peers;
  peers.push_back(make_mesh_peer(SceneMeshes(scene)));
  for (const SceneMembers& members : member_choices(scene)) {
    peers.push_back(
        std::make_unique<ConvexPeer>("fcl_convex_ccd" + members.suffix, members, fcl::GST_LIBCCD));
    peers.push_back(
        std::make_unique<ConvexPeer>("fcl_convex_gjk" + members.suffix, members, fcl::GST_INDEP));
  }
  return peers;
}

std::vector<NarrowPhase> fcl_narrow_phases() {
  return {fcl_narrow_phase("fcl_ccd", fcl::GST_LIBCCD),
          fcl_narrow_phase("fcl_gjk", fcl::GST_INDEP)};
}

std::vector<std::unique_ptr<Sweeper>> make_fcl_sweepers(const Scene& scene) {
  std::vector<std::unique_ptr<Sweeper>> sweepers;
  for (const SceneMembers& members : member_choices(scene)) {
    sweepers.push_back(
        std::make_unique<FclSweeper>("fcl_ccd" + members.suffix, members, fcl::GST_LIBCCD));
    sweepers.push_back(
        std::make_unique<FclSweeper>("fcl_gjk" + members.suffix, members, fcl::GST_INDEP));
  }
  return sweepers;
}

}  // namespace clearway::bench
