#include "clearway/trajectory.hpp"

#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "trajectory/piece_times.hpp"

namespace clearway {
namespace {

TurnState turn_at(const TrajectoryPiece& piece, double u) {
  const auto [angle, velocity, acceleration] =
      detail::derivatives_at(piece.angles, piece.duration, u, [](double value) {
        return detail::Vec3{value, 0, 0};
      });
  const Eigen::Vector3d axis = piece.axis.normalized();
  return {Eigen::AngleAxisd(angle.x, axis) * Eigen::Quaterniond(piece.orientation.normalized()),
          axis, angle.x, velocity.x, acceleration.x};
}

}  // namespace

Trajectory::Trajectory(std::vector<TrajectoryPiece> pieces) : pieces_(std::move(pieces)) {
  for (const TrajectoryPiece& piece : pieces_) {
    const std::string name = detail::piece_title(ends_.size());
    detail::add_end_of(piece, ends_);
    if (!piece.angles.empty() && piece.angles.size() != piece.control_points.size())
      throw Error(name + " needs an angle for each control point, or none");
    if (!piece.angles.empty() &&
        !(detail::is_usable(piece.orientation) && std::isnormal(piece.axis.squaredNorm())))
      throw Error(name + " needs an axis and an orientation that are finite and not zero");
  }
}

TrajectoryState Trajectory::at(double t) const noexcept {
  if (pieces_.empty() || std::isnan(t)) return {.position = Eigen::Vector3d::Constant(NAN)};
  const auto [piece, u] = detail::piece_at(pieces_, ends_, t);
  const auto [position, velocity, acceleration] =
      detail::derivatives_at(piece.control_points, piece.duration, u,
                             [](const Eigen::Vector3d& p) { return detail::from_eigen(p); });
  TrajectoryState state{to_eigen(position), to_eigen(velocity), to_eigen(acceleration)};
  if (!piece.angles.empty()) state.turn = turn_at(piece, u);
  return state;
}

}  // namespace clearway
