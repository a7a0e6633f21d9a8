// Branch and bound over cones of directions. The cone whose blocked part ends nearest is pushed on,
// or halved if it cannot be, until a free position is known that none of them could beat.
#include <chrono>
#include <queue>

#include "cspace/penetration/blocked_front.hpp"
#include "cspace/query/queries.hpp"
#include "cspace/space_state.hpp"
#include "math/eigen.hpp"
#include "math/neighbours.hpp"

namespace clearway::detail {
namespace {

/// About 130 bytes each.
constexpr std::size_t cone_limit = 1 << 20;

/// The position, moved into the plane or line of bounds that are flat. Whatever is nearest to the
/// one is nearest to the other.
Vec3 flattened(Vec3 position, const Aabb& bounds) {
  const auto along = [&](int axis) {
    return bounds.size()[axis] > 0 ? position[axis] : bounds.min[axis];
  };
  return {along(0), along(1), along(2)};
}

class PenetrationSearch {
 public:
  PenetrationSearch(const Space& space, Vec3 position)
      : space_(space),
        layout_(space.view.layout),
        position_(position),
        apex_(flattened(position, layout_.bounds)),
        pusher_(space.view, apex_ - layout_.centre),
        best_length_(pusher_.horizon()) {}

  Penetration run(double time_limit) {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point begin = Clock::now();
    try_exit(Vec3{});
    guess_exit();
    add_orthants();
    for (Index round = 1; !cones_.empty() && cones_.top().distance < cutoff(); ++round) {
      if (round % 64 == 0 &&
          (cones_.size() > cone_limit ||
           std::chrono::duration<double>(Clock::now() - begin).count() > time_limit))
        break;
      const Cone cone = cones_.top();
      cones_.pop();
      advance(cone);
    }
    const double least = lesser(cones_.empty() ? infinity : cones_.top().distance,
                                result_.found ? best_length_ : infinity);
    result_.least_depth =
        least >= pusher_.horizon() ? infinity : std::hypot(least, norm(apex_ - position_));
    return result_;
  }

 private:
  struct Cone {
    Front front;
    double distance;

    bool operator<(const Cone& other) const { return distance > other.distance; }
  };

  double cutoff() const {
    return result_.found ? best_length_ - layout_.tolerance / 2 : best_length_;
  }

  void add(const Front& front) { cones_.push({front, norm(front.nearest())}); }

  /// So that a search that runs out of time has a way out to give.
  void guess_exit() {
    for (double radius = layout_.tolerance; radius < best_length_; radius *= 1.5) {
      for (const Vec3& step : neighbour_steps) try_exit(normalized(step) * radius);
    }
  }

  void add_orthants() {
    Front first{};
    for (int axis = 0; axis < 3; ++axis) {
      if (layout_.bounds.size()[axis] > 0) first.rays[first.count++] = world_frame()[axis];
    }
    for (int signs = 0; signs < 1 << first.count; ++signs) {
      Front front = first;
      for (int i = 0; i < first.count; ++i)
        front.rays[i] = first.rays[i] * ((signs >> i & 1) != 0 ? -1 : 1);
      add(front);
    }
  }

  void advance(const Cone& cone) {
    Front front = pusher_.pushed(cone.front);
    const Vec3 nearest = front.nearest();
    const double distance = norm(nearest);
    if (distance >= cutoff()) {
      add(front);
      return;
    }
    const double step = pusher_.least_diameter();
    if (distance > 0) try_exit(nearest * (1 + step / distance));
    for (int i = 0; i < front.count; ++i) try_exit(front.rays[i] * (front.radii[i] + step));

    if (distance - cone.distance > greater(front.diameter(), step) / 8) {
      add(front);
    } else if (front.diameter() > step) {
      for (const Front& half : front.halves()) add(half);
    } else {
      // A needle that is stuck on rounding, with blocked positions just ahead.
      for (double& radius : front.radii) radius += step;
      add(front);
    }
  }

  /// `offset` is from the apex.
  void try_exit(Vec3 offset) {
    const Aabb& bounds = layout_.bounds;
    Vec3 exit = lower(upper(apex_ + offset, bounds.min), bounds.max);
    if (norm(exit - apex_) >= best_length_) return;
    // The caller's own sum has to be free, and its rounding may leave the bounds.
    Vec3 translation = exit - position_;
    if (!bounds.holds(position_ + translation))
      translation = lerp(exit, bounds.centre(), 1e-7) - position_;
    if (!space_.is_free(bounds.holds(position_ + translation) ? position_ + translation : exit))
      return;
    best_length_ = norm(exit - apex_);
    result_ = {true, to_eigen(translation), norm(translation)};
  }

  const Space& space_;
  const Layout& layout_;
  Vec3 position_;
  Vec3 apex_;
  FrontPusher pusher_;
  double best_length_;  ///< It is measured from the apex.
  Penetration result_;
  std::priority_queue<Cone> cones_;
};

}  // namespace
}  // namespace clearway::detail

namespace clearway {

Penetration ConfigurationSpace::penetration(const Eigen::Vector3d& position,
                                            double time_limit) const {
  if (!(time_limit > 0)) throw Error("the time limit must be positive");
  if (!is_usable(detail::from_eigen(position))) return {};
  return detail::PenetrationSearch(*space_, detail::from_eigen(position)).run(time_limit);
}

}  // namespace clearway
