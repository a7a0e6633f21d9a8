// Balls against boxes and balls, in float, 16 at a time. A ball is at one place, or goes along the
// line between two. The callers allow for the rounding. Highway includes this file once for each
// instruction set.
#if defined(CLEARWAY_BALL_TESTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CLEARWAY_BALL_TESTS_INL
#undef CLEARWAY_BALL_TESTS_INL
#else
#define CLEARWAY_BALL_TESTS_INL
#endif

#include "kinematics/float_lanes-inl.hpp"
#include "robot/model/mounted_link.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

template <class T, std::size_t Count, class Map>
auto map_ends(const Ends<T, Count>& ends, const Map& map) {
  if constexpr (Count == 1) {
    return std::array{map(ends[0])};
  } else {
    return std::array{map(ends[0]), map(ends[1])};
  }
}

/// The vector from a box about the origin to a point.
inline Vectors beyond_box(const Vectors& point, const Vectors& half) {
  const auto along = [](Floats x, Floats h) { return x - hn::Min(hn::Max(x, hn::Neg(h)), h); };
  return {along(point.x, half.x), along(point.y, half.y), along(point.z, half.z)};
}

// Each `room` is positive only if the two stay more than `reach` apart.

inline Floats room_to_box(const Ends<Vectors, 1>& point, const Vectors& half, Floats reach) {
  const Vectors gap = beyond_box(point[0], half);
  return gap.dot(gap) - reach * reach;
}

/// Either the box around the segment keeps away, or the plane that parts its middle from the box
/// parts all of it.
inline Floats room_to_box(const Ends<Vectors, 2>& segment, const Vectors& half, Floats reach) {
  const Vectors middle = (segment[0] + segment[1]) * in_all(0.5F);
  const Vectors half_step = segment[1] - middle;
  const Vectors normal = beyond_box(middle, half);
  const Floats square = normal.dot(normal);
  const Floats gap_times_length = hn::Max(square - hn::Abs(normal.dot(half_step)), in_all(0));
  const auto apart = [](Floats gap, Floats step) {
    return hn::Max(hn::Abs(gap) - hn::Abs(step), in_all(0));
  };
  const Vectors gap{apart(normal.x, half_step.x), apart(normal.y, half_step.y),
                    apart(normal.z, half_step.z)};
  return hn::Max(gap.dot(gap) - reach * reach,
                 gap_times_length * gap_times_length - reach * reach * square);
}

inline Floats room_to_points(const Ends<Vec3f, 1>& point, const Vectors& others, Floats reach) {
  const Vectors gap = others - in_all(point[0]);
  return gap.dot(gap) - reach * reach;
}

inline Floats room_to_points(const Ends<Vec3f, 2>& segment, const Vectors& others, Floats reach) {
  const Vec3f step = segment[1] - segment[0];
  const Vectors arm = others - in_all(segment[0]);
  const Floats share = arm.dot(in_all(step)) * in_all(1 / (dot(step, step) + least_slope));
  const Vectors gap = arm - in_all(step) * hn::Min(hn::Max(share, in_all(0)), in_all(1));
  return gap.dot(gap) - reach * reach;
}

/// A bit for each lane without room. `room_of` takes the first of some lanes.
template <class Room>
Index lanes_near(const Room& room_of) {
  Index lanes = 0;
  for (Index i = 0; i < block_width; i += lanes_at_once) {
    std::uint64_t bits = 0;
    hn::StoreMaskBits(LaneTag(), hn::Gt(room_of(i), in_all(0)),
                      reinterpret_cast<std::uint8_t*>(&bits));
    lanes |= static_cast<Index>(bits) << i;
  }
  return ~lanes & ((1U << block_width) - 1);
}

/// An inner ball proves nothing unless its radius and the reach add up to something.
inline Floats unless_empty(Floats depth, Floats room) {
  return hn::IfThenElse(hn::Gt(depth, in_all(0)), room, in_all(1));
}

/// The boxes of a block that one ball may get within `reach` of, with its radius counted in that.
template <std::size_t Count>
Index boxes_near(const NodeBlock& block, const Ends<Vec3f, Count>& centre, float reach) {
  return lanes_near([&](Index i) {
    const Vectors u = lanes_from(block.first_axis, i);
    const Vectors v = lanes_from(block.second_axis, i);
    const Poses boxes{u, v, u.cross(v), lanes_from(block.centre, i)};
    return room_to_box(map_ends(centre, [&](const Vec3f& p) { return boxes.undo(in_all(p)); }),
                       lanes_from(block.half, i), in_all(reach));
  });
}

/// The balls of a block, placed by one pose or moving between two.
template <std::size_t Count>
class PlacedBalls {
 public:
  PlacedBalls(const BallBlock& balls, const Ends<FloatPose, Count>& poses) : balls_(balls) {
    for (std::size_t end = 0; end < Count; ++end) {
      for (Index i = 0; i < block_width; i += lanes_at_once)
        store(in_all(poses[end])(lanes_from(balls.centres, i)), centres_[end], i);
    }
  }

  Ends<Vec3f, Count> centre(Index lane) const {
    return map_ends(centres_, [&](const auto& centres) { return in_lane(centres, lane); });
  }

  /// Those that may get within `reach` of the box.
  Index near(const FloatBox& box, float reach) const {
    return balls_.lanes & lanes_near([&](Index i) {
             const auto in_box = [&](const auto& centres) {
               return in_all(box.pose).undo(lanes_from(centres, i));
             };
             return room_to_box(map_ends(centres_, in_box), in_all(box.half),
                                lanes_from(&balls_.outer[i]) + in_all(reach));
           });
  }

  /// Those whose inner balls are within `reach` of the box at the last pose.
  Index inner_near(const FloatBox& box, float reach) const {
    return balls_.lanes & lanes_near([&](Index i) {
             const Floats depth = lanes_from(&balls_.inner[i]) + in_all(reach);
             const Vectors centres = in_all(box.pose).undo(lanes_from(centres_.back(), i));
             return unless_empty(depth, room_to_box(std::array{centres}, in_all(box.half), depth));
           });
  }

  /// The others that one of them may get within `reach` of. Those stand still.
  Index others_near(Index lane, const BallBlock& others, float reach) const {
    const Floats own_reach = in_all(balls_.outer[lane] + reach);
    return others.lanes & lanes_near([&](Index i) {
             return room_to_points(centre(lane), lanes_from(others.centres, i),
                                   own_reach + lanes_from(&others.outer[i]));
           });
  }

  /// Whether its inner ball is within `reach` of one of theirs, at the last pose.
  bool is_inner_near(Index lane, const BallBlock& others, float reach) const {
    const Ends<Vec3f, 1> own{in_lane(centres_.back(), lane)};
    return (others.lanes & lanes_near([&](Index i) {
              const Floats depth =
                  in_all(balls_.inner[lane] + reach) + lanes_from(&others.inner[i]);
              return unless_empty(depth, room_to_points(own, lanes_from(others.centres, i), depth));
            })) != 0;
  }

 private:
  alignas(64) Ends<std::array<Lanes, 3>, Count> centres_;
  const BallBlock& balls_;
};

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
