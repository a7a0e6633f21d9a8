// A* through a few free poses, all joined to each other, which tests a motion only when it is about
// to take it. They are the given path's corners, and others that lie where a path could be shorter.
#include "planners/turning/shorter_way.hpp"

#include <algorithm>
#include <queue>

#include "planners/turning/pose_sampler.hpp"

namespace clearway::detail {
namespace {

/// The start, the goal, and then the others.
Vector<Vec4> poses_within(const PoseSpace<Vec4>& space, const Vec4& start, const Vec4& goal,
                          double length) {
  constexpr std::size_t most_poses = 40;
  constexpr int most_draws = 1000;
  PoseSampler sampler(space, start, goal, lesser(start.angle, goal.angle),
                      greater(start.angle, goal.angle));
  sampler.keep_within(length);
  Vector<Vec4> poses{start, goal};
  for (int draw = 0; draw < most_draws && poses.size() < most_poses; ++draw) {
    const Vec4 pose = sampler.draw();
    if (space.gap(start, pose) + space.gap(pose, goal) < length && space.whole().is_free(pose))
      poses.push_back(pose);
  }
  return poses;
}

}  // namespace

void take_shorter_way(const PoseSpace<Vec4>& space, Vector<Vec4>& path) {
  const double limit = 0.999 * space.length_of(path);
  Vector<Vec4> poses = poses_within(space, path.front(), path.back(), limit);
  poses.insert(poses.end(), path.begin() + 1, path.end() - 1);
  struct Step {
    double estimate;
    Index from;
    Index to;
    bool operator<(const Step& other) const { return estimate > other.estimate; }
  };
  Vector<double> to_goal;
  for (const Vec4& pose : poses) to_goal.push_back(space.gap(pose, poses[1]));
  Vector<Index> parents(poses.size(), no_index);
  std::priority_queue<Step, Vector<Step>> pending;
  for (pending.push({to_goal[0], 0, 0}); !pending.empty() && parents[1] == no_index;) {
    const auto [estimate, from, to] = pending.top();
    pending.pop();
    if (parents[to] != no_index || (to != 0 && !space.is_free(poses[from], poses[to]))) continue;
    parents[to] = from;
    for (Index next = 1; next < poses.size(); ++next) {
      if (parents[next] != no_index) continue;
      const double onward =
          estimate - to_goal[to] + space.gap(poses[to], poses[next]) + to_goal[next];
      if (onward < limit) pending.push({onward, to, next});
    }
  }
  if (parents[1] == no_index) return;
  path.assign(1, poses[1]);
  for (Index pose = 1; pose != 0; pose = parents[pose]) path.push_back(poses[parents[pose]]);
  std::ranges::reverse(path);
}

}  // namespace clearway::detail
