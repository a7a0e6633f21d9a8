#pragma once

#include <string_view>
#include <vector>

#include "clearway/configuration_space.hpp"
#include "planners/robot/joint_search.hpp"
#include "planners/search/path.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

std::vector<std::string> ompl_planner_names();
bool ompl_planner_turns(std::string_view planner);

/// Runs the named planner from a free position to any of some others, then OMPL's simplifier. Only
/// a path that reaches the goal exactly counts as found.
SearchResult search_with_ompl(const ConfigurationSpace& space, Vec3 start, View<Vec3> goals,
                              std::string_view planner, std::uint32_t seed, const StopTest& stop);

/// Each step of these planners asks `stop` once. This one is also true once patience is spent.
StopTest stop_within(Patience patience, const StopTest& stop);

/// With `any_turns`, it may end at the goal's angle plus full turns.
SearchResultOf<Vec4> search_with_ompl(const PoseSpace<Vec4>& space, const Vec4& start,
                                      View<Vec4> goals, bool any_turns, std::string_view planner,
                                      std::uint32_t seed, const StopTest& stop);
SearchResultOf<GripperPose> search_with_ompl(const PoseSpace<GripperPose>& space,
                                             const GripperPose& start, View<GripperPose> goals,
                                             std::string_view planner, std::uint32_t seed,
                                             const StopTest& stop);

/// It may end at the goal plus full turns of the joints that have a period.
JointSearchResult search_with_ompl(const JointCoordinates& space, const Joints& start,
                                   View<Joints> goals, const Joints& periods,
                                   std::string_view planner, std::uint32_t seed,
                                   const StopTest& stop);

}  // namespace clearway::detail
