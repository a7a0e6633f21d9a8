#include "cspace/curve_distance.hpp"

#include "cspace/query/queries.hpp"
#include "cspace/space_state.hpp"
#include "cspace/turning_path.hpp"
#include "math/eigen.hpp"

namespace clearway {
namespace detail {
namespace {

template <class Motion>
bool stays_beyond(const Space& space, const Motion& motion, double distance) {
  // The walk may stop 1.4 slacks short.
  const Threshold threshold{distance, 0.01 * distance + contact_slack(space.view.layout)};
  return !walk_surfaces(space.turning.bvh, space.view.bodies, motion, {0, 1}, threshold,
                        Want::any_contact)
              .blocked();
}

/// Branch and bound. Distances at points lower the least one, and sweeps rule stretches out.
class LeastDistance {
 public:
  explicit LeastDistance(const ConfigurationSpace& space)
      : public_(space), space_(Space::of(space)), error_(space.tolerance() / 2) {}

  double lower_bound() const { return greater(least_ - error_, 0.0); }

  void measure(const TrajectoryPiece& piece, double t) {
    if (piece.angles.empty()) {
      least_ = public_.distance(to_eigen(bezier_point(as_vec3(piece.control_points), t)), least_);
    } else {
      least_ = space_.measure(PathOf(space_.turning, piece, t, t).path(), least_, false).distance;
    }
  }

  /// Both parameters are measured.
  void search(const TrajectoryPiece& piece, double begin, double end) {
    if (least_ <= error_ || std::isinf(least_)) return;
    const Layout& layout = space_.view.layout;
    if (piece.angles.empty()
            ? rules_out(Translation(as_vec3(piece.control_points), layout.centre), {begin, end})
            : rules_out(space_.turning.motion_of(PathOf(space_.turning, piece).path(), layout),
                        {begin, end}))
      return;
    const double middle = (begin + end) / 2;
    measure(piece, middle);
    search(piece, begin, middle);
    search(piece, middle, end);
  }

 private:
  /// Whether a stretch moves too little to come nearer than its ends, or its chord stays away.
  template <class Motion>
  bool rules_out(const Motion& motion, Interval span) const {
    auto [sweep, deviation] = motion.chord(span, least_);
    double travel = norm(sweep.step) + deviation;
    if constexpr (std::is_same_v<Motion, TurningMotion>)
      travel += sweep.radius * std::fabs(sweep.turn);
    sweep.reach += least_ - error_ + deviation;
    sweep.slack = error_ / 4;
    return travel <= error_ ||
           !sweep_surfaces(space_.turning.bvh, space_.view.bodies, sweep, {0, 1}, Want::any_contact)
                .blocked();
  }

  const ConfigurationSpace& public_;
  const Space& space_;
  double error_;
  double least_ = infinity;
};

}  // namespace

bool keeps_distance(const Space& space, View<Vec3> control_points, double distance) {
  return stays_beyond(space, Translation(control_points, space.view.layout.centre), distance);
}

bool keeps_distance(const Space& space, const TurningPath& path, double distance) {
  return stays_beyond(space, space.turning.motion_of(path, space.view.layout), distance);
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
  for (const TrajectoryPiece& piece : trajectory.pieces()) least.search(piece, 0, 1);
  const double bound = least.lower_bound();
  return bound < clearance() && is_free(trajectory) ? clearance() : bound;
}

}  // namespace clearway
