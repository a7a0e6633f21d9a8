// The default planner for a robot: the straight motion, then trees, and with up to four joints the
// complete search by boxes in alternation with them.
#pragma once

#include "planners/robot/joint_coordinates.hpp"
#include "planners/search/path.hpp"

namespace clearway::detail {

struct JointSearchResult {
  SearchOutcome outcome = SearchOutcome::stopped;
  Vector<Joints> path{};
  Vector<RobotContact> barrier{};  ///< These pairs prove `no_path`.
};

/// A taut path from the trees alone, in up to so many samples. Empty if they find none.
Vector<Joints> search_quickly(const JointCoordinates& space, const Joints& start,
                              const Joints& goal, Index samples, std::uint32_t seed,
                              const StopTest& stop);

/// A taut path from a free state to any of some others, a proof that there is none, or why neither
/// was reached. `periods` are the space's, and it may then end at a goal plus full turns, or they
/// are zero.
JointSearchResult search_completely(const JointCoordinates& space, const Joints& start,
                                    View<Joints> goals, const Joints& periods, std::uint32_t seed,
                                    const SearchLimits& limits);

}  // namespace clearway::detail
