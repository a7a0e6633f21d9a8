// The queries of a ConfigurationSpace that measure, and those on whole trajectories.
#include <algorithm>

#include "collision/proximity.hpp"
#include "collision/queries.hpp"
#include "cspace/query/queries.hpp"
#include "cspace/space_state.hpp"
#include "cspace/turning_path.hpp"
#include "math/eigen.hpp"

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

/// `hit_of(begin, end, want)` tests a stretch of a piece's parameter.
template <class HitOf>
detail::Hit stretch_hit(const HitOf& hit_of, double begin, double end, detail::Want want) {
  // The whole piece first, which a plan has proved: within the tolerance, a part may get another
  // answer.
  if (!hit_of(0, 1, detail::Want::any_contact).blocked()) return {};
  detail::Hit hit = hit_of(begin, end, want);
  hit.t = begin + hit.t * (end - begin);
  return hit;
}

/// Tests a piece from `begin` to `end` of its parameter.
detail::Hit piece_hit(const detail::Space& space, const TrajectoryPiece& piece, double begin,
                      double end, detail::Want want) {
  const auto turning = [&](double from, double to, detail::Want wanted) {
    return space.hit_of(detail::PathOf(space.turning, piece, from, to).path(), wanted);
  };
  const auto translating = [&](double from, double to, detail::Want wanted) {
    detail::Bezier stretch(detail::as_vec3(piece.control_points), Vec3{});
    stretch.trim(from, to);
    return space.kernels.query(space.view, stretch.points(), wanted);
  };
  return piece.angles.empty() ? stretch_hit(translating, begin, end, want)
                              : stretch_hit(turning, begin, end, want);
}

Contact trajectory_contact(const detail::Space& space, const Trajectory& trajectory, double from,
                           double until, detail::Want want) {
  if (trajectory.pieces().empty() || !(from <= until) || !std::isfinite(from))
    return {0, Contact::out_of_bounds};
  from = std::clamp(from, 0.0, trajectory.duration());
  until = std::clamp(until, from, trajectory.duration());
  double end = 0;
  for (const TrajectoryPiece& piece : trajectory.pieces()) {
    const double begin = end;
    end += piece.duration;
    if (end < from) continue;
    if (begin > until) break;
    const auto parameter = [&](double time) {
      return time >= end ? 1 : std::clamp((time - begin) / piece.duration, 0.0, 1.0);
    };
    const detail::Hit hit = piece_hit(space, piece, parameter(from), parameter(until), want);
    if (!hit.blocked()) continue;
    Contact contact = to_contact(hit);
    contact.t = std::clamp(begin + hit.t * piece.duration, from, until);
    return contact;
  }
  return {until};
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
