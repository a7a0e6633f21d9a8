#pragma once

#include "cspace/query/space_view.hpp"
#include "minkowski/facets.hpp"

namespace clearway::detail {

/// How the gripper turns within a slice. Its frontier is given at the middle angle.
struct SliceSway {
  Rotation middle;
  Vec3 axis;
  double half_angle;
  View<double> radii;  ///< For each summand, the most distance of a point of it from the axis.
  double spare;        ///< Outer planes lie this much farther out.
};

/// What cells are built from. Pair `o * (gripper summands) + g` joins obstacle summand o and
/// gripper summand g.
struct BuildInput {
  Layout layout;
  BodyPair bodies;
  FrontierView gripper;
  FrontierView obstacles;
  const SliceSway* sway = nullptr;

  CLEARWAY_HD Index pair_count() const {
    return size_of(gripper.summands) * size_of(obstacles.summands);
  }
  CLEARWAY_HD Operand gripper_of(Index pair) const {
    return {bodies.gripper, gripper, gripper.summands[pair % size_of(gripper.summands)],
            sway != nullptr ? &sway->middle : nullptr};
  }
  CLEARWAY_HD Operand obstacle_of(Index pair) const {
    return {bodies.obstacles, obstacles, obstacles.summands[pair / size_of(gripper.summands)]};
  }
  CLEARWAY_HD NodePair nodes_of(Index pair) const {
    return {gripper_of(pair).summand.node, obstacle_of(pair).summand.node};
  }
  /// The operand with fewer faces first: its larger ones most often prove a query free.
  CLEARWAY_HD std::array<Operand, 2> operands_of(Index pair) const {
    const Operand g = gripper_of(pair);
    const Operand o = obstacle_of(pair);
    const bool gripper_first = g.summand.faces.count < o.summand.faces.count;
    return {gripper_first ? g : o, gripper_first ? o : g};
  }
  /// How far the gripper's summand may move along a unit vector, within the slice.
  CLEARWAY_HD double sway_of(Index pair, Vec3 direction) const {
    if (sway == nullptr) return 0;
    return sway->radii[pair % size_of(gripper.summands)] * sway->half_angle *
           norm_across(direction, sway->axis);
  }
  CLEARWAY_HD double spare() const { return sway != nullptr ? sway->spare : 0; }

  CLEARWAY_HD Aabb box_of(Index pair) const {
    const Aabb box = minkowski_sum(gripper_of(pair).summand.box, obstacle_of(pair).summand.box)
                         .grown(layout.float_margin + spare());
    if (sway == nullptr) return box;
    const Vec3 pad{sway_of(pair, {1, 0, 0}), sway_of(pair, {0, 1, 0}), sway_of(pair, {0, 0, 1})};
    return {box.min - pad, box.max + pad};
  }
};

}  // namespace clearway::detail
