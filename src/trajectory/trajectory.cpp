#include "clearway/trajectory.hpp"

#include <algorithm>

#include "clearway/error.hpp"
#include "math/bezier.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"

namespace clearway {
namespace {

/// The value of a curve and its first two derivatives by time, at the parameter `u`.
template <class Point, class Convert>
std::array<detail::Vec3, 3> derivatives_at(const std::vector<Point>& control_points,
                                           double duration, double u, const Convert& convert) {
  std::array<detail::Vec3, detail::max_control_points> points{};
  std::ranges::transform(control_points, points.begin(), convert);
  detail::Index count = detail::size_of(control_points);
  std::array<detail::Vec3, 3> values{};
  for (detail::Vec3& value : values) {
    if (count == 0) break;
    value = detail::bezier_point({points.data(), count}, u);
    count = differentiate(points.data(), count, duration);
  }
  return values;
}

TurnState turn_at(const TrajectoryPiece& piece, double u) {
  const auto [angle, velocity, acceleration] =
      derivatives_at(piece.angles, piece.duration, u, [](double value) {
        return detail::Vec3{value, 0, 0};
      });
  const Eigen::Vector3d axis = piece.axis.normalized();
  return {Eigen::AngleAxisd(angle.x, axis) * Eigen::Quaterniond(piece.orientation.normalized()),
          axis, angle.x, velocity.x, acceleration.x};
}

}  // namespace

Trajectory::Trajectory(std::vector<TrajectoryPiece> pieces) : pieces_(std::move(pieces)) {
  for (const TrajectoryPiece& piece : pieces_) {
    const std::size_t count = piece.control_points.size();
    const std::string name = "trajectory piece " + std::to_string(ends_.size());
    if (count < 1 || count > detail::max_control_points)
      throw Error(name + " needs 1 to 16 control points");
    if (!std::isfinite(piece.duration) || piece.duration < 0 ||
        (piece.duration == 0 && count > 1)) {
      throw Error(name + " needs a positive, finite duration");
    }
    if (!piece.angles.empty() && piece.angles.size() != count)
      throw Error(name + " needs an angle for each control point, or none");
    if (!piece.angles.empty() &&
        !(detail::is_usable(piece.orientation) && std::isnormal(piece.axis.squaredNorm())))
      throw Error(name + " needs an axis and an orientation that are finite and not zero");
    ends_.push_back(duration() + piece.duration);
  }
}

TrajectoryState Trajectory::at(double t) const noexcept {
  if (pieces_.empty() || std::isnan(t)) return {.position = Eigen::Vector3d::Constant(NAN)};
  const auto index =
      static_cast<std::size_t>(std::upper_bound(ends_.begin(), ends_.end() - 1, t) - ends_.begin());
  const TrajectoryPiece& piece = pieces_[index];
  const double begin = index > 0 ? ends_[index - 1] : 0;
  const double u = t >= ends_[index] || piece.duration == 0
                       ? 1
                       : std::clamp((t - begin) / piece.duration, 0.0, 1.0);

  const auto [position, velocity, acceleration] =
      derivatives_at(piece.control_points, piece.duration, u,
                     [](const Eigen::Vector3d& p) { return detail::from_eigen(p); });
  TrajectoryState state{to_eigen(position), to_eigen(velocity), to_eigen(acceleration)};
  if (!piece.angles.empty()) state.turn = turn_at(piece, u);
  return state;
}

}  // namespace clearway
