#pragma once

#include "cspace/planning/planning_space.hpp"

namespace clearway::detail {

using Path = Vector<Vec3>;

template <class Point>
double length_of(const Vector<Point>& path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += norm(path[i] - path[i - 1]);
  return length;
}

/// The positions closer than `radius` to `centre`, which itself may be blocked or out of bounds.
struct GoalBall {
  Vec3 centre;
  double radius;
};

/// A path may begin at any of the starts, and end at any of the goals or in any of the balls.
struct SearchEnds {
  Vector<Vec3> starts{};  ///< Free positions.
  Vector<Vec3> goals{};   ///< Free positions.
  Vector<GoalBall> balls{};

  bool has_goal() const { return !goals.empty() || !balls.empty(); }
};

enum class SearchOutcome { found, no_path, stopped, out_of_memory, too_narrow };

template <class Point>
struct SearchResultOf {
  SearchOutcome outcome = SearchOutcome::stopped;
  Vector<Point> path{};
  Vector<Index> barrier{};  ///< The obstacles that prove `no_path`.
};

using SearchResult = SearchResultOf<Vec3>;

}  // namespace clearway::detail
