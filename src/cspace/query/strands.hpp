// A quick proof of contact for a thin-walled gripper, whose cells have no core at an obstacle's
// edge.
//
// A strand is a way along the gripper's surface that keeps near a straight line. If the line passes
// through a convex piece with that much to spare, so does the way. The test is a plain loop over
// the lanes, which a compiler turns into vector instructions.
#pragma once

#include "collision/node_sum.hpp"
#include "collision/proxy.hpp"
#include "math/plane.hpp"

namespace clearway::detail {

/// They are not reflected. Each leads from `from` to `from + step`, within `stray` of that line.
struct alignas(64) StrandBlock {
  PointLanes from;
  PointLanes step;
  Lanes stray;  ///< It also covers the rounding in float.
};

/// A polytope inside a convex obstacle: the slab between its broad faces, within its other faces.
struct StrandTarget {
  Vec3 normal{};
  Interval slab{infinity, -infinity};
  Range sides{};
};

struct Strands {
  /// Whether this summand of the gripper has any.
  bool serve(Index gripper) const { return !blocks.empty() && of_summand[gripper].count > 0; }

  /// Whether one of those surely meets the obstacle's summand, in local coordinates.
  bool meet(Index gripper, Index obstacle, Vec3 position, const Rotation& turn) const {
    if (targets[obstacle].sides.count == 0) return false;
    for (const StrandBlock& block : slice<StrandBlock>(blocks, of_summand[gripper])) {
      if (any_meets(block, targets[obstacle], position, turn)) return true;
    }
    return false;
  }

  std::size_t bytes() const {
    return blocks.size() * sizeof(StrandBlock) + of_summand.size() * sizeof(Range) +
           targets.size() * sizeof(StrandTarget) + sides.size() * sizeof(Plane);
  }

  Vector<StrandBlock> blocks{};
  Vector<Range> of_summand{};      ///< The blocks of each of the gripper's summands.
  Vector<StrandTarget> targets{};  ///< For each of the obstacles'. One without a core has no sides.
  Vector<Plane> sides{};

 private:
  static float along(Vec3f normal, const PointLanes& lanes, std::size_t i) {
    return normal.x * lanes[0][i] + normal.y * lanes[1][i] + normal.z * lanes[2][i];
  }

  /// A stretch of a way that stays within the sides, and has a point below the slab's top and one
  /// above its bottom, has a point in the polytope. That holds for a flat one too.
  bool any_meets(const StrandBlock& block, const StrandTarget& target, Vec3 position,
                 const Rotation& turn) const {
    Lanes begin{};
    Lanes end;
    end.fill(1);
    for (const Plane& side : slice<Plane>(sides, target.sides)) {
      const Vec3f normal = to_float(turn.undo(side.normal));
      const auto room = static_cast<float>(side.depth(position));
      CLEARWAY_AS_VECTORS
      for (std::size_t i = 0; i < block_width; ++i) {
        const float slope = away_from_zero(along(normal, block.step, i));
        const float t = (room - block.stray[i] - along(normal, block.from, i)) / slope;
        const float entry = std::copysign(far_away, -slope);
        begin[i] = greater(begin[i], lesser(t, entry));
        end[i] = lesser(end[i], greater(t, entry));
      }
    }
    const Vec3f normal = to_float(turn.undo(target.normal));
    const auto bottom = static_cast<float>(target.slab.begin - dot(target.normal, position));
    const auto top = static_cast<float>(target.slab.end - dot(target.normal, position));
    Index count = 0;
    CLEARWAY_AS_VECTORS
    for (std::size_t i = 0; i < block_width; ++i) {
      const float start = along(normal, block.from, i);
      const float slope = along(normal, block.step, i);
      const float first = start + slope * begin[i];
      const float last = start + slope * end[i];
      const float depth = lesser(top - lesser(first, last), greater(first, last) - bottom);
      count += lesser(depth - block.stray[i], end[i] - begin[i]) >= 0;
    }
    return count > 0;
  }
};

}  // namespace clearway::detail
