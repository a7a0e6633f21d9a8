// How far the planes of a cell move while the gripper turns from the middle of a slice to its ends.
//
// An outer plane follows the gripper's support function. A plane of an inner bound follows the one
// that falls back most among the gripper's vertices on its facet. Any direction is a positive sum
// of the normals around one vertex of the cell, and what is within those planes is no farther along
// it than where that vertex has gone. So the inner bound stays within the turned cell.
#pragma once

#include "cspace/grid/shape_placement.hpp"
#include "cspace/query/slice_planes.hpp"
#include "minkowski/facets.hpp"

namespace clearway::detail {

/// The gripper at a slice's middle angle. Its summands' boxes hold them at all angles of the slice.
struct TurnedGripper {
  Rotation middle;
  FrontierView frontier;
};

/// What to add to a plane's offset at the first end of a slice and at the last, in metres.
using PlaneRises = std::array<double, 2>;

/// How the gripper turns within each of some slices.
struct Slicing {
  /// A vertex is on a facet if it lies within this share of its summand's size from it. That is far
  /// above `arc_end_zone`, so a facet that is left out has its vertices on the one that stands in.
  static constexpr double facet_thickness = 1e-6;

  View<TurnedGripper> slices{};
  View<ShapePlacement> placements{};  ///< Each summand of the obstacles has one.
  Vec3 axis{};
  double half_angle = 0;
  Rotation half_turn{};
  View<double> radii{};  ///< For each summand, the most distance of a point of it from the axis.
  double spare = 0;      ///< Outer planes lie this much farther out.
  double most_pad = 0;   ///< This is `SliceShape::most_pad`.
  /// No plane rises by more, together with all its margins.
  double most_rise = 0;
  /// Whether outer planes follow the gripper's pieces. Else they follow their boxes, which is
  /// quicker and does for loose cells.
  bool is_tight = true;

  /// The scale of a shape's 16-bit planes. One whose offset is too large for them is out of the
  /// bounds at all local angles, and stays so when it is cut off.
  CLEARWAY_HD double units_per_metre(const ShapePlacement& placement) const {
    return SlicePlaneBlock::reach / (placement.reach + most_rise);
  }

  /// `number` is the summand's, and `normal` a unit vector or zero.
  CLEARWAY_HD PlaneRises outer_rises(const Operand& gripper, Index number, Vec3 normal) const {
    const double lever = radii[number] * norm_across(normal, axis);
    if (lever == 0) return {};
    const double middle = is_tight ? gripper.outer_height(normal) : 0;
    const auto rise_to = [&](Vec3 turned) {
      return sag_of(lever) + (is_tight ? gripper.outer_height(turned) - middle
                                       : most_along(gripper, turned - normal, lever));
    };
    return {rise_to(half_turn(normal)), rise_to(half_turn.undo(normal))};
  }

  /// The same for the inner bound. The inner bound of a shell rests on all its points, so it
  /// follows the shell's box.
  CLEARWAY_HD PlaneRises inner_rises(const Operand& gripper, Index number, Vec3 normal) const {
    const double lever = (radii[number] + gripper.summand.growth) * norm_across(normal, axis);
    if (lever == 0) return {};
    const Vec3 to_first = half_turn(normal) - normal;
    const Vec3 to_last = half_turn.undo(normal) - normal;
    if (!gripper.summand.has_inner_bound) {
      return {-most_along(gripper, -to_first, lever) - sag_of(lever),
              -most_along(gripper, -to_last, lever) - sag_of(lever)};
    }
    const double top = gripper.inner_height(normal);
    const double bottom = top - facet_thickness * largest(gripper.summand.box.size());
    PlaneRises least{infinity, infinity};
    for (const Vec3& vertex : slice(gripper.frontier.vertices, gripper.summand.vertices)) {
      if (dot(vertex, normal) < bottom) continue;
      least = {lesser(least[0], dot(vertex, to_first)), lesser(least[1], dot(vertex, to_last))};
    }
    return {least[0] - sag_of(lever), least[1] - sag_of(lever)};
  }

  /// The second derivative of a point's height is at most its lever. With this added at the ends, a
  /// support function is convex in the angle, and with it taken off an inner bound's offset is
  /// concave. So their chords are bounds.
  CLEARWAY_HD double sag_of(double lever) const { return lever * half_angle * half_angle / 2; }

  /// The most that a point of the summand's box rises when a normal changes by so much.
  CLEARWAY_HD double most_along(const Operand& gripper, Vec3 change, double lever) const {
    const Vec3 own = gripper.turn->undo(change);
    return lesser(dot(support_point(gripper.summand.box_in(gripper.body), own), own),
                  lever * half_angle);
  }
};

}  // namespace clearway::detail
