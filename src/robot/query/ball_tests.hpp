// Balls against boxes and balls, in float, 16 at a time. A ball is at one place, or goes along the
// line between two. The tests are plain loops over lanes, and their callers allow for the rounding.
#pragma once

#include "robot/model/robot_model.hpp"

namespace clearway::detail {

/// A value at one state, or at the two ends of a step of a motion.
template <class T, std::size_t Count>
using Ends = std::array<T, Count>;

template <class T, std::size_t Count, class Map>
auto map_ends(const Ends<T, Count>& ends, const Map& map) {
  if constexpr (Count == 1) {
    return std::array{map(ends[0])};
  } else {
    return std::array{map(ends[0]), map(ends[1])};
  }
}

/// The vector from a box about the origin to a point.
inline Vec3f beyond_box(Vec3f point, Vec3f half) {
  const auto along = [](float x, float h) { return x - lesser(greater(x, -h), h); };
  return {along(point.x, half.x), along(point.y, half.y), along(point.z, half.z)};
}

// Each `room` is positive only if the two stay more than `reach` apart.

inline float room_to_box(const Ends<Vec3f, 1>& point, Vec3f half, float reach) {
  const Vec3f gap = beyond_box(point[0], half);
  return dot(gap, gap) - reach * reach;
}

/// Either the box around the segment keeps away, or the plane that parts its middle from the box
/// parts all of it.
inline float room_to_box(const Ends<Vec3f, 2>& segment, Vec3f half, float reach) {
  const Vec3f middle = (segment[0] + segment[1]) * 0.5F;
  const Vec3f half_step = segment[1] - middle;
  const Vec3f normal = beyond_box(middle, half);
  const float square = dot(normal, normal);
  const float gap_times_length = greater(square - std::fabs(dot(normal, half_step)), 0.0F);
  return greater(room_to_box(std::array{middle}, half + absolute(half_step), reach),
                 gap_times_length * gap_times_length - reach * reach * square);
}

inline float room_to_point(const Ends<Vec3f, 1>& point, Vec3f other, float reach) {
  return dot(point[0] - other, point[0] - other) - reach * reach;
}

inline float room_to_point(const Ends<Vec3f, 2>& segment, Vec3f other, float reach) {
  const Vec3f step = segment[1] - segment[0];
  const float scale = 1 / (dot(step, step) + least_slope);
  const float share = lesser(greater(dot(other - segment[0], step) * scale, 0.0F), 1.0F);
  return room_to_point(Ends<Vec3f, 1>{segment[0] + step * share}, other, reach);
}

/// Whether two things overlap, if one holds a ball that has this `room` with `depth` as its reach.
inline float overlap_room(float room, float depth) { return depth > 0 ? room : 1; }

inline FloatBox box_in_lane(const NodeBlock& block, Index lane) {
  const auto load = [&](const std::array<Lanes, 3>& lanes) {
    return Vec3f{lanes[0][lane], lanes[1][lane], lanes[2][lane]};
  };
  const Vec3f u = load(block.first_axis);
  const Vec3f v = load(block.second_axis);
  return {{u, v, cross(u, v), load(block.centre)}, load(block.half)};
}

/// `Simd::lanes_without_room(rooms)` has a bit for each lane whose room is not positive.
template <class Simd, class Room>
Index lanes_near(const Room& room_of) {
  alignas(64) Lanes rooms;
  CLEARWAY_AS_VECTORS
  for (Index i = 0; i < block_width; ++i) rooms[i] = room_of(i);
  return Simd::lanes_without_room(rooms);
}

/// The boxes of a block that one ball may get within `reach` of, with its radius counted in that.
template <class Simd, std::size_t Count>
Index boxes_near(const NodeBlock& block, const Ends<Vec3f, Count>& centre, float reach) {
  return lanes_near<Simd>([&](Index i) {
    const FloatBox box = box_in_lane(block, i);
    return room_to_box(map_ends(centre, [&](Vec3f p) { return box.pose.undo(p); }), box.half,
                       reach);
  });
}

/// The balls of a block, placed by one pose or moving between two.
template <class Simd, std::size_t Count>
class PlacedBalls {
 public:
  PlacedBalls(const BallBlock& balls, const Ends<FloatPose, Count>& poses) : balls_(balls) {
    for (std::size_t end = 0; end < Count; ++end) {
      const FloatPose pose = poses[end];
      CLEARWAY_AS_VECTORS
      for (Index i = 0; i < block_width; ++i) centres_[end].set(i, pose(balls.centres[i]));
    }
  }

  Ends<Vec3f, Count> centre(Index lane) const {
    return map_ends(centres_, [&](const VectorLanes& centres) { return centres[lane]; });
  }

  /// Those that may get within `reach` of the box.
  Index near(const FloatBox& box, float reach) const {
    return balls_.lanes & lanes_near<Simd>([&](Index i) {
             return room_to_box(map_ends(centre(i), [&](Vec3f p) { return box.pose.undo(p); }),
                                box.half, balls_.outer[i] + reach);
           });
  }

  /// Whether an inner ball is within `reach` of the box at the last pose.
  bool inner_meets(const FloatBox& box, float reach) const {
    return (balls_.lanes & lanes_near<Simd>([&](Index i) {
              const float depth = balls_.inner[i] + reach;
              return overlap_room(
                  room_to_box(std::array{box.pose.undo(centres_.back()[i])}, box.half, depth),
                  depth);
            })) != 0;
  }

  /// Whether one of them may get within `reach` of any of the others, which stand still.
  bool is_near(Index lane, const BallBlock& others, float reach) const {
    const Ends<Vec3f, Count> own = centre(lane);
    const float own_reach = balls_.outer[lane] + reach;
    return (others.lanes & lanes_near<Simd>([&](Index i) {
              return room_to_point(own, others.centres[i], own_reach + others.outer[i]);
            })) != 0;
  }

  /// The same for the inner balls, at the last pose.
  bool inner_meets(Index lane, const BallBlock& others, float reach) const {
    const Ends<Vec3f, 1> own{centres_.back()[lane]};
    const float own_reach = balls_.inner[lane] + reach;
    return (others.lanes & lanes_near<Simd>([&](Index i) {
              const float depth = own_reach + others.inner[i];
              return overlap_room(room_to_point(own, others.centres[i], depth), depth);
            })) != 0;
  }

 private:
  const BallBlock& balls_;
  Ends<VectorLanes, Count> centres_;
};

}  // namespace clearway::detail
