#include "planners/plan_legs.hpp"

#include "planners/ompl/ompl_search.hpp"
#include "planners/plan_options.hpp"
#include "planners/search/complete_search.hpp"
#include "planners/search/widener.hpp"
#include "planners/turning/pose_room.hpp"
#include "planners/turning/wrist_coordinates.hpp"
#include "planners/turning/wrist_search.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// They bound the search for a wide way round a passage.
constexpr int detour_samples = 1500;
constexpr int detour_iterations = 3000;

template <class Point>
Plan failed_search(const ConfigurationSpace& space, const SearchResultOf<Point>& search,
                   const std::string& planner, const PlanOptions& options) {
  if (search.outcome == SearchOutcome::no_path) {
    const std::vector<std::string> names = obstacle_names(space, search.barrier);
    return {.status = PlanStatus::no_path,
            .blocking = names,
            .message = "the way is sealed by " + comma_list(names)};
  }
  return {.message = unanswered_message(search.outcome, planner, options)};
}

template <class Point, class Widen>
std::variant<WidePathOf<Point>, Plan> leg_of(const LegSearch& search, SearchResultOf<Point> leg,
                                             const Widen& widen) {
  if (leg.outcome != SearchOutcome::found)
    return failed_search(search.space, leg, search.planner, search.options);
  CLEARWAY_ASSERT(!leg.path.empty());
  if (search.widens()) return widen(leg.path, search.options.motion.preferred_clearance);
  return WidePathOf<Point>{std::move(leg.path), {}};
}

void drop_corners(const PoseSpace<GripperPose>& space, Vector<GripperPose>& path) {
  take_shortcuts(
      path, [&](std::size_t from, std::size_t to) { return space.is_free(path[from], path[to]); });
}

}  // namespace

std::variant<WidePathOf<Vec3>, Plan> LegSearch::operator()(Vec3 from, Vec3 to,
                                                           bool /*is_last*/) const {
  return leg_of(
      *this,
      planner == complete_planner_name
          ? search_completely(FreeSpace(PlanningSpace(space), from, to), from, to,
                              options.memory_limit, stop)
          : search_with_ompl(space, from, to, planner, options.seed, stop),
      [&](const Path& path, double preferred) { return widen(space, path, preferred, stop); });
}

std::variant<WidePathOf<Vec4>, Plan> LegSearch::operator()(const Vec4& from, const Vec4& to,
                                                           bool is_last) const {
  const PoseSpace<Vec4> poses(TurningSpace(space), from, to);
  const bool any_turns = is_last && std::isinf(space.turn().min) && std::isinf(space.turn().max);
  const auto detour = [&](const PoseSpace<Vec4>& wide, const Vec4& first, const Vec4& last) {
    return search_quickly(wide, first, last, detour_samples, stop);
  };
  const auto thinning = [](const PoseSpace<Vec4>& wide, Vector<Vec4>& path) {
    WristCoordinates(wide).shorten(path,
                                   [](auto shortener, auto& /*points*/) { shortener.thin_out(); });
  };
  return leg_of(
      *this,
      planner == complete_planner_name
          ? search_completely(poses, from, to, any_turns, options.memory_limit, stop)
          : search_with_ompl(poses, from, to, any_turns, planner, options.seed, stop),
      [&](const Vector<Vec4>& path, double preferred) {
        return Widener(PoseRoom<Vec4>(poses, detour, thinning), space, preferred, stop).run(path);
      });
}

std::variant<WidePathOf<GripperPose>, Plan> LegSearch::operator()(const GripperPose& from,
                                                                  const GripperPose& to,
                                                                  bool /*is_last*/) const {
  const PoseSpace<GripperPose> poses(TurningSpace(space), from, to);
  const auto detour = [&](const PoseSpace<GripperPose>& wide, const GripperPose& first,
                          const GripperPose& last) {
    int iterations = 0;
    const StopTest is_spent = [&] { return ++iterations > detour_iterations || stop(); };
    return search_with_ompl(wide, first, last, free_turning_planner_name, options.seed, is_spent)
        .path;
  };
  return leg_of(*this, search_with_ompl(poses, from, to, planner, options.seed, stop),
                [&](const Vector<GripperPose>& path, double preferred) {
                  return Widener(PoseRoom<GripperPose>(poses, detour, drop_corners), space,
                                 preferred, stop)
                      .run(path);
                });
}

}  // namespace clearway::detail
