#include "robot/planning/link_touches.hpp"

#include "collision/cpu_bvh.hpp"
#include "robot/query/robot_contacts.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {

LinkTouches::LinkTouches(const RobotSpace& space, const Joints& state, double reach,
                         double distance)
    : view_(Workcell::of(space).view.with_margin(distance - space.clearance())),
      state_(state),
      tolerance_(space.tolerance()),
      allowed_(view_.allowed_by_link.begin(), view_.allowed_by_link.end()) {
  const FramePoses poses(view_.model.tree.joints, state.data());
  for (Index link = 0; link < view_.model.links.size(); ++link) {
    if (view_.model.links[link].group == no_index) continue;
    for (Touch& touch : touches_at(view_.bodies_of(link, nullptr), view_.pose_of({link}, poses),
                                   reach, tolerance_)) {
      allow_contact(view_.model.links[link], touch.obstacle, allowed_[link]);
      touches_.push_back({std::move(touch), link});
    }
  }
}

RobotContact LinkTouches::deeper_than(const ContactDepth& depth) const {
  const FramePoses poses(view_.model.tree.joints, state_.data());
  for (const LinkTouch& touch : touches_) {
    if (!depth.admits(touch, view_.bodies_of(touch.link, nullptr),
                      view_.pose_of({touch.link}, poses)))
      return contact_of(view_.model, {0, {touch.link}, touch.obstacle});
  }
  return {};
}

void LinkTouches::allow_down_to(double distance) {
  for (LinkTouch& touch : touches_) touch.floor = lesser(touch.floor, distance);
}

RobotContact LinkTouches::pressed_by(View<Joints> control_points) const {
  const StateList curve = state_list_of(control_points);
  if (range_exit(view_.model.tree, curve) <= 1) return {0, Contact::out_of_bounds};
  RobotView others = view_;
  others.allowed_by_link = allowed_;
  if (const LinkHit hit = curve_hit(others, curve, 1, Want::first_contact); hit.blocked())
    return contact_of(view_.model, hit);
  const JointCurve move(view_.model.tree, curve, {0, 1});
  for (const LinkTouch& touch : touches_) {
    if (presses(touch, move)) return contact_of(view_.model, {0, {touch.link}, touch.obstacle});
  }
  return {};
}

// In each short step, a plane must keep every pair of pieces above the floor at both ends. In
// between, no point sags by more than an eighth of the tolerance.
bool LinkTouches::presses(const LinkTouch& touch, const JointCurve& move) const {
  const JointTree& tree = view_.model.tree;
  const Chain& chain = view_.chain_of({touch.link});
  const auto steps = static_cast<int>(4 + std::sqrt(chain.acceleration(tree, move) / tolerance_));
  const auto pose_at = [&](int step) {
    return chain.pose_at(tree, move, 1.0 * step / steps)
        .after(view_.model.links[touch.link].place.offset);
  };
  const BodyPair bodies = view_.bodies_of(touch.link, nullptr);
  const Threshold near{greater(touch.floor, 0.0) + chain.speed(tree, move) / steps, view_.slack};
  bool is_pressed = false;
  for (int step = 0; step < steps && !is_pressed; ++step) {
    check_interruption();
    const Transform<> first = pose_at(step);
    const Transform<> last = pose_at(step + 1);
    for_each_touched_pair(bodies, resting_at(first, near), [&](NodePair pair, double /*t*/) {
      const NodeSum sum(bodies, pair);
      const auto parts = [&](Vec3 normal) {
        return lesser(gap_along(sum, first, normal), gap_along(sum, last, normal)) >= touch.floor;
      };
      is_pressed = sum.fixed_part() == touch.obstacle &&
                   std::ranges::none_of(touch.normals, parts) &&
                   std::ranges::none_of(normals_of(sum, first, view_.slack), parts) &&
                   std::ranges::none_of(normals_of(sum, last, view_.slack), parts);
      return !is_pressed;
    });
  }
  return is_pressed;
}

}  // namespace clearway::detail
