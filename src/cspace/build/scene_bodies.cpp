#include "cspace/build/scene_bodies.hpp"

#include "clearway/error.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "parts/ignored_parts.hpp"
#include "scene/validation.hpp"

namespace clearway::detail {
namespace {

/// The pose of the gripper's body among the obstacles.
Transform<> pose_seen_at(View<double> numbers, const Scene& scene) {
  check_seen_at(numbers.size());
  Transform<> pose{Vec3{numbers[0], numbers[1], numbers[2]} - from_eigen(scene.bounds).centre()};
  if (numbers.size() == 4)
    pose.rotation = Rotation::about(from_eigen(scene.turn.axis.stableNormalized()), numbers[3]);
  if (numbers.size() == 7) {
    const Eigen::Quaterniond orientation(&numbers[3]);
    validate(orientation);
    pose.rotation = quaternion_of(orientation * scene.orientation.conjugate()).rotation();
  }
  return pose;
}

}  // namespace

void check_seen_at(std::size_t count) {
  if (count != 3 && count != 4 && count != 7)
    throw Error("'seen_at' must have 3, 4 or 7 numbers, not " + std::to_string(count));
}

Bodies build_bodies(Source& source, const Bodies& former, int threads) {
  const Scene& scene = source.settings;
  const double tolerance = scene.tolerance;
  Bodies bodies{{}, {}, allowed_pairs(source)};

  const double allowance = lesser(share::gripper_hulls * tolerance,
                                  share::hulls * tolerance - 2 * largest_margin(source.obstacles));
  if (2 * largest_margin(source.gripper) > allowance)
    throw Error(
        "the largest margins of a gripper's and an obstacle's mesh may add up to 43% of the "
        "tolerance");
  for (const SourcePart& part : source.gripper) validate_for_gripper(*part.shape, part.name);
  bodies.gripper = build_body(
      source.gripper, {tolerance, allowance, {{}, quaternion_of(scene.orientation).rotation()}},
      former.gripper, threads);
  if (bodies.gripper.body->nodes.empty())
    throw Error("the gripper has no parts, or only clouds without a finite point");

  const Aabb bounds = from_eigen(scene.bounds);
  const OrientedBox& box = bodies.gripper.body->nodes[0].box;
  const BodyOptions options{
      .tolerance = tolerance,
      .hull_allowance = share::hulls * tolerance - bodies.gripper.hull_error(),
      .frame = {-bounds.centre()},
      .range = norm(bounds.size()) / 2 + norm(box.centre) + norm(box.half) + scene.clearance +
               tolerance};
  apply_ignore(source, options, former.obstacles, [&](View<Index> parts, View<double> seen_at) {
    const Transform<> pose = pose_seen_at(seen_at, scene);
    Vector<PlacedPart> placed;
    for (const Index part : parts) {
      const Range nodes = bodies.gripper.parts[part].spans.nodes;
      if (nodes.count > 0) placed.push_back({bodies.gripper.view(), nodes.first, pose});
    }
    return placed;
  });
  bodies.obstacles = build_body(source.obstacles, options, former.obstacles, threads);
  return bodies;
}

}  // namespace clearway::detail
