#include "robot/planning/tool_poses.hpp"

#include <utility>

#include "collision/cpu_bvh.hpp"
#include "collision/queries.hpp"
#include "collision/touches.hpp"
#include "math/eigen.hpp"

namespace clearway::detail {
namespace {

/// All that the tool carries lies within this of its origin. It is at least a metre, so that the
/// tolerance also holds in radians.
double tool_lever_of(const RobotModel& model) {
  if (model.tree.tool == no_index)
    throw Error("the robot has no tool, which a pose, a line or a limit on the tilt needs");
  const LinkPlace& tool = model.tree.links[model.tree.tool];
  double lever = 1;
  for (const LinkGroup& group : model.groups) {
    if (group.frame != tool.frame) continue;
    lever = greater(
        lever, norm(to_double(group.bound.centre) - tool.offset.translation) + group.bound.radius);
  }
  return lever;
}

Hit first_hit(const BodyPair& bodies, const Transform<>& pose, Vec3 away, Threshold threshold) {
  const Hit here = collide(CpuBvh{}, bodies, pose, threshold, Want::first_contact);
  if (here.blocked() || away == Vec3{}) return here;
  RotatedSweep move = resting_at(pose, threshold);
  move.step = away;
  return sweep_surfaces(CpuBvh{}, bodies, move, {0, 1}, Want::first_contact);
}

Hit hit_beyond(const BodyPair& bodies, const Transform<>& pose, const ContactDepth& depth) {
  for (const Touch& touch : touches_at(bodies, pose, depth.least_distance, depth.tolerance)) {
    if (!depth.admits(touch, bodies, pose)) return {0, touch.obstacle};
  }
  return {};
}

}  // namespace

ToolPoses::ToolPoses(const RobotSpace& space)
    : view_(Workcell::of(space).view),
      tolerance_(space.tolerance()),
      chain_(view_.model.tree, tool_lever_of(view_.model)),
      solver_(chain_, space.tolerance() / 2) {}

bool ToolPoses::carries(std::int32_t link) const {
  return std::ranges::any_of(view_.model.links, [&](const MountedLink& own) {
    return std::cmp_equal(own.number, link) && own.place.frame == chain_.frame();
  });
}

RobotContact ToolPoses::contact_at(const GripperPose& pose, const Eigen::Vector3d& away,
                                   double depth) const {
  const RobotModel& model = view_.model;
  const Transform<> tool{from_eigen(pose.position) - model.tree.origin,
                         quaternion_of(pose.orientation).rotation()};
  const Transform<> frame = tool.after(model.tree.links[model.tree.tool].offset.inverse());
  for (Index link = size_of(model.links); link-- > 0;) {
    const MountedLink& own = model.links[link];
    if (own.place.frame != chain_.frame() || own.group == no_index) continue;
    const BodyPair bodies = view_.bodies_of(link, nullptr);
    const Transform<> placed = frame.after(own.place.offset);
    const Hit hit = depth == 0
                        ? first_hit(bodies, placed, from_eigen(away), view_.threshold_of(nullptr))
                        : hit_beyond(bodies, placed, {view_.clearance, depth, tolerance_});
    if (hit.blocked()) return contact_of(model, {hit.t, {link}, hit.fixed_part});
  }
  return {};
}

GripperPose usable_pose(GripperPose pose, const std::string& what) {
  if (!(pose.position.array().abs() < 1e100).all() || !is_usable(pose.orientation))
    throw Error(what + " must be finite, with a quaternion that is not zero");
  pose.orientation.normalize();
  return pose;
}

}  // namespace clearway::detail
