#include "planners/wrist_poses.hpp"

#include "cspace/planning/turning_space.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

Vector<Vec4> wrist_poses(const ConfigurationSpace& space, View<GripperPose> poses) {
  const Turn& turn = space.turn();
  const Eigen::Vector3d axis = turn.axis.stableNormalized();
  const TurningSpace wrist(space);
  const Eigen::Quaterniond unturned(wrist.orientation());
  // Leaving out such a tilt moves no point of the gripper by more than the tolerance.
  const double most_tilt = greater(orientation_rounding, space.tolerance() / wrist.radius());
  const double least = turn.min - orientation_rounding;
  const double most = turn.max + orientation_rounding;
  Vector<Vec4> result;
  for (const GripperPose& pose : poses) {
    if (!is_usable(pose.orientation)) {
      result.push_back({from_eigen(pose.position), NAN});
      continue;
    }
    const std::string name = result.empty()                      ? "the start"
                             : result.size() + 1 == poses.size() ? "the goal"
                                                                 : "a via pose";
    const Eigen::Quaterniond step = Eigen::Quaterniond(pose.orientation) * unturned.conjugate();
    const double twist = twist_about(axis, step);
    const double tilt =
        step.normalized().angularDistance(Eigen::Quaterniond(Eigen::AngleAxisd(twist, axis)));
    if (tilt > most_tilt)
      throw Error(name + " is tilted by " + to_text(std::round(tilt * 1e5) / 1e5) +
                  " rad, but the scene's wrist turns about its axis alone");
    const double angle =
        alike_within(least, most, nearest_alike(twist, result.empty() ? 0 : result.back().angle));
    const auto fits = [&](double other) { return other >= least && other <= most; };
    if ((std::isfinite(turn.min) || std::isfinite(turn.max)) &&
        (fits(angle - full_turn) || fits(angle + full_turn)))
      throw Error("the wrist has the orientation of " + name +
                  " at more than one angle between its stops; "
                  "give each pose as a position and an angle");
    result.push_back(
        {from_eigen(pose.position), fits(angle) ? std::clamp(angle, turn.min, turn.max) : angle});
  }
  return result;
}

}  // namespace clearway::detail
