#include "clearway/robot_trajectory.hpp"

#include "trajectory/piece_times.hpp"

namespace clearway {

RobotTrajectory::RobotTrajectory(std::vector<RobotTrajectoryPiece> pieces)
    : pieces_(std::move(pieces)) {
  for (const RobotTrajectoryPiece& piece : pieces_) {
    detail::add_end_of(piece, ends_);
    const Eigen::Index size = pieces_[0].control_points[0].size();
    for (const JointVector& point : piece.control_points) {
      if (point.size() != size)
        throw Error(detail::piece_title(ends_.size() - 1) + " has a state of " +
                    std::to_string(point.size()) + " joints, and the first has " +
                    std::to_string(size));
    }
  }
}

RobotTrajectoryState RobotTrajectory::at(double t) const noexcept {
  if (pieces_.empty() || std::isnan(t)) return {};
  const auto [piece, u] = detail::piece_at(pieces_, ends_, t);
  const JointVector& first = piece.control_points[0];
  RobotTrajectoryState state{first, first, first};
  for (Eigen::Index j = 0; j < first.size(); ++j) {
    const auto [position, velocity, acceleration] =
        detail::derivatives_at(piece.control_points, piece.duration, u, [&](const JointVector& p) {
          return detail::Vec3{p[j], 0, 0};
        });
    state.position[j] = position.x;
    state.velocity[j] = velocity.x;
    state.acceleration[j] = acceleration.x;
  }
  return state;
}

}  // namespace clearway
