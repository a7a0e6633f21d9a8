#pragma once

#include "cspace/query/space_view.hpp"
#include "minkowski/facets.hpp"

namespace clearway::detail {

/// The gripper at a slice's middle angle.
struct TurnedGripper {
  Rotation middle;
  FrontierView frontier;
};

/// How the gripper turns within each of some slices.
struct SliceSway {
  View<TurnedGripper> slices{};
  Vec3 axis{};
  double half_angle = 0;
  View<double> radii{};  ///< For each summand, the most distance of a point of it from the axis.
  double spare = 0;      ///< Outer planes lie this much farther out.
};

/// What cells are built from. Pair `o * (gripper summands) + g` joins obstacle summand o and
/// gripper summand g. Those of several slices follow each other.
struct BuildInput {
  Layout layout;
  BodyPair bodies;
  FrontierView gripper;
  FrontierView obstacles;
  SliceSway sway{};

  CLEARWAY_HD bool sways() const { return !sway.slices.empty(); }
  CLEARWAY_HD Index pairs_per_slice() const {
    return size_of(gripper.summands) * size_of(obstacles.summands);
  }
  CLEARWAY_HD Index pair_count() const {
    return pairs_per_slice() * greater(size_of(sway.slices), 1U);
  }
  CLEARWAY_HD Operand gripper_of(Index pair) const {
    const Index summand = pair % size_of(gripper.summands);
    if (!sways()) return {bodies.gripper, gripper, gripper.summands[summand]};
    const TurnedGripper& turned = sway.slices[pair / pairs_per_slice()];
    return {bodies.gripper, turned.frontier, turned.frontier.summands[summand], &turned.middle};
  }
  CLEARWAY_HD Operand obstacle_of(Index pair) const {
    const Index own = sways() ? pair % pairs_per_slice() : pair;
    return {bodies.obstacles, obstacles, obstacles.summands[own / size_of(gripper.summands)]};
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
    if (!sways()) return 0;
    return sway.radii[pair % size_of(gripper.summands)] * sway.half_angle *
           norm_across(direction, sway.axis);
  }

  CLEARWAY_HD Aabb box_of(Index pair) const {
    const Aabb box = minkowski_sum(gripper_of(pair).summand.box, obstacle_of(pair).summand.box)
                         .grown(layout.float_margin + sway.spare);
    if (!sways()) return box;
    const Vec3 pad{sway_of(pair, {1, 0, 0}), sway_of(pair, {0, 1, 0}), sway_of(pair, {0, 0, 1})};
    return {box.min - pad, box.max + pad};
  }
};

}  // namespace clearway::detail
