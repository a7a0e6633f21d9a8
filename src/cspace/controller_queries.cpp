// The queries of a ConfigurationSpace that measure, and those on whole trajectories.
#include <algorithm>

#include "collision/proximity.hpp"
#include "collision/queries.hpp"
#include "cspace/query/queries.hpp"
#include "cspace/space_state.hpp"
#include "cspace/turning_path.hpp"
#include "math/eigen.hpp"
#include "trajectory/timed_contact.hpp"

namespace clearway {
namespace {

using detail::from_eigen;
using detail::Vec3;

/// See `Space::measure`.
template <class R>
Proximity proximity_at(const detail::SpaceView& view, Vec3 position, const R& rotation,
                       double limit, bool has_points) {
  const Vec3 centre = view.layout.centre;
  if (!is_usable(position - centre) || std::isnan(limit))
    return {.obstacle = Contact::out_of_bounds};
  const detail::Distance found =
      distance_between(view.bodies, detail::Transform<R>{position - centre, rotation},
                       contact_slack(view.layout), std::max(limit, 0.0));
  const Contact parts = to_contact(found.parts);
  Proximity result{found.metres, parts.obstacle, parts.gripper_part};
  if (!has_points || !parts.blocked() || result.distance == 0) return result;
  const detail::Witness witness =
      witness_of(view.bodies, found.leaves, {position - centre, {rotation(detail::world_frame())}});
  result.on_gripper = to_eigen(witness.on_moving + centre);
  result.on_obstacle = to_eigen(witness.on_fixed + centre);
  result.gradient = to_eigen(witness.normal);
  return result;
}

/// Tests a piece from `begin` to `end` of its parameter, with a parameter of its own.
detail::Hit piece_hit(const detail::Space& space, const TrajectoryPiece& piece, double begin,
                      double end, detail::Want want) {
  if (!piece.angles.empty())
    return space.hit_of(detail::PathOf(space.turning, piece, begin, end).path(), want);
  detail::Bezier stretch(detail::as_vec3(piece.control_points), Vec3{});
  stretch.trim(begin, end);
  return space.kernels.query(space.view, stretch.points(), want);
}

Contact trajectory_contact(const detail::Space& space, const Trajectory& trajectory, double from,
                           double until, detail::Want want) {
  if (trajectory.pieces().empty() || !(from <= until) || !std::isfinite(from))
    return {0, Contact::out_of_bounds};
  return detail::contact_between(
      trajectory, from, until,
      [&](const TrajectoryPiece& piece) {
        return !piece_hit(space, piece, 0, 1, detail::Want::any_contact).blocked();
      },
      [&](const TrajectoryPiece& piece, double begin, double end) {
        return to_contact(piece_hit(space, piece, begin, end, want));
      });
}

}  // namespace

bool ConfigurationSpace::is_free(const Trajectory& trajectory, double from,
                                 double until) const noexcept {
  return !trajectory_contact(*space_, trajectory, from, until, detail::Want::any_contact).blocked();
}

Contact ConfigurationSpace::first_contact(const Trajectory& trajectory, double from,
                                          double until) const noexcept {
  return trajectory_contact(*space_, trajectory, from, until, detail::Want::first_contact);
}

double ConfigurationSpace::free_travel(const Eigen::Vector3d& position,
                                       const Eigen::Vector3d& direction,
                                       double limit) const noexcept {
  if (!direction.allFinite() || direction.isZero(0) || !(limit > 0)) return 0;
  const Eigen::Vector3d unit = direction.stableNormalized();
  const double reach = std::min(limit, 2 * norm(space_->view.layout.bounds.size()));
  const Contact contact = first_contact(position, position + unit * reach);
  if (!contact.blocked()) return reach;
  // The contact itself is blocked, and a gripper that stood there could not move away.
  const double travel = contact.t * reach;
  for (double back = tolerance() / 4; back < travel; back *= 2) {
    if (is_free(position + unit * (travel - back))) return travel - back;
  }
  return 0;
}

double ConfigurationSpace::distance(const Eigen::Vector3d& position, double limit) const noexcept {
  return proximity_at(space_->view, from_eigen(position), detail::NoRotation{}, limit, false)
      .distance;
}

Proximity ConfigurationSpace::nearest(const Eigen::Vector3d& position,
                                      double limit) const noexcept {
  return proximity_at(space_->view, from_eigen(position), detail::NoRotation{}, limit, true);
}

Proximity detail::Space::measure(const TurningPath& path, double limit, bool has_points) const {
  if (path.points.empty() || !(std::fabs(path.points[0].angle) <= largest_angle))
    return {.obstacle = Contact::out_of_bounds};
  const Rotation turn = turning.motion_of(path, view.layout).about.at(path.points[0].angle);
  return proximity_at(view, path.points[0].position, turn, limit, has_points);
}

}  // namespace clearway
