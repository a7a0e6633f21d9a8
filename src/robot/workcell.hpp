// What a RobotSpace holds, for the library's own code.
#pragma once

#include "cspace/gpu/gpu_policy.hpp"
#include "robot/query/robot_view.hpp"

namespace clearway::detail {

struct Workcell {
  /// Shares what it can with `robot`, and takes the obstacles that the source marks as kept from
  /// `former`. That also hands on its GPU, which otherwise comes from the driver.
  Workcell(const std::shared_ptr<const RobotModel>& robot, Source scene, const SpaceOptions& given,
           const Workcell* former = nullptr, DeviceDriver driver = cuda_driver());
  Workcell(const Workcell&) = delete;
  Workcell& operator=(const Workcell&) = delete;
  ~Workcell() = default;

  static const Workcell& of(const RobotSpace& space) { return *space.workcell_; }
  static RobotSpace wrap(std::shared_ptr<const Workcell> workcell) {
    return RobotSpace(std::move(workcell));
  }

  /// Any input may come here, and what is not usable is out of bounds.
  RobotContact contact(const StateList& curve, Want want) const;
  RobotProximity measure(const JointVector& state, double limit, Pairs pairs,
                         bool has_points) const;
  StateList list_of(std::span<const JointVector> states) const;
  /// These states follow each other, and are at most `max_control_points`.
  StateList list_of(const double* states, std::size_t count) const;
  /// Uploads it the first time. Only within a call from the policy.
  const std::shared_ptr<const ResidentRobot>& resident_on(Device& device) const;

  Source source;
  SpaceOptions options;
  int threads;
  std::shared_ptr<GpuPolicy> gpu;
  std::shared_ptr<const RobotModel> model;
  Assembly obstacles;
  Vector<Vector<PartPair>> allowed;  ///< See `RobotView`.
  RobotView view;
  mutable std::shared_ptr<const ResidentRobot> resident;
};

/// What edits and the names of allowed contacts need to know of a robot.
RobotSource robot_source_of(const std::shared_ptr<const RobotModel>& model);

/// Throws unless so many numbers are a state.
void check_seen_at(const RobotModel& model, std::size_t count);

/// Returns the number of threads. Throws unless a robot can have these options.
int threads_for_robot(const SpaceOptions& options);

}  // namespace clearway::detail
