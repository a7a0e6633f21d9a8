// A flood through the faces of voxels that are not blocked. A path that crosses an edge or a corner
// touches all the voxels around it, so the flood need not follow it there.
#include "planners/search/grid_barrier.hpp"

#include <algorithm>
#include <set>

#include "util/disjoint_sets.hpp"

namespace clearway::detail {
namespace {

using VoxelPlace = Vector3<Index>;

/// The connected sets of open voxels. Each is named by its first run.
class Basins {
 public:
  explicit Basins(const OpenVoxels& open)
      : open_(open), count_(open.shape.count), sets_(size_of(open.runs)) {
    for (Index row = 0; row < open.shape.row_count(); ++row) {
      if (row % count_.y > 0) join_rows(open.row(row), open.row(row - 1));
      if (row >= count_.y) join_rows(open.row(row), open.row(row - count_.y));
    }
  }

  /// The basins that have a voxel in one of the boxes.
  std::set<Index> basins_at(View<Aabb> boxes) {
    std::set<Index> basins;
    for_each_span(boxes, [&](Range span, Index y, Index z) {
      const Range row = open_.row(z * count_.y + y);
      for (Index i = row.first; i < row.end(); ++i) {
        if (open_.runs[i].first < span.end() && span.first < open_.runs[i].end())
          basins.insert(sets_.root(i));
      }
    });
    return basins;
  }

  /// How many runs they have.
  Index size_of_all(const std::set<Index>& basins) {
    Index size = 0;
    for (Index i = 0; i < open_.runs.size(); ++i) size += basins.contains(sets_.root(i)) ? 1 : 0;
    return size;
  }

  /// The centres of some of the blocked voxels in the boxes and all around their basins.
  Vector<Vec3> shore_of(View<Aabb> boxes) {
    Vector<Vec3> shore;
    const auto add = [&](Range span, Index y, Index z) { add_blocked(span, y, z, shore); };
    for_each_span(boxes, add);
    const std::set<Index> basins = basins_at(boxes);
    for (Index number = 0; number < open_.shape.row_count(); ++number) {
      const Index y = number % count_.y;
      const Index z = number / count_.y;
      for (Index i = open_.row(number).first; i < open_.row(number).end(); ++i) {
        if (!basins.contains(sets_.root(i))) continue;
        const Range run = open_.runs[i];
        const Index first = run.first - lesser<Index>(run.first, 1);
        add({first, lesser(run.end() + 1, count_.x) - first}, y, z);
        for (const Index step : {1U, no_index}) {
          add(run, y + step, z);
          add(run, y, z + step);
        }
      }
    }
    return shore;
  }

 private:
  void join_rows(Range one, Range other) {
    for (Index i = one.first, k = other.first; i < one.end() && k < other.end();) {
      const Range a = open_.runs[i];
      const Range b = open_.runs[k];
      if (a.first < b.end() && b.first < a.end()) sets_.join(i, k);
      ++(a.end() < b.end() ? i : k);
    }
  }

  /// Calls `visit(span, y, z)` for each row of voxels that a box overlaps.
  template <class Visit>
  void for_each_span(View<Aabb> boxes, const Visit& visit) const {
    const auto place_of = [&](Vec3 point) {
      const Vec3 inside = lower(upper(point, open_.bounds.min), open_.bounds.max);
      const Vec3 place = scaled(inside - open_.bounds.min, open_.shape.voxels_per_metre);
      return VoxelPlace{static_cast<Index>(place.x), static_cast<Index>(place.y),
                        static_cast<Index>(place.z)};
    };
    for (const Aabb& box : boxes) {
      if (!box.overlaps(open_.bounds)) continue;
      const VoxelPlace first = place_of(box.min);
      const VoxelPlace last = place_of(box.max);
      for (Index z = first.z; z <= last.z; ++z) {
        for (Index y = first.y; y <= last.y; ++y) visit(Range{first.x, last.x + 1 - first.x}, y, z);
      }
    }
  }

  /// A step back from the first row wraps round, and so is out of range too.
  void add_blocked(Range span, Index y, Index z, Vector<Vec3>& shore) const {
    if (y >= count_.y || z >= count_.z) return;
    Index x = span.first;
    const auto add_up_to = [&](Index end) {
      // A stretch can lie along several obstacles.
      constexpr Index spacing = 8;
      for (; x < lesser(end, span.end()); x += spacing)
        shore.push_back(open_.bounds.min + scaled({x + 0.5, y + 0.5, z + 0.5}, open_.shape.voxel));
    };
    for (const Range run : slice<Range>(open_.runs, open_.row(z * count_.y + y))) {
      add_up_to(run.first);
      x = greater(span.first, run.end());
    }
    add_up_to(count_.x);
  }

  const OpenVoxels& open_;
  VoxelPlace count_;
  DisjointSets sets_;
};

}  // namespace

std::optional<Vector<Vec3>> find_grid_barrier(const OpenVoxels& open, const SearchEnds& ends) {
  Vector<Aabb> starts;
  for (const Vec3& start : ends.starts) starts.push_back({start, start});
  Vector<Aabb> goals;
  for (const Vec3& goal : ends.goals) goals.push_back({goal, goal});
  for (const GoalBall& ball : ends.balls)
    goals.push_back(Aabb{ball.centre, ball.centre}.grown(ball.radius));
  Basins basins(open);
  const std::set<Index> forward = basins.basins_at(starts);
  const std::set<Index> backward = basins.basins_at(goals);
  if (std::ranges::any_of(backward, [&](Index basin) { return forward.contains(basin); }))
    return std::nullopt;
  return basins.shore_of(basins.size_of_all(backward) < basins.size_of_all(forward) ? goals
                                                                                    : starts);
}

}  // namespace clearway::detail
