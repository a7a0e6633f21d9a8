// The positions that one search may use: a space, its bounds, and a margin to keep.
#pragma once

#include <algorithm>

#include "cspace/planning/planning_space.hpp"
#include "math/tolerances.hpp"

namespace clearway::detail {

class FreeSpace {
 public:
  /// Segments keep `share::path_margin` of the tolerance to spare, if the two ends have it.
  FreeSpace(const PlanningSpace& space, const Aabb& bounds, Vec3 start, Vec3 goal)
      : whole_(space), bounds_(bounds), margin_(share::path_margin * whole_.tolerance()) {
    admit(start);
    admit(goal);
  }

  FreeSpace(const PlanningSpace& space, Vec3 start, Vec3 goal)
      : FreeSpace(space, space.bounds(), start, goal) {}

  FreeSpace(const PlanningSpace& space, Vec3 start, View<Vec3> goals)
      : FreeSpace(space, start, goals[0]) {
    for (const Vec3& goal : goals.subspan(1)) admit(goal);
  }

  /// Gives up the margin if one more end lacks it.
  void admit(Vec3 end) {
    if (!is_free(end, end)) margin_ = 0;
  }

  const PlanningSpace& whole() const { return whole_; }
  /// The space's own, or tighter ones.
  const Aabb& bounds() const { return bounds_; }
  /// Whether the whole space has one, besides `margin`.
  bool has_margin() const { return whole_.has_margin(); }
  double margin() const { return margin_; }

  bool is_free(const Vec3& position) const { return whole_.is_free(position); }
  bool is_free(const Vec3& from, const Vec3& to) const {
    if (!ends_.empty()) [[unlikely]] {
      if (whole_.stays_in_free_voxels(from, to)) return true;
      if (!is_near_an_end(from, to)) return false;
    }
    return is_conservative_ ? whole_.is_plainly_free(from, to, margin_)
                            : whole_.is_free(from, to, margin_);
  }

  /// The same space with a quicker test of segments, which refuses some that are only near an
  /// obstacle. Where it would refuse one of the ends, nothing changes.
  FreeSpace conservative(Vec3 start, View<Vec3> goals) const {
    FreeSpace quick = *this;
    quick.is_conservative_ = true;
    const auto admits = [&](const Vec3& end) { return quick.is_free(end, end); };
    return admits(start) && std::ranges::all_of(goals, admits) ? quick : *this;
  }

  /// The same space with a test that only looks at the grid, and so keeps a voxel or two from all
  /// obstacles. Only a short segment from one of the ends, which outlive it, gets the usual test.
  /// What passes is very likely free, and must be tested again.
  FreeSpace by_voxels(View<Vec3> ends) const {
    FreeSpace coarse = *this;
    coarse.ends_ = ends;
    return coarse;
  }

  Vec3 clamped(Vec3 position) const { return lower(upper(position, bounds_.min), bounds_.max); }

 private:
  bool is_near_an_end(const Vec3& from, const Vec3& to) const {
    // This is about as far as the wave looks for its first node.
    constexpr double most_voxels = 7;
    return largest(absolute(scaled(to - from, whole_.grid().shape.voxels_per_metre))) <=
               most_voxels &&
           std::ranges::any_of(ends_, [&](const Vec3& end) { return end == from || end == to; });
  }

  PlanningSpace whole_;
  Aabb bounds_;
  double margin_;
  bool is_conservative_ = false;
  View<Vec3> ends_;
};

}  // namespace clearway::detail
