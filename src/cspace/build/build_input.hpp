#pragma once

#include "cspace/build/slicing.hpp"
#include "cspace/query/space_view.hpp"

namespace clearway::detail {

/// What cells are built from. Pair `o * (gripper summands) + g` joins obstacle summand o and
/// gripper summand g. Those of several slices follow each other.
struct BuildInput {
  Layout layout;
  BodyPair bodies;
  FrontierView gripper;
  FrontierView obstacles;
  Slicing slicing{};

  CLEARWAY_HD bool is_sliced() const { return !slicing.slices.empty(); }
  CLEARWAY_HD Index pairs_per_slice() const {
    return size_of(gripper.summands) * size_of(obstacles.summands);
  }
  CLEARWAY_HD Index pair_count() const {
    return pairs_per_slice() * greater(size_of(slicing.slices), 1U);
  }
  CLEARWAY_HD Index gripper_number(Index pair) const { return pair % size_of(gripper.summands); }
  CLEARWAY_HD Index obstacle_number(Index pair) const {
    return (is_sliced() ? pair % pairs_per_slice() : pair) / size_of(gripper.summands);
  }
  CLEARWAY_HD Operand gripper_of(Index pair) const {
    const Index summand = gripper_number(pair);
    if (!is_sliced()) return {bodies.moving, gripper.hulls, gripper, gripper.summands[summand]};
    const TurnedGripper& turned = slicing.slices[pair / pairs_per_slice()];
    return {bodies.moving, gripper.hulls, turned.frontier, turned.frontier.summands[summand],
            &turned.middle};
  }
  CLEARWAY_HD Operand obstacle_of(Index pair) const {
    return {bodies.fixed, obstacles.hulls, obstacles, obstacles.summands[obstacle_number(pair)]};
  }
  /// An image has a single cell, with the whole gripper and no facets. Its pair with the gripper's
  /// first summand stands for that.
  CLEARWAY_HD bool is_of_image(Index pair) const {
    return obstacles.summands[obstacle_number(pair)].is_image;
  }
  CLEARWAY_HD NodePair nodes_of(Index pair) const {
    return {is_of_image(pair) ? 0 : gripper_of(pair).summand.node, obstacle_of(pair).summand.node};
  }
  /// The operand with fewer faces first: its larger ones most often prove a query free.
  CLEARWAY_HD std::array<Operand, 2> operands_of(Index pair) const {
    const Operand g = gripper_of(pair);
    const Operand o = obstacle_of(pair);
    const bool gripper_first = g.summand.faces.count < o.summand.faces.count;
    return {gripper_first ? g : o, gripper_first ? o : g};
  }
  /// A cell of a slice has an inner bound if both its summands allow one. A shell's inner bound
  /// rests on the faces of the convex piece that it meets, which must not turn.
  CLEARWAY_HD static bool allows_inner_bound_in_slice(const Summand& summand) {
    return summand.has_inner_bound || (summand.is_reflected && summand.is_connected);
  }
  CLEARWAY_HD bool has_inner_bound(Index pair) const {
    const Summand& own = gripper_of(pair).summand;
    const Summand& obstacle = obstacle_of(pair).summand;
    if (obstacle.is_image) return false;
    return is_sliced() ? allows_inner_bound_in_slice(own) && allows_inner_bound_in_slice(obstacle)
                       : sum_has_inner_bound(own, obstacle);
  }

  CLEARWAY_HD Aabb box_of(Index pair) const {
    const Aabb own =
        is_of_image(pair)
            ? reflected(extent(bodies.moving.nodes[0].box, world_frame())).grown(layout.clearance)
            : gripper_of(pair).summand.box;
    return minkowski_sum(own, obstacle_of(pair).summand.box)
        .grown(layout.float_margin + slicing.spare);
  }
};

}  // namespace clearway::detail
