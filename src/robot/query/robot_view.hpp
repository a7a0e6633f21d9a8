// What a robot's queries read, and what they find.
#pragma once

#include "clearway/robot_space.hpp"
#include "collision/body_pair.hpp"
#include "collision/sweep.hpp"
#include "robot/model/robot_model.hpp"
#include "robot/query/image_in_view.hpp"

namespace clearway::detail {

/// A link against the obstacles, or against the other link of a self check.
struct LinkTest {
  Index link;  ///< This is an index into the model's mounted links.
  const SelfCheck* check = nullptr;
};

/// A robot among obstacles. It points into the model, the body and the lists that it is made of.
struct RobotView {
  /// The obstacles lie in the base frame. `allowed` has a sorted list for each of the model's
  /// mounted links, with each part of that link.
  RobotView(const RobotModel& robot, const BodyView& body, View<Vector<PartPair>> allowed,
            double given_clearance, double tolerance);

  /// The same with a clearance that is larger by `margin`.
  RobotView with_margin(double margin) const;

  const RobotModel& model;
  BodyView obstacles;
  View<Vector<PartPair>> allowed_by_link;
  double clearance;
  double slack;
  /// A planner may leave the links' own pairs out, or keep them this far apart. A pair's table
  /// knows no such margin, and needs none: it gives every query the same answer.
  View<SelfCheck> self_contacts;
  double self_margin = 0;
  /// A short motion gets up to so many steps. More of them pay where most motions pass close by.
  double fine_steps = 6;

  /// The first boxes to test. They hold all obstacles, also if those are a single leaf.
  NodeBlock top{};
  Index top_lanes = 0;
  Vector<Index> reachable;  ///< For each group, it has the lanes of `top` that it can get near.
  /// These boxes hold the obstacles' solids that are not convex.
  NodeBlock solid_boxes{};
  Index solid_lanes = 0;
  float rounding = 0;  ///< A test of a ball against an obstacle's box errs by less.
  Vector<ImageInView> images;
  Index image_lanes = 0;  ///< These lanes of `top` are images.

  /// Without a check, the link is paired with the obstacles.
  BodyPair bodies_of(Index link, const SelfCheck* check) const {
    const BodyView& own = model.links[link].shape->body;
    return check != nullptr ? BodyPair{own, model.links[check->other].shape->body}
                            : BodyPair{own, obstacles, allowed_by_link[link]};
  }
  Threshold threshold_of(const SelfCheck* check) const {
    return {check != nullptr ? self_margin : clearance, slack};
  }
  /// The obstacles lie in the base frame.
  const LinkPlace& fixed_place_of(LinkTest test) const {
    static constexpr LinkPlace base;
    return test.check != nullptr ? model.links[test.check->other].place : base;
  }
  /// The link's pose in the frame of what it is tested against.
  Transform<> pose_of(LinkTest test, const FramePoses& poses) const {
    const Transform<> own = poses.of(model.links[test.link].place);
    return test.check != nullptr ? poses.of(fixed_place_of(test)).inverse().after(own) : own;
  }
  /// The joints between those two.
  const Chain& chain_of(LinkTest test) const {
    return test.check != nullptr ? test.check->chain
                                 : model.groups[model.links[test.link].group].chain;
  }
  /// In float, two links are free if they seem to be farther apart than this.
  float self_reach() const { return model.self_rounding + static_cast<float>(self_margin); }

 private:
  void find_reachable();
};

/// Adds all parts of a link with one obstacle to that link's list of allowed contacts.
void allow_contact(const MountedLink& link, Index obstacle, Vector<PartPair>& allowed);

/// A contact at the parameter `t`, or none.
struct LinkHit {
  double t = infinity;
  LinkTest test{no_index};
  Index obstacle = no_index;

  bool blocked() const { return t != infinity; }
};

/// With the links' numbers in place of the test.
RobotContact contact_of(const RobotModel& model, const LinkHit& hit);

}  // namespace clearway::detail
