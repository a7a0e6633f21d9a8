#include "coal_peers.hpp"

#ifdef CLEARWAY_WITH_COAL
#include <coal/BVH/BVH_model.h>
#include <coal/collision.h>
#include <coal/shape/convex.h>

#include "members.hpp"

namespace clearway::bench {
namespace {

using CoalShape = std::shared_ptr<coal::CollisionGeometry>;

struct CoalPrimitive {
  CoalShape operator()(const Box& s) const { return std::make_shared<coal::Box>(s.size); }
  CoalShape operator()(const Sphere& s) const { return std::make_shared<coal::Sphere>(s.radius); }
  CoalShape operator()(const Cylinder& s) const {
    return std::make_shared<coal::Cylinder>(s.radius, s.length);
  }
  CoalShape operator()(const Capsule& s) const {
    return std::make_shared<coal::Capsule>(s.radius, s.length);
  }
  CoalShape operator()(const Cone& s) const {
    return std::make_shared<coal::Cone>(s.radius, s.length);
  }
  CoalShape operator()(const Ellipsoid& s) const {
    return std::make_shared<coal::Ellipsoid>(s.radii);
  }
  template <class Other>
  CoalShape operator()(const Other& /*shape*/) const {
    return nullptr;
  }
};

CoalShape coal_shape(const Member& member) {
  if (member.primitive) return std::visit(CoalPrimitive{}, *member.primitive);
  const Mesh& mesh = member.hull && !member.hull->triangles.empty() ? *member.hull : member.mesh;
  const auto triangles = std::make_shared<std::vector<coal::Triangle>>();
  for (const auto& [a, b, c] : mesh.triangles) triangles->emplace_back(a, b, c);
  if (member.hull) {
    return std::make_shared<coal::Convex<coal::Triangle>>(
        std::make_shared<std::vector<coal::Vec3s>>(mesh.vertices), mesh.vertices.size(), triangles,
        triangles->size());
  }
  const auto model = std::make_shared<coal::BVHModel<coal::OBBRSS>>();
  model->beginModel();
  model->addSubModel(mesh.vertices, *triangles);
  model->endModel();
  return model;
}

coal::CollisionRequest coal_request(coal::GJKVariant variant, bool has_mesh) {
  coal::CollisionRequest request;
  // Yes or no: no EPA, and GJK stops at the first plane that parts the two.
  request.enable_contact = false;
  request.distance_upper_bound = 1e-6;
  request.gjk_variant = variant;
  // A mesh's triangles have no boxes to guess from.
  if (!has_mesh) request.gjk_initial_guess = coal::GJKInitialGuess::BoundingVolumeGuess;
  return request;
}

NarrowPhase coal_narrow_phase(const std::string& name, coal::GJKVariant variant) {
  using Shapes = std::map<const Member*, CoalShape>;
  return {name, [variant, shapes = std::make_shared<Shapes>()](const Member& a, const Member& b) {
            for (const Member* member : {&a, &b}) {
              if (!shapes->contains(member))
                ((*shapes)[member] = coal_shape(*member))->computeLocalAABB();
            }
            const auto test = std::make_shared<coal::ComputeCollision>(shapes->at(&a).get(),
                                                                       shapes->at(&b).get());
            return [&a, &b, shapes, test,
                    request = coal_request(variant, !a.is_convex() || !b.is_convex())](
                       const Eigen::Isometry3d& first, const Eigen::Isometry3d& second) {
              const auto placed = [](const Member& member, const Eigen::Isometry3d& frame) {
                const Eigen::Isometry3d pose = member.primitive ? frame * member.pose : frame;
                return coal::Transform3s(pose.linear(), pose.translation());
              };
              thread_local coal::CollisionResult result;
              result.clear();
              return (*test)(placed(a, first), placed(b, second), request, result) > 0;
            };
          }};
}

class CoalPeer final : public Peer {
 public:
  CoalPeer(const std::string& name, const SceneMembers& scene, coal::GJKVariant variant)
      : Peer(name + scene.suffix, scene.bounds),
        cull_(scene),
        part_count_(scene.gripper.size()),
        request_(coal_request(variant, false)),
        mesh_request_(coal_request(variant, true)) {
    for (const std::vector<Member>* body : {&scene.gripper, &scene.obstacles}) {
      for (const Member& member : *body) {
        shapes_.push_back(coal_shape(member));
        shapes_.back()->computeLocalAABB();
        poses_.emplace_back(member.pose.linear(), member.pose.translation());
      }
    }
    for (std::size_t o = part_count_; o < shapes_.size(); ++o) {
      for (std::size_t g = 0; g < part_count_; ++g)
        pairs_.push_back(
            std::make_unique<coal::ComputeCollision>(shapes_[g].get(), shapes_[o].get()));
    }
  }

  bool is_free(const Eigen::Vector3d& position) const override {
    return !cull_.any_pair(position, [&](std::size_t g, std::size_t o) {
      coal::Transform3s pose = poses_[g];
      pose.translation() += position;
      return meet(g, pose, o);
    });
  }

  bool is_free_at(const Eigen::Isometry3d& pose) const override {
    return !cull_.any_pair_at(pose, [&](std::size_t g, std::size_t o) {
      return meet(g, coal::Transform3s(pose.linear(), pose.translation()) * poses_[g], o);
    });
  }

 private:
  bool meet(std::size_t g, const coal::Transform3s& pose, std::size_t o) const {
    thread_local coal::CollisionResult result;
    result.clear();
    const bool has_mesh = shapes_[g]->getObjectType() == coal::OT_BVH ||
                          shapes_[part_count_ + o]->getObjectType() == coal::OT_BVH;
    return (*pairs_[o * part_count_ + g])(pose, poses_[part_count_ + o],
                                          has_mesh ? mesh_request_ : request_, result) > 0;
  }

  BoxCull cull_;
  std::size_t part_count_;
  std::vector<CoalShape> shapes_;  ///< The gripper's, then the obstacles'.
  std::vector<coal::Transform3s> poses_;
  std::vector<std::unique_ptr<coal::ComputeCollision>> pairs_;
  coal::CollisionRequest request_;
  coal::CollisionRequest mesh_request_;
};

}  // namespace

std::vector<std::unique_ptr<Peer>> make_coal_peers(const Scene& scene) {
  std::vector<std::unique_ptr<Peer>> peers;
  for (const SceneMembers& members : member_choices(scene)) {
    peers.push_back(std::make_unique<CoalPeer>("coal_gjk", members, coal::DefaultGJK));
    peers.push_back(
        std::make_unique<CoalPeer>("coal_nesterov", members, coal::NesterovAcceleration));
  }
  return peers;
}

std::vector<NarrowPhase> coal_narrow_phases() {
  return {coal_narrow_phase("coal_gjk", coal::DefaultGJK),
          coal_narrow_phase("coal_nesterov", coal::NesterovAcceleration)};
}

}  // namespace clearway::bench

#else

std::vector<std::unique_ptr<clearway::bench::Peer>> clearway::bench::make_coal_peers(
    const Scene& /*scene*/) {
  return {};
}

std::vector<clearway::bench::NarrowPhase> clearway::bench::coal_narrow_phases() { return {}; }

#endif
