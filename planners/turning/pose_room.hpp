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
  static Pose between(const Pose& from, const Pose& to, double share) {
    return lerp(from, to, share);
  }
  static Eigen::Vector3d position_of(const Pose& pose) {
    return to_eigen(detail::position_of(pose));
  }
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

  Spot<Pose> climb(const Pose& pose, const Eigen::Vector3d& axis, double target) const {
    const auto at = [&](const Eigen::Vector3d& place) { return moved_to(pose, from_eigen(place)); };
    const Surroundings<3> around{space_.bounds().min, space_.bounds().max,
                                 [&](const Eigen::Vector3d& place, double limit) {
                                   const Proximity nearest =
                                       space_.nearest(to_public(at(place)), limit);
                                   return std::pair(nearest.distance, nearest.gradient);
                                 },
                                 [&](const Eigen::Vector3d& from, const Eigen::Vector3d& to) {
                                   return is_free(at(from), at(to));
                                 }};
    const auto [place, distance] = detail::climb<3>(around, position_of(pose), axis, target);
    return {at(place), distance};
  }

  Vector<Pose> wide_path(const Pose& from, const Pose& to, double margin) const {
    return search_({plain_.whole(), from, {&to, 1}, margin}, from, to);
  }
  void thin_out(Vector<Pose>& path, double margin) const {
    thinning_({plain_.whole(), path.front(), {&path.back(), 1}, margin}, path);
  }

 private:
  const PoseSpace<Pose>& plain_;
  const ConfigurationSpace& space_;
  Search search_;
  Thinning thinning_;
};

}  // namespace clearway::detail
