#include "planners/plan_legs.hpp"

#include "planners/ompl/ompl_search.hpp"
#include "planners/plan_ends.hpp"
#include "planners/plan_options.hpp"
#include "planners/search/complete_search.hpp"
#include "planners/search/widener.hpp"
#include "planners/turning/free_search.hpp"
#include "planners/turning/pose_room.hpp"
#include "planners/turning/wrist_coordinates.hpp"
#include "planners/turning/wrist_search.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

bool may_add_turns(const TurningSpace& space, bool is_last) {
  return is_last && std::isinf(space.stops().begin) && std::isinf(space.stops().end);
}

SearchResult search_leg(const LegSearch<Vec3>& legs, Vec3 from, View<Vec3> goals, bool /*is_last*/,
                        const SearchLimits& limits) {
  const ConfigurationSpace& whole = legs.space.whole();
  if (legs.planner != complete_planner_name)
    return search_with_ompl(whole, from, goals, legs.planner, legs.options.seed,
                            stop_within(limits.patience, limits.stop));
  const FreeSpace space(PlanningSpace(whole), from, goals);
  if (limits.patience.is_endless())
    return search_completely(space, from, goals, limits.memory_limit, limits.stop);
  Path path = limits.patience.is_brief()
                  ? search_briefly(space, from, goals, limits.stop)
                  : search_quickly(space, from, goals, limits.memory_limit, limits.stop);
  return {path.empty() ? SearchOutcome::stopped : SearchOutcome::found, std::move(path)};
}

SearchResultOf<Vec4> search_leg(const LegSearch<Vec4>& legs, const Vec4& from, View<Vec4> goals,
                                bool is_last, const SearchLimits& limits) {
  const PoseSpace<Vec4> space(legs.space, from, goals);
  const bool any_turns = may_add_turns(legs.space, is_last);
  return legs.planner == complete_planner_name
             ? search_completely(space, from, goals, any_turns, limits)
             : search_with_ompl(space, from, goals, any_turns, legs.planner, legs.options.seed,
                                stop_within(limits.patience, limits.stop));
}

SearchResultOf<GripperPose> search_leg(const LegSearch<GripperPose>& legs, const GripperPose& from,
                                       View<GripperPose> goals, bool /*is_last*/,
                                       const SearchLimits& limits) {
  const PoseSpace<GripperPose> space(legs.space, from, goals);
  return legs.planner == complete_planner_name
             ? search_freely(space, from, goals, limits)
             : search_with_ompl(space, from, goals, legs.planner, legs.options.seed,
                                stop_within(limits.patience, limits.stop));
}

WidePath widen_leg(const LegSearch<Vec3>& legs, const Path& path, double preferred) {
  return widen(legs.space.whole(), path, preferred, legs.stop);
}

WidePathOf<Vec4> widen_leg(const LegSearch<Vec4>& legs, const Vector<Vec4>& path,
                           double preferred) {
  constexpr int detour_samples = 1500;
  const PoseSpace<Vec4> poses(legs.space, path.front(), {&path.back(), 1});
  const auto detour = [&](const PoseSpace<Vec4>& wide, const Vec4& first, const Vec4& last) {
    return search_quickly(wide, first, {&last, 1}, detour_samples, legs.stop);
  };
  const auto thinning = [](const PoseSpace<Vec4>& wide, Vector<Vec4>& own) {
    WristCoordinates(wide).shorten(own,
                                   [](auto shortener, auto& /*points*/) { shortener.thin_out(); });
  };
  return Widener(PoseRoom<Vec4>(poses, detour, thinning), legs.space.whole(), preferred, legs.stop)
      .run(path);
}

WidePathOf<GripperPose> widen_leg(const LegSearch<GripperPose>& legs,
                                  const Vector<GripperPose>& path, double preferred) {
  using Poses = PoseSpace<GripperPose>;
  const Poses poses(legs.space, path.front(), {&path.back(), 1});
  const auto detour = [&](const Poses& wide, const GripperPose& first, const GripperPose& last) {
    return search_freely(wide, first, {&last, 1}, {{3}, legs.options.memory_limit, legs.stop}).path;
  };
  const auto thinning = [](const Poses& wide, Vector<GripperPose>& own) { thin_out(wide, own); };
  return Widener(PoseRoom<GripperPose>(poses, detour, thinning), legs.space.whole(), preferred,
                 legs.stop)
      .run(path);
}

/// With `straight`, each goal has one way, so a contact on each is a proof.
template <class Pose>
Plan blocked_lines(const LegSearch<Pose>& legs, const Pose& from, View<Pose> goals, bool is_last) {
  const ConfigurationSpace& space = legs.space.whole();
  Plan plan{.status = PlanStatus::no_path};
  for (const Pose& goal : goals) {
    const Pose to = legs.alike(goal, from, is_last);
    const Contact contact = space.first_contact(to_public(from), to_public(to));
    add_once(space.obstacle_name(contact), plan.blocking);
    if (!plan.message.empty()) continue;
    const std::string line = "the line from " + point_text(to_eigen(position_of(from))) + " to " +
                             point_text(to_eigen(position_of(to)));
    const Vec3 place = lerp(position_of(from), position_of(to), contact.t);
    plan.message = contact.blocked() ? blocked_plan(space, contact, plan.status, line).message +
                                           " at " + point_text(to_eigen(place))
                                     : line + " tilts by more than max_tilt on the way";
  }
  return plan;
}

}  // namespace

template <class Pose>
std::variant<Vector<Pose>, Plan> LegSearch<Pose>::operator()(const Pose& from, View<Pose> goals,
                                                             bool is_last,
                                                             Patience patience) const {
  if (options.motion.straight) {
    if (Vector<Pose> path = direct(from, goals[0], is_last); !path.empty()) return path;
    return blocked_lines(*this, from, goals, is_last);
  }
  SearchResultOf<Pose> leg =
      search_leg(*this, from, goals, is_last, {patience, options.memory_limit, stop});
  if (leg.outcome == SearchOutcome::found) return std::move(leg.path);
  if (leg.outcome != SearchOutcome::no_path)
    return Plan{.message = unanswered_message(leg.outcome, planner, options)};
  const std::vector<std::string> names = obstacle_names(space.whole(), leg.barrier);
  return Plan{.status = PlanStatus::no_path,
              .blocking = names,
              .message = "the way is sealed by " + comma_list(names)};
}

template <class Pose>
Vector<Pose> LegSearch<Pose>::direct(const Pose& from, const Pose& to, bool is_last) const {
  const Pose end = alike(to, from, is_last);
  const double margin =
      options.motion.straight ? 0 : share::path_margin * space.whole().tolerance();
  bool is_free = false;
  if constexpr (std::is_same_v<Pose, Vec3>) {
    is_free = PlanningSpace(space.whole()).is_free(from, end, margin);
  } else {
    is_free = space.is_free(from, end, margin);
  }
  return is_free ? Vector<Pose>{from, end} : Vector<Pose>{};
}

template <class Pose>
Pose LegSearch<Pose>::alike(const Pose& pose, const Pose& near, bool is_last) const {
  if constexpr (std::is_same_v<Pose, Vec4>) {
    if (may_add_turns(space, is_last) && angle_between(near, pose) > full_turn / 2)
      return {pose.position, nearest_alike(pose.angle, near.angle)};
  }
  return pose;
}

template <class Pose>
double LegSearch<Pose>::seconds_along(View<Pose> path) const {
  TravelTime time;
  for (std::size_t i = 1; i < path.size(); ++i)
    time.add<4>(limits, to_four(to_eigen(position_of(path[i]) - position_of(path[i - 1])),
                                angle_between(path[i - 1], path[i])));
  return time.seconds();
}

template <class Pose>
Plan LegSearch<Pose>::no_goal_in_time() const {
  return {.message = no_goal_message(options)};
}

template <class Pose>
WidePathOf<Pose> LegSearch<Pose>::widened(Vector<Pose> path) const {
  if (!widens()) return {std::move(path), {}};
  return widen_leg(*this, path, options.motion.preferred_clearance);
}

template struct LegSearch<Vec3>;
template struct LegSearch<Vec4>;
template struct LegSearch<GripperPose>;

}  // namespace clearway::detail
