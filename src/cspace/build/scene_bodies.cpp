#include "cspace/build/scene_bodies.hpp"

#include "clearway/error.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "scene/validation.hpp"

namespace clearway::detail {

Bodies build_bodies(const Source& source, const Bodies& former, int threads) {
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
  bodies.obstacles =
      build_body(source.obstacles,
                 {.tolerance = tolerance,
                  .hull_allowance = share::hulls * tolerance - bodies.gripper.hull_error(),
                  .frame = {-bounds.centre()},
                  .range = norm(bounds.size()) / 2 + norm(box.centre) + norm(box.half) +
                           scene.clearance + tolerance},
                 former.obstacles, threads);
  return bodies;
}

}  // namespace clearway::detail
