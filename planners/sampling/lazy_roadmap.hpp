// A lazy roadmap: A* through a few free points, all joined to each other, which tests a segment
// only when it is about to take it.
#pragma once

#include <queue>

#include "planners/sampling/sampler.hpp"

namespace clearway::detail {

/// The start, the goal, and then free points through which a path could be shorter than `length`.
template <class Space, class Point>
Vector<Point> informed_samples(const Space& space, const Point& start, const Point& goal,
                               double length) {
  constexpr std::size_t most_points = 40;
  constexpr int most_draws = 1000;
  Sampler<Space> sampler(space, start, goal);
  sampler.keep_angles_between(start, goal);
  sampler.keep_within(length);
  Vector<Point> points{start, goal};
  for (int draw = 0; draw < most_draws && points.size() < most_points; ++draw) {
    const Point point = sampler.draw();
    if ((point - start).norm() + (goal - point).norm() < length && space.is_free(point))
      points.push_back(point);
  }
  return points;
}

/// Replaces a path by a shorter one, which may pass obstacles on another side, if a brief search
/// finds one. The same path gets the same answer.
template <class Space>
void search_shorter_path(const Space& space, PathIn<Space>& path) {
  const double limit = 0.999 * length_along(path);
  PathIn<Space> points = informed_samples(space, path.front(), path.back(), limit);
  points.insert(points.end(), path.begin() + 1, path.end() - 1);

  struct Step {
    double estimate;
    Index from;
    Index to;

    bool operator<(const Step& other) const { return estimate > other.estimate; }
  };
  Vector<double> to_goal;
  for (const auto& point : points) to_goal.push_back((points[1] - point).norm());
  Vector<Index> parents(points.size(), no_index);
  std::priority_queue<Step, Vector<Step>> pending;
  for (pending.push({to_goal[0], 0, 0}); !pending.empty() && parents[1] == no_index;) {
    const auto [estimate, from, to] = pending.top();
    pending.pop();
    if (parents[to] != no_index || (to != 0 && !space.is_free(points[from], points[to]))) continue;
    parents[to] = from;
    for (Index next = 1; next < points.size(); ++next) {
      if (parents[next] != no_index) continue;
      const double onward =
          estimate - to_goal[to] + (points[next] - points[to]).norm() + to_goal[next];
      if (onward < limit) pending.push({onward, to, next});
    }
  }
  if (parents[1] == no_index) return;
  path.assign(1, points[1]);
  for (Index point = 1; point != 0; point = parents[point]) path.push_back(points[parents[point]]);
  std::ranges::reverse(path);
}

}  // namespace clearway::detail
