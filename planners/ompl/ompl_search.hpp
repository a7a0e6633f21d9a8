#pragma once

#include <string_view>
#include <vector>

#include "clearway/configuration_space.hpp"
#include "planners/robot/joint_search.hpp"
#include "planners/search/path.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

inline constexpr const char* free_turning_planner_name = "RRTConnect";

std::vector<std::string> ompl_planner_names();
bool ompl_planner_turns(std::string_view planner);

/// Runs the named planner between two free positions, then OMPL's simplifier. Only a path that
/// reaches the goal exactly counts as found.
SearchResult search_with_ompl(const ConfigurationSpace& space, Vec3 start, Vec3 goal,
                              std::string_view planner, std::uint32_t seed, const StopTest& stop);

/// With `any_turns`, it may end at the goal's angle plus full turns.
SearchResultOf<Vec4> search_with_ompl(const PoseSpace<Vec4>& space, const Vec4& start,
                                      const Vec4& goal, bool any_turns, std::string_view planner,
                                      std::uint32_t seed, const StopTest& stop);
SearchResultOf<GripperPose> search_with_ompl(const PoseSpace<GripperPose>& space,
                                             const GripperPose& start, const GripperPose& goal,
                                             std::string_view planner, std::uint32_t seed,
                                             const StopTest& stop);

/// It may end at the goal plus full turns of the joints that have a period.
JointSearchResult search_with_ompl(const JointCoordinates& space, const Joints& start,
                                   const Joints& goal, const Joints& periods,
                                   std::string_view planner, std::uint32_t seed,
                                   const StopTest& stop);

}  // namespace clearway::detail
