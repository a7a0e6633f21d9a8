// The poses of a wrist as a space for the search by boxes.
#pragma once

#include "planners/boxes/boxed_space.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

class WristBoxes final : public BoxedSpace {
 public:
  /// The space outlives it.
  explicit WristBoxes(const PoseSpace<Vec4>& space)
      : space_(space), radius_(space.whole().wrist_radius()) {
    const ConfigurationSpace& whole = space.whole().whole();
    least = to_four(whole.bounds().min, space.whole().stops().begin);
    most = to_four(whole.bounds().max, space.whole().stops().end);
    is_angle[3] = true;
    tolerance = whole.tolerance();
  }

  bool is_free(const Four& point) const override {
    return space_.whole().is_free(from_four(point));
  }
  bool is_free(const Four& from, const Four& to) const override {
    return space_.is_free(from_four(from), from_four(to));
  }
  Verdict judge(const CoordinateBox& box) const override {
    return {space_.whole().blocker_of({from_four(box.centre), from_four(box.half)})};
  }

  double reach_of(const Four& half) const override {
    return half.head<3>().norm() + radius_ * half.w();
  }
  int longest_axis(const Four& half) const override {
    const Vec3 position = from_four(half).position;
    return 1.5 * radius_ * half.w() > largest(position) ? 3 : largest_axis(position);
  }

 private:
  const PoseSpace<Vec4>& space_;
  double radius_;
};

}  // namespace clearway::detail
