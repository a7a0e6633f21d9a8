// A state, a segment or a Bezier curve in joint space.
#pragma once

#include "kinematics/joint_tree.hpp"
#include "math/bezier.hpp"

namespace clearway::detail {

/// The control points of a query, as its caller holds them.
struct StateList {
  std::array<const double*, max_control_points> states;
  Index count = 0;  ///< It is 0 for input of the wrong size.
};

/// The points are at most `max_control_points`, and have the right size.
template <class Points>
StateList state_list_of(const Points& points) {
  StateList list;
  for (const auto& point : points) list.states[list.count++] = point.data();
  return list;
}

/// A coordinate's range, as far as its values keep their precision.
inline Interval usable_range(const JointTree& tree, Index coordinate) {
  return {greater(tree.limits.min[coordinate], -largest_angle),
          lesser(tree.limits.max[coordinate], largest_angle)};
}

/// Where a curve first leaves the joints' ranges, or infinity. It is 0 if a number is not finite.
double range_exit(const JointTree& tree, const StateList& curve);

/// A stretch of a curve, with a parameter of its own from 0 to 1.
class JointCurve {
 public:
  JointCurve(const JointTree& tree, const StateList& whole, Interval span);

  Index count() const { return count_; }
  /// The control points of one coordinate.
  const double* points_of(Index coordinate) const { return points_[coordinate].data(); }

  /// Holds a coordinate's values over a part of the stretch.
  Interval range_of(Index coordinate, Interval span) const {
    const auto at = [&](double t) {
      return bernstein_sum(points_of(coordinate), static_cast<int>(count_) - 1, t);
    };
    const double first = at(span.begin);
    const double last = at(span.end);
    const double width = span.end - span.begin;
    const double sag = rates_[coordinate].acceleration * width * width / 8;
    return {lesser(first, last) - sag, greater(first, last) + sag};
  }

  double value_of(const MovingJoint& joint, double t) const {
    return joint.offset + joint.factor * bernstein_sum(points_of(joint.coordinate),
                                                       static_cast<int>(count_) - 1, t);
  }

  JointRates rates_of(const MovingJoint& joint) const {
    const JointRates& own = rates_[joint.coordinate];
    return {own.speed * std::fabs(joint.factor), own.acceleration * std::fabs(joint.factor)};
  }

  /// No control point of the whole curve gives the joint a larger value than this.
  double magnitude_of(const MovingJoint& joint) const {
    return std::fabs(joint.offset) + std::fabs(joint.factor) * magnitudes_[joint.coordinate];
  }

 private:
  Index count_;
  std::array<std::array<double, max_control_points>, max_planned_joints> points_;
  std::array<JointRates, max_planned_joints> rates_;
  std::array<double, max_planned_joints> magnitudes_;
};

}  // namespace clearway::detail
