// Lets a gripper that may turn use the complete planner for translation, which finds passages that
// trees miss. The path keeps one orientation, and turns near its ends. Those of the ends come
// first, and then the ones that are square to the scene's, as passages mostly are.
#pragma once

#include <random>

#include "clearway/scene_edit.hpp"
#include "planners/search/complete_search.hpp"
#include "planners/search/free_space.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

/// The angles within the stops that are quarter turns from 0.
inline Vector<Vec4> square_poses(const TurningSpace& space, const Vec4& start) {
  Vector<Vec4> poses;
  for (const int quarters : {0, 1, -1, 2}) {
    const auto [least, most] = space.stops();
    const double angle =
        alike_within(least, most, nearest_alike(quarters * full_turn / 4, start.angle));
    if (angle >= least && angle <= most) poses.push_back({start.position, angle});
  }
  return poses;
}

/// The rotations of a cube, from the scene's orientation, as far as they keep the limit on the
/// tilt.
inline Vector<GripperPose> square_poses(const TurningSpace& space, const GripperPose& start) {
  const auto quarters = [](int count, int axis) {
    return Eigen::Quaterniond(
        Eigen::AngleAxisd(count * full_turn / 4, Eigen::Vector3d::Unit(axis)));
  };
  Vector<GripperPose> poses;
  for (const Eigen::Quaterniond& face : {quarters(0, 0), quarters(1, 0), quarters(2, 0),
                                         quarters(3, 0), quarters(1, 1), quarters(3, 1)}) {
    for (int twist = 0; twist < 4; ++twist) {
      const PackedQuaternion own =
          quarters(twist, 2) * face * Eigen::Quaterniond(space.orientation());
      if (space.tilt() == nullptr || space.tilt()->holds(own))
        poses.push_back({start.position, own});
    }
  }
  return poses;
}

template <class Pose>
class TranslationGuide {
 public:
  /// The arguments outlive it.
  TranslationGuide(const PoseSpace<Pose>& space, const Pose& start, View<Pose> goals,
                   const SearchLimits& limits)
      : space_(space), start_(start), goals_(goals), limits_(limits), guides_{{start}} {
    if (angle_between(start, goals[0]) > same_angle) guides_.push_back({goals[0]});
  }

  /// A free path from the start to a goal, or an empty one. Among heavy geometry it is slow, and
  /// waits until the trees have had about as long.
  Vector<Pose> search(const Rounds& rounds) {
    if (rounds.of(1) < (space_.is_heavy() ? 5U : 1U)) return {};
    if (rounds.of(1) >= 3) add_orientation();
    for (Guide& guide : guides_) {
      if (Vector<Pose> path = search_with(guide, rounds); !path.empty()) return path;
    }
    return {};
  }

  /// A path by the wave alone, where an end has the scene's orientation. Else it is empty.
  Vector<Pose> search_briefly() {
    const Rounds brief(Patience::brief());
    for (Guide& guide : guides_) {
      if (Vector<Pose> path = search_with(guide, brief); !path.empty()) return path;
    }
    return {};
  }

 private:
  static constexpr double same_angle = 1e-13;

  struct Guide {
    Pose like;  ///< The gripper translates at its orientation.
    bool is_done = false;
    std::optional<ConfigurationSpace> space{};
    /// Each of these leads from a pose at that orientation to an end.
    Vector<Pose> to_start{};
    Vector<Vector<Pose>> to_goals{};
  };

  void add_orientation() {
    Vector<Pose> untried = square_poses(space_.whole(), start_);
    std::erase_if(untried, [&](const Pose& pose) {
      return std::ranges::any_of(
          guides_, [&](const Guide& guide) { return angle_between(guide.like, pose) < 1e-3; });
    });
    const auto turn_to = [&](const Pose& pose) { return angle_between(start_, pose); };
    if (!untried.empty()) guides_.push_back({*std::ranges::min_element(untried, {}, turn_to)});
  }

  Vector<Pose> search_with(Guide& guide, const Rounds& rounds) {
    constexpr Index steps_per_round = 400;
    if (guide.is_done || (!guide.space && !prepare(guide, rounds))) return {};
    // With a margin, the space that turns calls the path free too. Without one, it is still proved.
    for (const double margin : {space_.whole().whole().tolerance(), 0.0}) {
      const PlanningSpace positions = PlanningSpace(guide.space.value()).with_margin(margin);
      const Vec3 from = position_of(guide.to_start[0]);
      Vector<Vec3> goals;
      for (const Vector<Pose>& turn : guide.to_goals) {
        if (positions.is_free(position_of(turn[0]))) goals.push_back(position_of(turn[0]));
      }
      if (goals.empty() || !positions.is_free(from)) continue;
      const FreeSpace free_space(positions, from, goals);
      if (rounds.is_brief()) {
        const Path path = detail::search_briefly(free_space, from, goals, limits_.stop);
        return path.empty() ? Vector<Pose>() : path_along(guide, path);
      }
      Index steps = rounds.of(steps_per_round);
      const StopTest is_spent = [&] { return steps == 0 || --steps == 0 || limits_.stop(); };
      const SearchResult found =
          search_completely(free_space, from, goals, limits_.memory_limit, is_spent);
      if (found.outcome == SearchOutcome::found) return path_along(guide, found.path);
      if (found.outcome == SearchOutcome::stopped) return {};
    }
    guide.is_done = true;
    guide.space.reset();
    return {};
  }

  /// Another orientation than the scene's takes a build, which waits for one more round.
  bool prepare(Guide& guide, const Rounds& rounds) {
    constexpr std::size_t most_searched = 4;
    const Index samples = rounds.of(100);
    const ConfigurationSpace& whole = space_.whole().whole();
    const PackedQuaternion orientation = orientation_of(space_.whole(), guide.like);
    const bool needs_build = orientation.angularDistance(space_.whole().orientation()) > same_angle;
    if (needs_build && rounds.of(1) <= 1) return false;
    if (guide.to_start.empty()) guide.to_start = turn_into(start_, guide.like, samples);
    for (std::size_t i = 0; i < goals_.size() && !guide.to_start.empty(); ++i) {
      Vector<Pose> turn = turn_into(goals_[i], guide.like, i < most_searched ? samples : 0);
      if (!turn.empty()) guide.to_goals.push_back(std::move(turn));
    }
    if (guide.to_goals.empty()) return false;
    guide.space = !needs_build ? whole : unless_stopped(limits_.stop, [&] {
      return whole.edited(SceneEdit().set_turn({}).set_orientation(orientation));
    });
    return guide.space.has_value();
  }

  /// From the orientation of `like` to `end`, by a turn on the spot there or at a place in view.
  Vector<Pose> turn_into(const Pose& end, const Pose& like, Index samples) {
    if (angle_between(like, end) <= same_angle) return {end};
    const Pose turned = moved_to(like, position_of(end));
    if (space_.is_free(turned, end)) return {turned, end};
    const Aabb& bounds = space_.whole().bounds();
    const auto uniform = [&] { return static_cast<double>(random_()) / std::minstd_rand::max(); };
    for (Index count = 1; count <= samples && (count % 64 != 0 || !limits_.stop()); ++count) {
      const double length = space_.whole().radius() * std::exp2(4 * uniform() - 1);
      Vec3 place = position_of(end);
      for (const Vec3& axis : world_frame()) {
        if (uniform() < 0.5) place = place + axis * (length * (2 * uniform() - 1));
      }
      place = lower(upper(place, bounds.min), bounds.max);
      Vector<Pose> turn{moved_to(like, place), moved_to(end, place), end};
      if (space_.is_free(turn[1], end) && space_.is_free(turn[0], turn[1])) return turn;
    }
    return {};
  }

  static Vector<Pose> path_along(const Guide& guide, const Path& positions) {
    Vector<Pose> path(guide.to_start.rbegin(), guide.to_start.rend());
    for (std::size_t i = 1; i + 1 < positions.size(); ++i)
      path.push_back(moved_to(guide.like, positions[i]));
    append(path, *std::ranges::find(guide.to_goals, positions.back(),
                                    [](const Vector<Pose>& turn) { return position_of(turn[0]); }));
    return path;
  }

  const PoseSpace<Pose>& space_;
  const Pose& start_;
  View<Pose> goals_;
  const SearchLimits& limits_;
  Vector<Guide> guides_;
  std::minstd_rand random_;  // NOLINT(bugprone-random-generator-seed): the search must repeat.
};

/// Trees may go the long way round where the short one is narrow. So a taut path that is a wide
/// detour is held against that of translation, which `pull` makes taut.
template <class Pose, class Pull>
Vector<Pose> without_detour(const PoseSpace<Pose>& space, Vector<Pose> path,
                            const SearchLimits& limits, const Pull& pull) {
  const double length = space.length_of(path);
  if (length < 2 * space.gap(path.front(), path.back())) return path;
  Vector<Pose> other =
      TranslationGuide<Pose>(space, path.front(), {&path.back(), 1}, limits).search_briefly();
  if (other.empty() || space.length_of(other) > 0.9 * length) return path;
  return pull(other);
}

}  // namespace clearway::detail
