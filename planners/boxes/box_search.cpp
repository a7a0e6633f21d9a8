#include "planners/boxes/box_search.hpp"

#include <algorithm>
#include <queue>
#include <set>

#include "math/tolerances.hpp"

namespace clearway::detail {
namespace {

constexpr float unreached = std::numeric_limits<float>::infinity();
/// Each round splits this share of the boxes, so that weighing them all takes about as long.
constexpr Index boxes_for_each_split = 12;
constexpr Index least_splits = 16;
/// For each box, besides what the partition takes.
constexpr std::size_t search_bytes_per_box = 128;

}  // namespace

BoxSearch::BoxSearch(const BoxedSpace& space, const Four& start, const Four& goal,
                     const SearchRange& range, std::size_t memory_limit)
    : space_(space),
      range_(range),
      memory_limit_(memory_limit),
      boxes_(space, range),
      pose_of_{no_index},
      reaches_{reach_of(0)} {
  add_pose(start);
  add_pose(goal);
  for (int round = 0; round < 4; ++round) {
    for (Index box = boxes_.count(); box-- > 0;) {
      if (is_open(box)) split(box);
    }
  }
}

Index BoxSearch::add_pose(const Four& pose) {
  poses_.push_back(pose);
  return linked_.add();
}

bool BoxSearch::try_link(Index from, Index to) {
  if (from == no_index || to == no_index) return false;
  if (linked_.root(from) == linked_.root(to)) return true;
  if (!space_.is_free(poses_[from], range_.alike(poses_[to], poses_[from]))) return false;
  links_.emplace_back(from, to);
  linked_.join(from, to);
  return true;
}

void BoxSearch::split(Index box) {
  const Index former_pose = pose_of_[box];
  const Index second = boxes_.split(box);
  pose_of_[box] = no_index;
  pose_of_.push_back(no_index);
  reaches_[box] = reach_of(box);
  reaches_.push_back(reaches_[box]);
  for (Index end = 0; end < 2; ++end) {
    if (end_boxes_[end] == box && !boxes_[box].holds(poses_[end])) end_boxes_[end] = second;
  }
  judge(box, former_pose);
  judge(second, former_pose);
}

void BoxSearch::judge(Index box, Index former_pose) {
  const CoordinateBox extent = boxes_[box].extent();
  const bool holds_end = box == end_boxes_[0] || box == end_boxes_[1];
  if (space_.is_free(extent.centre)) {
    // A pose without the margin could be linked to nothing.
    if (space_.is_free(extent.centre, extent.centre)) pose_of_[box] = add_pose(extent.centre);
  } else if (!holds_end) {
    boxes_.set_verdict(box, space_.judge(extent));
  }
  try_link(pose_of_[box], former_pose);
  for (Index end = 0; end < 2; ++end) {
    if (box == end_boxes_[end] && !try_link(end, pose_of_[box])) pose_of_[box] = end;
  }
  if (pose_of_[box] == no_index) return;
  for (const Index neighbour : boxes_[box].neighbours) try_link(pose_of_[box], pose_of_[neighbour]);
}

// Large boxes are the more likely to hide a way, and the quicker to rule out.
float BoxSearch::doubt_between(Index a, Index b) const {
  if (group_of_[a] != no_index && group_of_[a] == group_of_[b]) return 0;
  const bool is_one_free = (group_of_[a] == no_index) != (group_of_[b] == no_index);
  return 1 / (is_one_free ? reaches_[group_of_[a] == no_index ? a : b]
                          : greater(reaches_[a], reaches_[b]));
}

BoxSearch::Doubts BoxSearch::doubts_from(Index end) const {
  Doubts doubts(boxes_.count(), unreached);
  using Entry = std::pair<float, Index>;
  std::priority_queue<Entry, Vector<Entry>, std::greater<>> pending;
  Vector<Index> linked;  // Those that are reached with no more doubt need no place in the queue.
  doubts[end_boxes_[end]] = 0;
  for (pending.emplace(0, end_boxes_[end]); !pending.empty();) {
    const auto [doubt, first] = pending.top();
    pending.pop();
    if (doubt == doubts[first]) linked.push_back(first);
    while (!linked.empty()) {
      const Index box = linked.back();
      linked.pop_back();
      for (const Index next : boxes_[box].neighbours) {
        if (doubts[next] <= doubt || reaches_[next] == 0) continue;
        const float more = doubt + doubt_between(box, next);
        if (more >= doubts[next]) continue;
        doubts[next] = more;
        if (more == doubt) {
          linked.push_back(next);
        } else {
          pending.emplace(more, next);
        }
      }
    }
  }
  return doubts;
}

Vector<BoxSearch::Candidate> BoxSearch::candidates(const Doubts& from_start,
                                                   const Doubts& from_goal) const {
  const double least_reach = share::smallest_region / 2 * space_.tolerance;
  Vector<Candidate> found;
  for (Index box = 0; box < boxes_.count(); ++box) {
    if (from_start[box] == unreached || reaches_[box] < least_reach) continue;
    float cost = from_start[box] + from_goal[box];
    if (group_of_[box] != no_index) {
      // A free box is split for a step in doubt, but the other box comes first if it is about as
      // large.
      cost = unreached;
      for (const Index next : boxes_[box].neighbours) {
        if (reaches_[next] == 0 || group_of_[next] == group_of_[box] ||
            reaches_[box] < reaches_[next] * (group_of_[next] == no_index ? 4 : 1))
          continue;
        cost = lesser(cost, doubt_between(box, next) + lesser(from_start[box] + from_goal[next],
                                                              from_start[next] + from_goal[box]));
      }
    }
    if (cost < unreached) found.push_back({cost, box});
  }
  return found;
}

SearchResultOf<Four> BoxSearch::sealed(const Doubts& from_start, const Doubts& from_goal) const {
  const auto walls_of = [&](const Doubts& side) {
    std::set<Index> obstacles;
    for (Index box = 0; box < boxes_.count(); ++box) {
      if (side[box] == unreached) continue;
      for (const Index next : boxes_[box].neighbours) {
        if (!is_open(next)) obstacles.insert(boxes_[next].verdict.blocker);
      }
    }
    return obstacles;
  };
  const std::set<Index> first = walls_of(from_start);
  const std::set<Index> second = walls_of(from_goal);
  const std::set<Index>& fewer = first.size() <= second.size() ? first : second;
  return {SearchOutcome::no_path, {}, {fewer.begin(), fewer.end()}};
}

bool BoxSearch::both_get_out() const {
  const auto is_at_cut = [&](const BoxPartition::Box& box) {
    for (int axis = 0; axis < 4; ++axis) {
      const bool at_least =
          box.min[axis] == range_.least[axis] && box.min[axis] > space_.least[axis];
      const bool at_most = box.max[axis] == range_.most[axis] && box.max[axis] < space_.most[axis];
      if (!range_.wraps[axis] && (at_least || at_most)) return true;
    }
    return false;
  };
  const auto reaches = [&](Index end) {
    const Doubts doubts = doubts_from(end);
    for (Index box = 0; box < boxes_.count(); ++box) {
      if (doubts[box] < unreached && is_at_cut(boxes_[box])) return true;
    }
    return false;
  };
  return reaches(0) && reaches(1);
}

// The links are a forest, so there is one way.
Vector<Four> BoxSearch::linked_path() const {
  Vector<Vector<Index>> linked(poses_.size());
  for (const auto& [from, to] : links_) {
    linked[from].push_back(to);
    linked[to].push_back(from);
  }
  Vector<Index> toward_goal(poses_.size(), no_index);
  toward_goal[1] = 1;
  for (Vector<Index> pending{1}; !pending.empty();) {
    const Index pose = pending.back();
    pending.pop_back();
    for (const Index next : linked[pose]) {
      if (toward_goal[next] != no_index) continue;
      toward_goal[next] = pose;
      pending.push_back(next);
    }
  }
  Vector<Four> path{poses_[0]};
  for (Index pose = 0; pose != 1;) {
    pose = toward_goal[pose];
    path.push_back(range_.alike(poses_[pose], path.back()));
  }
  return path;
}

SearchResultOf<Four> BoxSearch::refine(Index boxes, const StopTest& stop) {
  for (const Index enough = boxes_.count() + boxes; linked_.root(0) != linked_.root(1);) {
    if (boxes_.count() >= enough || stop()) return {};
    if (boxes_.bytes() + boxes_.count() * search_bytes_per_box > memory_limit_)
      return {SearchOutcome::out_of_memory};
    group_of_.resize(boxes_.count());
    for (Index box = 0; box < boxes_.count(); ++box) {
      group_of_[box] = pose_of_[box] != no_index ? linked_.root(pose_of_[box]) : no_index;
      if (!is_open(box)) reaches_[box] = 0;
    }
    const Doubts from_start = doubts_from(0);
    const Doubts from_goal = doubts_from(1);
    if (from_start[end_boxes_[1]] == unreached) return sealed(from_start, from_goal);
    Vector<Candidate> chosen = candidates(from_start, from_goal);
    if (end_boxes_[0] == end_boxes_[1]) chosen.assign(1, {0, end_boxes_[0]});
    if (chosen.empty()) return {SearchOutcome::too_narrow};
    const std::size_t count =
        lesser<std::size_t>(chosen.size(), least_splits + boxes_.count() / boxes_for_each_split);
    std::ranges::partial_sort(chosen, chosen.begin() + static_cast<std::ptrdiff_t>(count), {},
                              [](const Candidate& c) { return std::pair(c.cost, c.box); });
    for (std::size_t i = 0;
         i < count && linked_.root(0) != linked_.root(1) && (i % 64 != 63 || !stop()); ++i)
      split(chosen[i].box);
  }
  return {SearchOutcome::found, linked_path()};
}

}  // namespace clearway::detail
