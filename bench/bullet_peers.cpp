#include "bullet_peers.hpp"

#include <BulletCollision/CollisionShapes/btTriangleShape.h>
#include <BulletCollision/NarrowPhaseCollision/btContinuousConvexCollision.h>
#include <BulletCollision/NarrowPhaseCollision/btGjkConvexCast.h>
#include <BulletCollision/NarrowPhaseCollision/btGjkEpaPenetrationDepthSolver.h>
#include <BulletCollision/NarrowPhaseCollision/btSubSimplexConvexCast.h>
#include <btBulletCollisionCommon.h>

#include <algorithm>

#include "members.hpp"

namespace clearway::bench {
namespace {

btVector3 to_bullet(const Eigen::Vector3d& v) {
  return {static_cast<btScalar>(v.x()), static_cast<btScalar>(v.y()), static_cast<btScalar>(v.z())};
}

using BulletShape = std::unique_ptr<btCollisionShape>;

struct BulletPrimitive {
  BulletShape operator()(const Box& s) const {
    return std::make_unique<btBoxShape>(to_bullet(s.size / 2));
  }
  BulletShape operator()(const Sphere& s) const {
    return std::make_unique<btSphereShape>(s.radius);
  }
  BulletShape operator()(const Cylinder& s) const {
    return std::make_unique<btCylinderShapeZ>(to_bullet({s.radius, s.radius, s.length / 2}));
  }
  BulletShape operator()(const Capsule& s) const {
    return std::make_unique<btCapsuleShapeZ>(s.radius, s.length);
  }
  BulletShape operator()(const Cone& s) const {
    return std::make_unique<btConeShapeZ>(s.radius, s.length);
  }
  BulletShape operator()(const Ellipsoid& s) const {
    const btVector3 centre(0, 0, 0);
    const btScalar radius = 1;
    auto ball = std::make_unique<btMultiSphereShape>(&centre, &radius, 1);
    ball->setLocalScaling(to_bullet(s.radii));
    return ball;
  }
  template <class Other>
  BulletShape operator()(const Other& /*shape*/) const {
    return nullptr;
  }
};

struct BulletMember {
  explicit BulletMember(const Member& member) {
    const Eigen::Quaternionf turn = Eigen::Quaterniond(member.pose.linear()).cast<float>();
    pose =
        btTransform({turn.x(), turn.y(), turn.z(), turn.w()}, to_bullet(member.pose.translation()));
    if (member.primitive) {
      shape = std::visit(BulletPrimitive{}, *member.primitive);
    } else if (member.hull) {
      // Its casts start from the line between the two origins.
      auto hull = std::make_unique<btConvexHullShape>();
      pose.setOrigin(to_bullet(member.box.center()));
      for (const Eigen::Vector3d& vertex : member.hull->vertices)
        hull->addPoint(to_bullet(vertex - member.box.center()), false);
      hull->recalcLocalAabb();
      shape = std::move(hull);
    } else {
      const auto corner = [&](std::uint32_t i) { return to_bullet(member.mesh.vertices[i]); };
      for (const auto& [a, b, c] : member.mesh.triangles)
        triangles->addTriangle(corner(a), corner(b), corner(c));
      shape = std::make_unique<btBvhTriangleMeshShape>(triangles.get(), true);
    }
    shape->setMargin(0);
  }

  const btConvexShape* convex() const {
    return shape->isConvex() ? static_cast<const btConvexShape*>(shape.get()) : nullptr;
  }
  btTransform at(const Eigen::Vector3d& shift) const {
    return btTransform(pose.getBasis(), pose.getOrigin() + to_bullet(shift));
  }

  std::unique_ptr<btTriangleMesh> triangles = std::make_unique<btTriangleMesh>();
  BulletShape shape;
  btTransform pose;
};

template <class Cast>
bool cast_hits(const btConvexShape* moving, const btTransform& from, const btTransform& to,
               const btConvexShape* still, const btTransform& rest) {
  btVoronoiSimplexSolver simplex;
  btConvexCast::CastResult result;
  result.m_fraction = 1;
  const auto run = [&](Cast cast) {
    return cast.calcTimeOfImpact(from, to, rest, rest, result) && result.m_fraction <= 1;
  };
  if constexpr (std::is_same_v<Cast, btContinuousConvexCollision>) {
    btGjkEpaPenetrationDepthSolver depth;
    return run(Cast(moving, still, &simplex, &depth));
  } else {
    return run(Cast(moving, still, &simplex));
  }
}

/// Tries the triangles along the way, until one is hit.
template <class Cast>
struct TriangleSweep final : btTriangleCallback {
  TriangleSweep(const btConvexShape* shape, const btTransform& begin, const btTransform& end)
      : moving(shape), from(begin), to(end) {}

  void processTriangle(btVector3* corners, int /*part*/, int /*index*/) override {
    if (hit) return;
    btTriangleShape triangle(corners[0], corners[1], corners[2]);
    triangle.setMargin(0);
    hit = cast_hits<Cast>(moving, from, to, &triangle, btTransform::getIdentity());
  }

  const btConvexShape* moving;
  btTransform from;
  btTransform to;
  bool hit = false;
};

template <class Cast>
class BulletSweeper final : public Sweeper {
 public:
  BulletSweeper(const std::string& name, const SceneMembers& scene)
      : Sweeper("bullet_" + name + scene.suffix),
        cull_(scene),
        gripper_(scene.gripper.begin(), scene.gripper.end()),
        obstacles_(scene.obstacles.begin(), scene.obstacles.end()) {}

  bool is_free(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const override {
    return !cull_.any_pair(from, to, [&](std::size_t g, std::size_t o) {
      return gripper_[g].convex() != nullptr ? meets(gripper_[g], from, to, obstacles_[o])
                                             : meets(obstacles_[o], -from, -to, gripper_[g]);
    });
  }

 private:
  static bool meets(const BulletMember& moving, const Eigen::Vector3d& from,
                    const Eigen::Vector3d& to, const BulletMember& still) {
    if (still.convex() != nullptr)
      return cast_hits<Cast>(moving.convex(), moving.at(from), moving.at(to), still.convex(),
                             still.pose);
    TriangleSweep<Cast> sweep(moving.convex(), moving.at(from), moving.at(to));
    btVector3 min;
    btVector3 max;
    moving.shape->getAabb(btTransform(moving.pose.getBasis()), min, max);
    static_cast<btBvhTriangleMeshShape&>(*still.shape)
        .performConvexcast(&sweep, sweep.from.getOrigin(), sweep.to.getOrigin(), min, max);
    return sweep.hit;
  }

  BoxCull cull_;
  std::vector<BulletMember> gripper_;
  std::vector<BulletMember> obstacles_;
};

}  // namespace

std::vector<std::unique_ptr<Sweeper>> make_bullet_sweepers(const Scene& scene) {
  std::vector<std::unique_ptr<Sweeper>> sweepers;
  for (const SceneMembers& members : member_choices(scene)) {
    if (!std::ranges::all_of(members.gripper, &Member::is_convex) &&
        !std::ranges::all_of(members.obstacles, &Member::is_convex))
      continue;
    sweepers.push_back(
        std::make_unique<BulletSweeper<btSubsimplexConvexCast>>("subsimplex", members));
    sweepers.push_back(std::make_unique<BulletSweeper<btGjkConvexCast>>("gjk", members));
    sweepers.push_back(
        std::make_unique<BulletSweeper<btContinuousConvexCollision>>("continuous", members));
  }
  return sweepers;
}

}  // namespace clearway::bench
