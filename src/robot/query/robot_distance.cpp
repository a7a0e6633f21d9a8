#include "robot/query/robot_distance.hpp"

#include "collision/queries.hpp"
#include "math/eigen.hpp"

namespace clearway::detail {
namespace {

class NearestLinkSearch {
 public:
  NearestLinkSearch(const RobotView& view, const double* state, double limit)
      : view_(view), model_(view.model), poses_(model_.tree.joints, state), best_{limit} {}

  /// The outer links go first, since they are mostly the nearest.
  void among_obstacles() {
    for (Index link = size_of(model_.links); link-- > 0;) {
      if (model_.links[link].place.frame != base_frame) measure({link});
    }
  }

  void among_links() {
    for (auto check = model_.self_checks.rbegin(); check != model_.self_checks.rend(); ++check) {
      for (Index rest = check->lanes; rest != 0; rest &= rest - 1)
        measure({model_.groups[check->group].first_link + lowest_bit(rest), &*check});
    }
  }

  RobotProximity result(bool has_points) const {
    RobotProximity found{.distance = best_.metres,
                         .gradient = JointVector::Zero(model_.tree.coordinate_count())};
    if (!best_.parts.blocked()) return found;
    const RobotContact pair = contact_of(model_, {0, test_, best_.parts.fixed_part});
    found.obstacle = pair.obstacle;
    found.link = pair.link;
    found.other_link = pair.other_link;
    if (has_points && best_.metres > 0) add_points(found);
    return found;
  }

 private:
  void measure(LinkTest test) {
    if (best_.metres == 0 && best_.parts.blocked()) return;
    const Transform<> pose = view_.pose_of(test, poses_);
    if (test.check != nullptr) {
      const Ball& own = model_.links[test.link].shape->cover.bound;
      const OrientedBox& box = model_.links[test.check->other].shape->cover.box;
      if (distance_to_box(box, pose(own.centre)) - own.radius > best_.metres) return;
    }
    const Distance found =
        distance_between(view_.bodies_of(test.link, test.check), pose, view_.slack, best_.metres);
    if (!found.parts.blocked()) return;
    best_ = found;
    test_ = test;
  }

  void add_points(RobotProximity& found) const {
    const Witness witness = witness_of(view_.bodies_of(test_.link, test_.check), best_.leaves,
                                       view_.pose_of(test_, poses_));
    const Transform<> fixed = poses_.of(view_.fixed_place_of(test_));
    found.on_link = to_eigen(fixed(witness.on_moving) + model_.tree.origin);
    found.on_obstacle = to_eigen(fixed(witness.on_fixed) + model_.tree.origin);
    found.gradient = distance_gradient(view_, test_, poses_, witness);
  }

  const RobotView& view_;
  const RobotModel& model_;
  FramePoses poses_;
  Distance best_;
  LinkTest test_{no_index};
};

}  // namespace

// Both points move with their links, and the distance changes as they part along the normal.
JointVector distance_gradient(const RobotView& view, LinkTest test, const FramePoses& poses,
                              const Witness& witness) {
  const LinkPlace& other = view.fixed_place_of(test);
  const Transform<> fixed = poses.of(other);
  const auto rates_of = [&](Index frame, Vec3 point) {
    const Jacobian jacobian = view.model.tree.jacobian(poses, frame, fixed(point));
    return JointVector(
        jacobian.topRows<3>().transpose().lazyProduct(to_eigen(fixed.rotation(witness.normal))));
  };
  return rates_of(view.model.links[test.link].place.frame, witness.on_moving) -
         rates_of(other.frame, witness.on_fixed);
}

RobotProximity robot_proximity(const RobotView& view, const double* state, double limit,
                               Pairs pairs, bool has_points) {
  NearestLinkSearch search(view, state, limit);
  if (pairs != Pairs::obstacles) search.among_links();
  if (pairs != Pairs::self) search.among_obstacles();
  return search.result(has_points);
}

}  // namespace clearway::detail
