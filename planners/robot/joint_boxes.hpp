// The states of a robot with up to four planned joints, as a space for the search by boxes.
#pragma once

#include "planners/boxes/boxed_space.hpp"
#include "planners/robot/joint_coordinates.hpp"
#include "robot/planning/blocked_boxes.hpp"

namespace clearway::detail {

class JointBoxes final : public BoxedSpace {
 public:
  static constexpr int most_joints = 4;

  /// The space outlives it.
  explicit JointBoxes(const JointSpace& space)
      : space_(space), count_(space.limits().min.size()), levers_(point_of(space.levers())) {
    least = point_of(space.limits().min);
    most = point_of(space.limits().max);
    const Joints periods = space.periods();
    for (int j = 0; j < count_; ++j) is_angle[j] = periods[j] > 0;
    tolerance = space.whole().tolerance();
  }

  static Four point_of(const Joints& state) {
    Four point = Four::Zero();
    std::ranges::copy(state, point.begin());
    return point;
  }
  Joints state_at(const Four& point) const { return Eigen::VectorXd::Map(point.data(), count_); }
  /// The pair that a verdict's blocker stands for.
  RobotContact contact_for(Index blocker) const { return contact_of(blockers_[blocker]); }

  bool is_free(const Four& point) const override { return space_.whole().is_free(state_at(point)); }
  bool is_free(const Four& from, const Four& to) const override {
    return !(from == to ? space_.blockage(state_at(from))
                        : space_.blockage(state_at(from), state_at(to)))
                .blocked();
  }

  Verdict judge(const CoordinateBox& box) const override {
    const BoxProof proof = prove_blocked(space_, state_at(box.centre), state_at(box.half));
    if (!proof.blocker.blocked()) return {.axis = proof.joint};
    const auto number = static_cast<Index>(std::ranges::find(blockers_, pair_of(proof.blocker)) -
                                           blockers_.begin());
    if (number == blockers_.size()) blockers_.push_back(pair_of(proof.blocker));
    return {number};
  }

  /// A wall often depends on one or two joints alone, and halving the others would only multiply
  /// the boxes along it. So it takes the longest axis that is blocked within the box.
  int axis_to_halve(const CoordinateBox& box) const override {
    for (Four lengths = levers_.cwiseProduct(box.half);;) {
      int axis = 0;
      if (lengths.maxCoeff(&axis) <= tolerance) return -1;
      const Four step = Four::Unit(axis) * box.half[axis];
      if (!is_free(box.centre - step, box.centre + step)) return axis;
      lengths[axis] = 0;
    }
  }

  double reach_of(const Four& half) const override { return levers_.dot(half); }
  int longest_axis(const Four& half) const override {
    int axis = 0;
    levers_.cwiseProduct(half).maxCoeff(&axis);
    return axis;
  }

 private:
  const JointSpace& space_;
  Eigen::Index count_;
  Four levers_;
  mutable Vector<ContactPair> blockers_;
};

}  // namespace clearway::detail
