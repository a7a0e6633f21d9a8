#include "cspace/turning_path.hpp"

#include "math/eigen.hpp"
#include "math/slerp.hpp"

namespace clearway::detail {

PathOf::PathOf(std::span<const AxisPose> poses) {
  if (poses.size() > max_control_points) return;
  for (const AxisPose& pose : poses) points_[count_++] = from_eigen(pose);
}

PathOf::PathOf(const TurnView& view, std::span<const GripperPose> poses) : is_on_wrist_(false) {
  if (poses.empty() || poses.size() > 2 || !is_usable(poses[0].orientation) ||
      !is_usable(poses.back().orientation))
    return;
  about_.base = view.rotation_at(quaternion_of(poses[0].orientation));
  about_.has_base = true;
  points_[count_++] = {from_eigen(poses[0].position), 0};
  if (poses.size() == 1) return;
  const Eigen::AngleAxisd turn = shorter_turn(poses[0].orientation, poses[1].orientation);
  about_.axis = from_eigen(turn.axis());
  points_[count_++] = {from_eigen(poses[1].position), turn.angle()};
}

PathOf::PathOf(const TurnView& view, const TrajectoryPiece& piece, double begin, double end) {
  for (; count_ < piece.angles.size(); ++count_)
    points_[count_] = {from_eigen(piece.control_points[count_]), piece.angles[count_]};
  set_axis(view, piece.axis, piece.orientation);
  if (count_ > 0) trim_control_points(points_.data(), static_cast<Index>(count_), begin, end);
}

PathOf::PathOf(const TurnView& view, View<Vec4> points, const Eigen::Vector3d& axis,
               const PackedQuaternion& orientation)
    : count_(points.size()) {
  CLEARWAY_ASSERT(count_ <= max_control_points);
  std::ranges::copy(points, points_.begin());
  set_axis(view, axis, orientation);
}

void PathOf::set_axis(const TurnView& view, const Eigen::Vector3d& axis,
                      const PackedQuaternion& orientation) {
  if (!is_usable(orientation) || !(axis.squaredNorm() > 1e-100 && axis.squaredNorm() < 1e100)) {
    count_ = 0;
    return;
  }
  about_ = {from_eigen(axis.normalized()), view.rotation_at(quaternion_of(orientation)), true};
  // A few roundings, which move no point by more than 1e-14 of the gripper's radius.
  const auto is_same = [](Vec3 a, Vec3 b) { return largest(absolute(a - b)) < 4e-15; };
  is_on_wrist_ = view.has_wrist && is_same(about_.axis, view.wrist.axis) &&
                 std::ranges::equal(about_.base.columns, world_frame(), is_same);
  if (view.has_wrist && !is_on_wrist_) set_stops(view, orientation);
}

// A measured orientation or axis is never quite the wrist's, and one that came from elsewhere may
// count its angle from another zero, or the other way. So the wrist's angle is taken from the first
// pose itself. It then changes by the share of the turn that is about the wrist's axis.
void PathOf::set_stops(const TurnView& view, const PackedQuaternion& orientation) {
  const double first = points_[0].angle;
  const double share = dot(about_.axis, view.wrist.axis);
  const Eigen::Quaterniond turned =
      Eigen::AngleAxisd(first, to_eigen(about_.axis)) * Eigen::Quaterniond(orientation) *
      Eigen::Quaterniond(view.orientation.w, -view.orientation.v.x, -view.orientation.v.y,
                         -view.orientation.v.z);
  const double claimed = share * first;
  double angle = nearest_alike(twist_about(to_eigen(view.wrist.axis), turned), claimed);
  // Only an orientation that is not the scene's leaves the number of full turns open.
  constexpr double measuring_error = 0.1;
  if (std::fabs(angle - claimed) > measuring_error)
    angle = alike_within(view.stops.begin, view.stops.end, angle);
  const Interval room{view.stops.begin - orientation_rounding - angle,
                      view.stops.end + orientation_rounding - angle};
  // Without a share, the quotients are infinite, and tell only whether the wrist is within its
  // stops.
  const double one_end = first + room.begin / share;
  const double other_end = first + room.end / share;
  stops_ = {greater(lesser(one_end, other_end), -largest_angle),
            lesser(greater(one_end, other_end), largest_angle)};
}

}  // namespace clearway::detail
