// A pose of the wrist against the cells of its slice, and then against what is in their bands.
#pragma once

#include "collision/turned_sum.hpp"
#include "cspace/query/cell_query.hpp"
#include "cspace/query/turn_view.hpp"

namespace clearway::detail {

using CellList = std::array<const SliceCell*, 64>;

struct CellFinding {
  const SliceCell* last = nullptr;  ///< That was tested.
  bool is_blocked = false;          ///< By the core or a strand of that one, or else by a core box.
  bool may_be_held = false;         ///< Whether containment must be tested.
  /// How many cells have the pose in their bands. If that fills the list, there may be more.
  std::size_t band_count = 0;

  /// It takes no branch on the core, which is a toss-up.
  bool leaves_doubt() const {
    return ((band_count | std::size_t{may_be_held}) & (std::size_t{is_blocked} - 1)) != 0;
  }
};

/// Lists the cells whose boxes `select` returns, until the list is full, and returns their count.
/// Each step first asks for all that the next will read, so that it comes from memory together.
template <class Select>
std::size_t list_among_many(const SliceCells& own, const Select& select, CellList& list) {
  const View<ShortBoxBlock> boxes = own.short_boxes;
  std::size_t count = 0;
  for (Index first = 0; first < own.levels.first_block[1]; first += SliceCells::few) {
    const Index parent = own.levels.first_block[1] + first / block_width;
    const Index parents = lesser(own.levels.first_block[2] - parent, SliceCells::few / block_width);
    const std::uint64_t blocks = select_among_few(boxes.subspan(parent, parents), select);
    for (std::uint64_t rest = blocks; rest != 0; rest &= rest - 1) {
      const Index block = first + std::countr_zero(rest);
      prefetch(boxes[block]);
      for (const Index lane : {0, 5, 10, 15})
        prefetch(own.cells[lesser(block * block_width + lane, size_of(own.cells) - 1)]);
    }
    for (std::uint64_t rest = blocks; rest != 0; rest &= rest - 1) {
      const Index block = first + std::countr_zero(rest);
      for (Index lanes = select(boxes[block]); lanes != 0; lanes &= lanes - 1) {
        list[count++] = &own.cells[block * block_width + std::countr_zero(lanes)];
        if (count == list.size()) return count;
      }
    }
  }
  for (std::size_t i = 0; i < count; ++i) prefetch(own.planes_of(*list[i])[0]);
  return count;
}

/// The pose is within the bounds and the stops, and `Tests` is as in `TurnQuery`. Among few cells,
/// nothing branches on the last one's planes, so the next query can begin while they come from
/// memory.
template <class Tests>
CellFinding probe_slice(const TurnView& view, const Vec4& pose, Want want, CellList& bands) {
  const SliceAngle angle = view.lookup.angle_of(pose.angle);
  const Slices& slices = view.slices;
  const SliceCells& own = slices.cells[angle.slice()];
  const Vec3f point = to_float(pose.position - view.space.layout.centre);
  const std::array steps = slices.steps.of(point);
  const auto select = [&](const ShortBoxBlock& block) {
    return Tests::boxes_holding(block, steps);
  };
  CellFinding finding{.is_blocked = wants_any(want) && select(own.core_boxes) != 0,
                      .may_be_held = !own.holds.empty() && select(own.holds[0]) != 0};
  const auto test = [&](const SliceCell& cell, bool stops_early) {
    Side side = Tests::side_of(own.planes_of(cell), slices.frames[cell.obstacle], point,
                               angle.lean(), stops_early);
    if (slices.strands.serve(cell.gripper) && side == Side::band &&
        Tests::strand_meets(view, pose, cell))
      side = Side::core;
    finding.last = bands[finding.band_count] = &cell;
    finding.band_count += side == Side::band ? 1 : 0;
    finding.is_blocked = side == Side::core;
  };

  if (own.are_few()) {
    static_assert(SliceCells::few <= std::tuple_size_v<CellList>);
    // One branch serves for a pose in no cell's box and for one in a core box.
    for (std::uint64_t rest = select_among_few(own.lowest_of(own.short_boxes), select) &
                              (std::uint64_t{finding.is_blocked} - 1);
         rest != 0; rest &= rest - 1) {
      if (finding.is_blocked) return {finding.last, true};
      test(own.cells[std::countr_zero(rest)], false);
    }
    return finding;
  }
  if (finding.is_blocked) return finding;
  const std::size_t count = list_among_many(own, select, bands);
  for (std::size_t i = 0; i < count && !finding.is_blocked; ++i) test(*bands[i], true);
  if (count == bands.size()) finding.band_count = count;
  return finding;
}

/// Whether a sweep with no step meets a cell, if that is of two leaves and quick to tell.
inline std::optional<bool> quickly_meets(const TurnView& view, const SliceCell& cell,
                                         const Sweep& sweep, const Rotation& turn) {
  const BodyPair& bodies = view.space.bodies;
  const VertexLanes& part = view.slices.gripper[cell.gripper].leaf;
  const SliceSummand& obstacle = view.slices.obstacles[cell.obstacle];
  if (!part.has_piece() || !obstacle.leaf.has_piece()) return std::nullopt;
  const TreeNode& node = bodies.obstacles.nodes[obstacle.node];
  return node.fill == Fill::wholly && sweep.slack >= 2 * whole_fill_error
             ? quickly_meets(bodies.gripper, part, node.box, sweep, turn)
             : quickly_meets(bodies, part, obstacle.leaf, sweep, turn);
}

/// A pose against the trees alone, as a sweep with no step. `Tests` is as in `TurnQuery`.
template <class Tests>
Hit probe_trees(const TurnView& view, const Sweep& sweep, const Rotation& turn, Want want) {
  const Hit hit = Tests::screened_contact(view, sweep, turn, want);
  return hit.blocked() ? hit : containment_hit(view.space.bodies, sweep.from, turn);
}

/// Of a pose that the cells leave in doubt. MPR has its turn at all before the trees have theirs.
/// `margin` adds to the clearance, and `Tests` is as in `TurnQuery`.
template <class Tests>
Hit settle_pose(const TurnView& view, const Vec4& pose, double margin,
                std::span<const SliceCell*> bands, bool may_be_held) {
  const Slices& slices = view.slices;
  const Layout& layout = view.space.layout;
  const BodyPair& bodies = view.space.bodies;
  const Sweep sweep{pose.position - layout.centre, Vec3{}, layout.clearance + margin,
                    contact_slack(layout)};
  const Rotation turn = view.wrist.at(pose.angle);
  if (bands.size() == std::tuple_size_v<CellList>)
    return probe_trees<Tests>(view, sweep, turn, Want::first_contact);
  std::size_t open = 0;
  for (const SliceCell* cell : bands) {
    const std::optional<bool> meets = quickly_meets(view, *cell, sweep, turn);
    if (!meets) bands[open++] = cell;
    if (meets == true) return slices.hit_in(*cell, 0);
  }
  for (const SliceCell* cell : bands.first(open)) {
    if (const Hit hit = Tests::turned_contact(bodies, slices.nodes_of(*cell), sweep, turn);
        hit.blocked())
      return hit;
  }
  return may_be_held ? containment_hit(bodies, sweep.from, turn) : Hit{};
}

}  // namespace clearway::detail
