// Poses of the wrist from a fixed sequence, so that a search repeats.
#pragma once

#include <algorithm>
#include <random>

#include "planners/search/pose_space.hpp"

namespace clearway::detail {

class PoseSampler {
 public:
  /// Angles are from `least` to `most`. The space outlives it.
  PoseSampler(const PoseSpace<Vec4>& space, const Vec4& start, const Vec4& goal, double least,
              double most)
      : space_(space),
        box_(space.whole().bounds()),
        start_(start),
        goal_(goal),
        least_(least),
        most_(most) {}

  /// Leaves out most positions through which a path is longer than this. They lie outside an
  /// ellipsoid with the ends as its foci.
  void keep_within(double length) {
    const Vec3 middle = lerp(start_.position, goal_.position, 0.5);
    const Vec3 focus = goal_.position - middle;
    const double across_squared = greater(length * length / 4 - squared_norm(focus), 0.0);
    const auto half = [&](int axis) {
      return std::sqrt(across_squared + focus[axis] * focus[axis]);
    };
    const Vec3 reach{half(0), half(1), half(2)};
    box_ = {space_.clamped(middle - reach), space_.clamped(middle + reach)};
  }

  /// From 0 to 1.
  double uniform() { return static_cast<double>(random_() - 1) * (1.0 / std::minstd_rand::max()); }

  /// Every other one has the angle that an even turn on the way through it would have there.
  Vec4 draw() {
    const Vec3 position = box_.min + scaled(box_.size(), {uniform(), uniform(), uniform()});
    is_even_ = !is_even_;
    if (!is_even_) return {position, least_ + (most_ - least_) * uniform()};
    const double behind = norm(position - start_.position);
    const double share = behind / (behind + norm(goal_.position - position) + 1e-300);
    return {position, std::clamp(lerp(start_, goal_, share).angle, least_, most_)};
  }

  /// Within `length` in each number. Workcells are mostly square to the axes, so each changes only
  /// half of the time.
  Vec4 draw_near(const Vec4& pose, double length) {
    const auto change = [&] { return uniform() < 0.5 ? 0 : length * (2 * uniform() - 1); };
    return {space_.clamped(pose.position + Vec3{change(), change(), change()}),
            std::clamp(pose.angle + change() / space_.lever(), least_, most_)};
  }

 private:
  const PoseSpace<Vec4>& space_;
  Aabb box_;
  Vec4 start_;
  Vec4 goal_;
  double least_;
  double most_;
  bool is_even_ = false;
  std::minstd_rand random_;  // NOLINT(bugprone-random-generator-seed): the search must repeat.
};

}  // namespace clearway::detail
