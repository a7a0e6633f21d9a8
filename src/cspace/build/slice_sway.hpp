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

  /// At the first end and the last. `number` is the summand's, and `normal` a unit vector or zero.
  CLEARWAY_HD std::array<PlaneShift, 2> shifts_of(const Operand& gripper, Index number,
                                                  Vec3 normal) const {
    // The second derivative of a point's height is at most this lever.
    const double lever = radii[number] * norm_across(normal, axis);
    if (lever * half_angle < least_sway)
      return {{{least_sway, -least_sway}, {least_sway, -least_sway}}};
    // With this added, the support function is convex in the angle and the fall is concave. So
    // their chords are bounds.
    const double sag = lever * half_angle * half_angle / 2;
    const double middle = gripper.outer_height(normal);
    const auto shift_to = [&](Vec3 turned) {
      const double length = norm(normal - turned);
      const double height = gripper.outer_height((normal - turned) * (1 / length));
      return PlaneShift{gripper.outer_height(turned) - middle + sag,
                        (gripper.summand.growth - height) * length - sag};
    };
    return {shift_to(half_turn(normal)), shift_to(half_turn.undo(normal))};
  }

  /// In metres. A plane that moves by less is moved by this much, without asking the gripper.
  static constexpr double least_sway = 1e-7;
};

}  // namespace clearway::detail
