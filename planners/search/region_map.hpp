// What is known of each region, and how a region is refined where a path fails in it.
#pragma once

#include "cspace/planning/obstructions.hpp"
#include "planners/search/free_space.hpp"
#include "planners/search/path.hpp"
#include "planners/search/regions.hpp"

namespace clearway::detail {

/// A position and its region, as of one of that region's cuts.
struct Place {
  Vec3 position;
  Index region;
  Index cut;
};

/// Regions are relative to the centre of the bounds. Positions in this interface are in the world.
class RegionMap {
 public:
  // In place of the obstacle that blocks all of a region.
  static constexpr Index open = no_index;
  static constexpr Index too_small = no_index - 1;  ///< Neither passable nor proved blocked.

  /// Where paths pass through a portal.
  struct Gate {
    Vec3 position;
    double penalty;  ///< In metres. 0 if the position is free.
  };

  explicit RegionMap(const FreeSpace& space);

  const Regions& regions() const { return regions_; }
  Index blocker(Index region) const { return blockers_[region]; }
  const Gate& gate(Index portal) const { return gates_[portal]; }
  std::size_t bytes() const {
    return regions_.bytes() + gates_.capacity() * sizeof(Gate) + cuts_.capacity() * sizeof(Cut);
  }

  /// The region holds the position.
  Place place(Index region, Vec3 position) const { return {position, region, last_cuts_[region]}; }
  /// Follows the cuts that its region has had since.
  Place relocate(Place place) const;

  /// The region's position nearest to the ball's centre, if the two meet.
  std::optional<Vec3> nearest_in(Index region, const GoalBall& ball) const;

  /// Empty if the segment meets no surface.
  std::optional<Obstruction> obstruction_of(Vec3 from, Vec3 to) {
    return finder_.obstruction_of(from, to, space_.margin());
  }

  /// Splits or closes the region that holds the obstruction, working toward a blocked region there.
  void refine(Index region, const Obstruction& obstruction);

 private:
  /// The cuts of one region form a chain, which begins with one that cuts nothing.
  struct Cut {
    Plane keep{};
    Index rest = no_index;  ///< The new region, whose chain begins at the cut after this one.
    Index next = no_index;
  };

  Index split(Index region, const Plane& keep);
  Gate gate_of(const Regions::Portal& portal) const;

  const FreeSpace& space_;
  ObstructionFinder finder_{space_.whole()};
  double tolerance_;
  double diagonal_;  ///< It spans the whole space.
  Vec3 origin_;
  Vec3 spread_;  ///< 0 along an axis on which the bounds are flat, and else 1.
  Regions regions_;
  Vector<Index> blockers_{open};
  Vector<std::uint8_t> tangent_cuts_{0};  ///< By region: how many since it was last halved.
  Vector<Gate> gates_;
  Vector<Index> changed_;
  Vector<Cut> cuts_{Cut{}};
  Vector<Index> last_cuts_{0};  ///< It has one entry for each region.
};

}  // namespace clearway::detail
