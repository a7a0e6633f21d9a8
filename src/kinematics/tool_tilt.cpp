#include "kinematics/tool_tilt.hpp"

#include <Eigen/Cholesky>

#include "math/eigen.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {

ToolTilt::ToolTilt(const ToolChain& tool, const MaxTilt& given, const Joints& start)
    : tool_(tool), limit_(given, orientation_at(start)) {
  // A joint turns the direction of any other by at most twice the angle between the two.
  const FramePoses poses(tool.tree().joints, start.data());
  double most = 0;
  for (const Chain::Step& step : tool.chain().steps()) {
    if (tool.tree().joints[step.joint].slides) continue;
    const Vec3 axis = poses[step.joint + 1].rotation.columns[2];
    most += 2 * norm_across(axis, from_eigen(limit_.upright()));
  }
  can_be_passed_ = limit_.angle() < std::numbers::pi && most + 1e-12 > limit_.chord();
}

// The distance from upright is convex, so on a chord it is largest at an end. Over a stretch of
// width w, the direction keeps within w^2 / 8 times its acceleration of that chord.
double ToolTilt::fault_on(View<Joints> control_points) const {
  constexpr double least_width = 0x1p-20;
  const double sag =
      tool_.turning_acceleration({tool_.tree(), state_list_of(control_points), {0, 1}}) / 8;
  const auto room_at = [&](double t) {
    const PackedQuaternion orientation = orientation_at(state_on(control_points, t));
    return limit_.chord() - (limit_.direction_at(orientation) - limit_.upright()).norm();
  };
  if (!(room_at(0.5) >= 0)) return 0.5;
  double room = room_at(0);
  double t = 0;
  double width = 1;
  for (std::size_t count = 1; t < 1; ++count) {
    check_interruption(count);
    width = lesser(width, 0.9 * std::sqrt(room / sag));
    if (!(room >= 0 && width >= least_width)) return t;
    const double end = lesser(t + width, 1.0);
    const double next = room_at(end);
    if (!(next >= 0)) return end;
    if (next < sag * (end - t) * (end - t)) {
      width = (end - t) / 2;
      continue;
    }
    t = end;
    room = next;
    width *= 2;
  }
  return infinity;
}

Joints ToolTilt::levelled(Joints state, double spare_share) const {
  constexpr int most_steps = 16;
  const double most = tilt_with_spare(spare_share);
  const double aim = tilt_with_spare(spare_share + 0.1);
  const JointLimits& limits = tool_.tree().limits;
  for (int count = 0; count < most_steps; ++count) {
    const auto [pose, jacobian] = tool_.pose_and_jacobian_at(state);
    const double tilt = limit_.tilt_at(pose.orientation);
    if (tilt <= most) break;
    const Eigen::Vector3d direction = limit_.direction_at(pose.orientation);
    const Eigen::Vector3d turn =
        direction.cross(limit_.upright()).normalized() * lesser(tilt - aim, 1.0);
    // A turn about the tool's axis itself is left free.
    const Eigen::Matrix3d across = Eigen::Matrix3d::Identity() - direction * direction.transpose();
    Jacobian rates = jacobian;
    rates.bottomRows<3>() = across.lazyProduct(jacobian.bottomRows<3>());
    Eigen::Matrix3d normal = rates.bottomRows<3>().lazyProduct(rates.bottomRows<3>().transpose());
    normal.diagonal().array() += 0.1 * turn.squaredNorm() + 1e-9;
    const Eigen::Vector3d pull = normal.llt().solve(turn);
    state += rates.bottomRows<3>().transpose().lazyProduct(pull);
    state = state.cwiseMax(limits.min).cwiseMin(limits.max);
  }
  return state;
}

}  // namespace clearway::detail
