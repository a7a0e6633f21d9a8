// One link at a state or over a step, against the tiles of a depth image.
#pragma once

#include "collision/tile_tests.hpp"
#include "robot/model/hull_tests.hpp"
#include "robot/query/doubts.hpp"

namespace clearway::detail {

template <std::size_t Count>
class ImageScreen {
 public:
  /// An obstacle that is farther than `reach` from the hull of the link's two ends is free.
  ImageScreen(const BodyView& obstacles, Index image, const MountedLink& link,
              const LinkStep<Count>& step, float reach)
      : image_(image), view_(image_in(obstacles, image)), link_(link), reach_(reach) {
    const FloatPose first = step.poses[0].after(link.box.pose);
    Vec3f half = link.box.half;
    if constexpr (Count == 2) {
      // The box keeps its first axes on the way, and grows to hold the link at both ends.
      const FloatPose last = step.poses.back().after(link.box.pose);
      const FloatPose turned = first.sees(last);
      const Vec3f grown =
          absolute(turned.x) * half.x + absolute(turned.y) * half.y + absolute(turned.z) * half.z;
      half = {greater(half.x, grown.x), greater(half.y, grown.y), greater(half.z, grown.z)};
      step_ = to_double(last.origin - first.origin);
    }
    const Transform<> placed = to_double(first);
    box_ = {placed.translation, placed.rotation.columns, to_double(half)};
  }

  /// Whether the link's box lies in front of the least depth around it.
  static bool is_box_in_front(const ImageInView& image, const MountedLink& link,
                              const LinkStep<Count>& step, float reach) {
    Ends<FloatPose, Count> ends;
    for (std::size_t i = 0; i < Count; ++i)
      ends[i] = image.camera.sees(step.poses[i].after(link.box.pose));
    const Vec3f half_step = (ends.back().origin - ends[0].origin) * 0.5F;
    return !image.tests.may_touch(image.tests.of(ends[0].origin + half_step, [&](Vec3f direction) {
      const auto of_end = [&](const FloatPose& end) {
        return dot(absolute(end.turn_back(direction)), link.box.half);
      };
      return std::fabs(dot(half_step, direction)) + greater(of_end(ends[0]), of_end(ends.back())) +
             (reach + image.rounding) * std::sqrt(dot(direction, direction));
    }));
  }

  /// Whether it and the link's hulls clear all pixels. Only the columns in `near` may be near.
  bool is_clear(const SweptHull<Count>& hull, Index near) const {
    const TileItem covering = covering_block(view_, image_, box_, step_, reach_);
    if (covering.level == no_index) return true;
    struct Level {
      TileItem first;
      Index lanes;
    };
    TileTests tests(view_.image, box_, step_);
    std::array<Level, most_image_levels> stack;
    stack[0] = {covering, lanes_near(tests, covering)};
    Vec3 away{};
    for (int depth = 0; depth >= 0;) {
      Level& level = stack[depth];
      if (level.lanes == 0) {
        --depth;
        continue;
      }
      const TileItem tile = level.first.in_lane(lowest_bit(level.lanes));
      level.lanes &= level.lanes - 1;
      const Frustum frustum(view_, tile);
      // A tile that is larger than the link mostly meets it, and is quicker to take apart.
      const bool is_worth_gjk = tile.level == 0 || frustum.size() < link_.bound.radius;
      if (is_worth_gjk && away == Vec3{}) away = frustum.way_to(box_.centre + step_ * 0.5);
      if (is_worth_gjk && hull.avoids(frustum, reach_, tile.level == 0 ? near : 0, away)) {
        // The plane that parts one tile from the hull mostly parts its neighbours too.
        away = normalized(away);
        tests.set_plane(
            view_.image,
            {away, lesser(hull.lowest(away, 0), hull.lowest(away, Count - 1) - dot(away, step_))});
        if (level.lanes != 0) level.lanes &= lanes_near(tests, level.first);
        continue;
      }
      if (tile.level == 0) return false;
      stack[++depth] = {tile.first_child(), lanes_near(tests, tile.first_child())};
    }
    return true;
  }

  /// Whether the far side of one of the link's inner balls is blocked at this pose, which is
  /// placed to within `rounding`.
  static bool holds_inner_ball(const ImageInView& image, const MountedLink& link,
                               const FloatPose& pose, float rounding) {
    const FloatPose seen = image.camera.sees(pose);
    std::array<Lanes, 3> points;
    Lanes shortfalls;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) {
      const Vec3f centre = seen(in_lane(link.balls.centres, i));
      shortfalls[i] = rounding + image.rounding - link.balls.inner[i];
      points[0][i] = centre.x;
      points[1][i] = centre.y;
      points[2][i] = centre.z - shortfalls[i];
    }
    return image.tests.holds_any(points, link.balls.lanes & lanes_up_to(shortfalls, 0));
  }

 private:
  Index lanes_near(const TileTests& tests, const TileItem& first) const {
    alignas(64) Lanes keys;
    if constexpr (Count == 1) {
      tests.gaps({view_, first}, keys);
      return lanes_up_to(keys, reach_);
    } else {
      tests.entries({view_, first}, reach_, 1, keys);
      return lanes_up_to(keys, 1);
    }
  }

  Index image_;
  ImageView view_;
  const MountedLink& link_;
  float reach_;
  OrientedBox box_{};
  Vec3 step_{};
};

}  // namespace clearway::detail
