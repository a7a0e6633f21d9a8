// How far the planes of a cell move while the gripper turns from the middle of a slice to its ends.
//
// An outer plane follows the gripper's support function. A core loses, along each normal, the most
// that any point of the gripper falls back. What is left lies in the turned sum, since the sum at
// the middle lies in that plus the hull of the points' ways back.
#pragma once

#include "minkowski/facets.hpp"

namespace clearway::detail {

/// The gripper at a slice's middle angle. Its summands' boxes hold them at all angles of the slice.
struct TurnedGripper {
  Rotation middle;
  FrontierView frontier;
};

/// What to add to a plane's two offsets at one end of a slice, in metres.
struct PlaneShift {
  double outer = 0;
  double core = 0;
};

/// How the gripper turns within each of some slices.
struct SliceSway {
  View<TurnedGripper> slices{};
  Vec3 axis{};
  double half_angle = 0;
  Rotation half_turn{};
  View<double> radii{};  ///< For each summand, the most distance of a point of it from the axis.
  double spare = 0;      ///< Outer planes lie this much farther out.
  // As those of `SliceShape`.
  double per_range = 1;
  double most_pad = 0;
  /// Whether outer planes follow the gripper's pieces. Else they follow their boxes, which is
  /// quicker and does for loose cells.
  bool is_tight = true;

  /// At the first end and the last. `number` is the summand's, and `normal` a unit vector or zero.
  CLEARWAY_HD std::array<PlaneShift, 2> shifts_of(const Operand& gripper, Index number,
                                                  Vec3 normal) const {
    // The second derivative of a point's height is at most this lever.
    const double lever = radii[number] * norm_across(normal, axis);
    if (lever == 0) return {};
    // With this added, the support function is convex in the angle and the fall is concave. So
    // their chords are bounds.
    const double sag = lever * half_angle * half_angle / 2;
    const OrientedBox& box = gripper.body.nodes[gripper.summand.node].box;
    const auto most_along = [&](Vec3 direction) {
      const Vec3 own = gripper.turn->undo(direction);
      return lesser(dot(support_point(box, own), own), lever * half_angle);
    };
    const double middle = is_tight ? gripper.outer_height(normal) : 0;
    const auto shift_to = [&](Vec3 turned) {
      const double rise =
          is_tight ? gripper.outer_height(turned) - middle : most_along(turned - normal);
      return PlaneShift{rise + sag, -most_along(normal - turned) - sag};
    };
    return {shift_to(half_turn(normal)), shift_to(half_turn.undo(normal))};
  }
};

}  // namespace clearway::detail
