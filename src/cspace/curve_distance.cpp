#include "cspace/curve_distance.hpp"

#include "cspace/query/queries.hpp"
#include "cspace/space_state.hpp"
#include "cspace/turning_path.hpp"
#include "math/eigen.hpp"

namespace clearway {
namespace detail {
namespace {

/// A parameter at which the chord of a stretch in local coordinates comes within `reach` of a
/// surface, or infinity.
double chord_approach(const Space& space, const Bezier& stretch, double reach) {
  const Sweep sweep{stretch.front(), stretch.back() - stretch.front(), reach,
                    contact_slack(space.view.layout)};
  double found = infinity;
  for_each_touched_pair(space.view.bodies, sweep, [&](NodePair /*leaves*/, double t) {
    found = t;
    return false;
  });
  return found;
}

std::array<Bezier, 2> halves_of(const Bezier& stretch) {
  std::array halves{stretch, stretch};
  halves[0].trim(0, 0.5);
  halves[1].trim(0.5, 1);
  return halves;
}

bool stretch_keeps(const Space& space, const Bezier& stretch, double distance) {
  constexpr double doubt_share = 0.005;
  const double bulge = stretch.bulge();
  if (chord_approach(space, stretch, distance + bulge) > 1) return true;
  if (bulge <= doubt_share * distance + contact_slack(space.view.layout)) return false;
  const auto [first, second] = halves_of(stretch);
  return stretch_keeps(space, first, distance) && stretch_keeps(space, second, distance);
}

/// Branch and bound. Distances at points lower the least one, and sweeps rule stretches out.
class LeastDistance {
 public:
  explicit LeastDistance(const ConfigurationSpace& space)
      : public_(space), space_(Space::of(space)), error_(space.tolerance() / 2) {}

  double lower_bound() const { return greater(least_ - error_, 0.0); }

  void measure(const Eigen::Vector3d& position) { least_ = public_.distance(position, least_); }

  /// Of a stretch in local coordinates, whose ends are measured.
  void search(const Bezier& stretch) {
    const double bulge = stretch.bulge();
    if (least_ <= error_ || std::isinf(least_) ||
        bulge + norm(stretch.back() - stretch.front()) <= error_ ||
        chord_approach(space_, stretch, least_ - error_ + bulge) > 1)
      return;
    const auto [first, second] = halves_of(stretch);
    measure(to_eigen(second.front() + space_.view.layout.centre));
    search(first);
    search(second);
  }

  void measure(const TrajectoryPiece& piece, double t) {
    if (piece.angles.empty()) {
      measure(to_eigen(bezier_point(as_vec3(piece.control_points), t)));
    } else {
      least_ = space_.measure(PathOf(space_.turning, piece, t, t).path(), least_, false).distance;
    }
  }

  /// Of a piece that turns, between two parameters that are measured.
  void search(const TrajectoryPiece& piece, double begin, double end) {
    const PathOf stretch(space_.turning, piece, begin, end);
    const View<Vec4> points = stretch.path().points;
    double reach = 0;
    for (const Vec4& point : points)
      reach = greater(reach, norm(point.position - points[0].position) +
                                 space_.turning.radius * std::fabs(point.angle - points[0].angle));
    if (least_ <= error_ || std::isinf(least_) || reach <= error_ ||
        space_.turn_kernels.keeps_distance(space_.turning, stretch.path(), least_ - error_,
                                           error_ / 2))
      return;
    const double middle = (begin + end) / 2;
    measure(piece, middle);
    search(piece, begin, middle);
    search(piece, middle, end);
  }

 private:
  const ConfigurationSpace& public_;
  const Space& space_;
  double error_;
  double least_ = infinity;
};

}  // namespace

bool keeps_distance(const Space& space, View<Vec3> control_points, double distance) {
  return stretch_keeps(space, Bezier(control_points, space.view.layout.centre), distance);
}

}  // namespace detail

double ConfigurationSpace::least_clearance(const Trajectory& trajectory) const {
  detail::LeastDistance least(*this);
  for (const TrajectoryPiece& piece : trajectory.pieces()) {
    for (const Eigen::Vector3d& point : piece.control_points) {
      if (!is_usable(detail::from_eigen(point))) return 0;
    }
    if (!std::ranges::all_of(
            piece.angles, [](double angle) { return std::fabs(angle) <= detail::largest_angle; }))
      return 0;
    least.measure(piece, 0);
    least.measure(piece, 1);
  }
  for (const TrajectoryPiece& piece : trajectory.pieces()) {
    if (piece.angles.empty()) {
      least.search({detail::as_vec3(piece.control_points), space_->view.layout.centre});
    } else {
      least.search(piece, 0, 1);
    }
  }
  const double bound = least.lower_bound();
  return bound < clearance() && is_free(trajectory) ? clearance() : bound;
}

}  // namespace clearway
