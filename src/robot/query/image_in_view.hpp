// A depth image, as a robot's tests in float take it.
#pragma once

#include "body/image_footprint.hpp"
#include "kinematics/float_pose.hpp"

namespace clearway::detail {

struct ImageInView {
  /// An image reaches beyond the robot and its clearance, so its depth bounds all lengths here.
  CLEARWAY_HD explicit ImageInView(const ImageView& view)
      : tests(view),
        camera(to_float(view.image.camera)),
        rounding(
            static_cast<float>(FootprintTests::rounding_share(view.image) * 4 * view.image.far)) {}

  /// That of a ball which goes along a line of the base frame.
  CLEARWAY_HD Footprint footprint_of(Vec3f from, Vec3f to, float radius) const {
    const Vec3f half_step = camera.turn_back(to - from) * 0.5F;
    return tests.of(camera.undo(from) + half_step, [&](Vec3f direction) {
      return std::fabs(dot(half_step, direction)) +
             (radius + rounding) * std::sqrt(dot(direction, direction));
    });
  }

  CLEARWAY_HD bool is_ball_near(Vec3f from, Vec3f to, float radius) const {
    return tests.may_touch(footprint_of(from, to, radius));
  }

  FootprintTests tests;
  FloatPose camera;
  float rounding;  ///< A test on the footprint of a link errs by less.
};

}  // namespace clearway::detail
