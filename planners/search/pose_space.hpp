// The poses that one search may use, with a margin to keep. A pose is a Vec4 about the wrist's
// axis, or a GripperPose. Positions are poses too, for the code that serves all three.
#pragma once

#include <algorithm>

#include "cspace/planning/planning_space.hpp"
#include "cspace/planning/turning_space.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "math/tolerances.hpp"

namespace clearway::detail {

inline Vec3 position_of(Vec3 position) { return position; }
inline Vec3 position_of(const Vec4& pose) { return pose.position; }
inline Vec3 position_of(const GripperPose& pose) { return from_eigen(pose.position); }

inline Vec3 moved_to(Vec3 /*pose*/, Vec3 position) { return position; }
inline Vec4 moved_to(const Vec4& pose, Vec3 position) { return {position, pose.angle}; }
inline GripperPose moved_to(const GripperPose& pose, Vec3 position) {
  return {to_eigen(position), pose.orientation};
}

inline double angle_between(Vec3 /*from*/, Vec3 /*to*/) { return 0; }
inline double angle_between(const Vec4& from, const Vec4& to) {
  return std::fabs(to.angle - from.angle);
}
inline double angle_between(const GripperPose& from, const GripperPose& to) {
  return shorter_turn(from.orientation, to.orientation).angle();
}

/// These convert a pose to the form that the public interface takes.
inline Eigen::Vector3d to_public(Vec3 position) { return to_eigen(position); }
inline AxisPose to_public(const Vec4& pose) { return to_axis_pose(pose); }
inline GripperPose to_public(const GripperPose& pose) { return pose; }

inline PackedQuaternion orientation_of(const TurningSpace& space, Vec3 /*position*/) {
  return space.orientation();
}
inline PackedQuaternion orientation_of(const TurningSpace& space, const Vec4& pose) {
  return Eigen::AngleAxisd(pose.angle, space.whole().turn().axis.stableNormalized()) *
         Eigen::Quaterniond(space.orientation());
}
inline PackedQuaternion orientation_of(const TurningSpace& /*space*/, const GripperPose& pose) {
  return pose.orientation;
}

inline Interval angles_of(const Vec4& start, View<Vec4> goals) {
  Interval angles{start.angle, start.angle};
  for (const Vec4& goal : goals)
    angles = {lesser(angles.begin, goal.angle), greater(angles.end, goal.angle)};
  return angles;
}

/// The number of the goal that a path has ended at, with `any_turns` but for full turns.
inline std::size_t nearest_goal(View<Vec4> goals, const Vec4& end, bool any_turns) {
  const auto miss = [&](const Vec4& goal) {
    const double angle = any_turns ? nearest_alike(goal.angle, end.angle) : goal.angle;
    return norm(goal.position - end.position) + std::fabs(angle - end.angle);
  };
  return std::ranges::min_element(goals, {}, miss) - goals.begin();
}

template <class Pose>
class PoseSpace {
 public:
  /// Motions keep `margin`, and `share::path_margin` of the tolerance more if all ends have it.
  PoseSpace(const TurningSpace& space, const Pose& start, View<Pose> goals, double margin = 0)
      : space_(space),
        margin_(margin + share::path_margin * space.whole().tolerance()),
        // A power of two, by which angles scale exactly.
        rotation_weight_(std::exp2(std::round(
            std::log2(greater(std::is_same_v<Pose, Vec4> ? space.wrist_radius() : space.radius(),
                              norm(space.bounds().size()) / 64))))) {
    const auto has_it = [&](const Pose& end) { return is_free(end, end); };
    has_path_margin_ = has_it(start) && std::ranges::all_of(goals, has_it);
    if (!has_path_margin_) margin_ = margin;
  }

  const TurningSpace& whole() const { return space_; }
  double margin() const { return margin_; }
  /// Whether that includes `share::path_margin`, which keeps any part of a free motion free.
  bool has_path_margin() const { return has_path_margin_; }
  /// A test of a segment then takes many times as long as one of a pose.
  bool is_heavy() const { return is_heavy_; }
  bool has_wide_margin() const { return is_heavy_ || margin_ > space_.whole().tolerance(); }
  /// The length that one radian counts as: about the gripper's radius.
  double rotation_weight() const { return rotation_weight_; }

  bool is_free(const Pose& from, const Pose& to) const {
    if constexpr (std::is_same_v<Pose, Vec4>) {
      const auto is_tight = [&](const Vec4& end) { return end == from || end == to; };
      if (is_rough_ && std::ranges::none_of(tight_ends_, is_tight))
        return space_.is_plainly_free(from, to, margin_);
    }
    return space_.is_free(from, to, margin_);
  }

  /// The same with far quicker tests, which are conservative near obstacles. Motions at an end
  /// that is nearer than that stay exact.
  PoseSpace roughly(const Pose& start, View<Pose> goals) const {
    PoseSpace rough = *this;
    rough.is_rough_ = true;
    const auto admit = [&](const Pose& end) {
      if (!space_.has_room(end, margin_)) rough.tight_ends_.push_back(end);
    };
    admit(start);
    std::ranges::for_each(goals, admit);
    return rough;
  }

  double gap(const Pose& from, const Pose& to) const {
    const double arc = rotation_weight_ * angle_between(from, to);
    return std::sqrt(squared_norm(position_of(to) - position_of(from)) + arc * arc);
  }

  double length_of(View<Pose> path) const {
    double length = 0;
    for (std::size_t i = 1; i < path.size(); ++i) length += gap(path[i - 1], path[i]);
    return length;
  }

 private:
  TurningSpace space_;
  double margin_;
  double rotation_weight_;
  bool is_heavy_ = PlanningSpace(space_.whole()).is_heavy();
  bool has_path_margin_ = false;
  bool is_rough_ = false;
  Vector<Pose> tight_ends_;
};

}  // namespace clearway::detail
