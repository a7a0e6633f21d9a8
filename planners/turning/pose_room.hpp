// The room around a path of poses, for the `Widener`. A pose climbs away without turning.
#pragma once

#include "planners/search/climbing.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

template <class Pose>
class PoseRoom {
 public:
  using Point = Pose;
  /// A path in the given space between two of its poses, or none.
  using Search = std::function<Vector<Pose>(const PoseSpace<Pose>&, const Pose&, const Pose&)>;
  using Thinning = std::function<void(const PoseSpace<Pose>&, Vector<Pose>&)>;

  PoseRoom(const PoseSpace<Pose>& plain, Search search, Thinning thinning)
      : plain_(plain),
        space_(plain.whole().whole()),
        search_(std::move(search)),
        thinning_(std::move(thinning)) {}

  double gap(const Pose& from, const Pose& to) const { return plain_.gap(from, to); }
  bool is_free(const Pose& from, const Pose& to) const { return plain_.is_free(from, to); }
  bool has_margin(const Pose& from, const Pose& to, double margin) const {
    return plain_.whole().is_free(from, to, margin);
  }
  bool is_wide(const Pose& from, const Pose& to, double margin) const {
    return has_margin(from, to, margin);
  }
  double distance(const Pose& pose, double limit) const {
    return space_.distance(to_public(pose), limit);
  }

  Spot<Pose> climb(const Pose& pose, Vec3 axis, double target) const {
    const Surroundings around{
        plain_.whole().bounds(),
        [&](Vec3 position, double limit) {
          const Proximity nearest = space_.nearest(to_public(moved_to(pose, position)), limit);
          return PlanningSpace::Nearest{nearest.distance, from_eigen(nearest.gradient)};
        },
        [&](Vec3 from, Vec3 to) { return is_free(moved_to(pose, from), moved_to(pose, to)); }};
    const auto [position, distance] = detail::climb(around, position_of(pose), axis, target);
    return {moved_to(pose, position), distance};
  }

  Vector<Pose> wide_path(const Pose& from, const Pose& to, double margin) const {
    return search_({plain_.whole(), from, to, margin}, from, to);
  }
  void thin_out(Vector<Pose>& path, double margin) const {
    thinning_({plain_.whole(), path.front(), path.back(), margin}, path);
  }

 private:
  const PoseSpace<Pose>& plain_;
  const ConfigurationSpace& space_;
  Search search_;
  Thinning thinning_;
};

}  // namespace clearway::detail
