// What a RobotSpace holds, for the library's own code.
#pragma once

#include "robot/query/robot_view.hpp"

namespace clearway::detail {

struct Workcell {
  /// Shares what it can with `robot`, and takes the obstacles that the source marks as kept from
  /// `former`.
  Workcell(const std::shared_ptr<const RobotModel>& robot, Source scene, const SpaceOptions& given,
           const Workcell* former = nullptr);
  Workcell(const Workcell&) = delete;
  Workcell& operator=(const Workcell&) = delete;
  ~Workcell() = default;

  static const Workcell& of(const RobotSpace& space) { return *space.workcell_; }

  /// Any input may come here, and what is not usable is out of bounds.
  RobotContact contact(const StateList& curve, Want want) const;
  StateList list_of(std::span<const JointVector> states) const;
  /// These states follow each other, and are at most `max_control_points`.
  StateList list_of(const double* states, std::size_t count) const;

  Source source;
  SpaceOptions options;
  int threads;
  std::shared_ptr<const RobotModel> model;
  Assembly obstacles;
  Vector<Vector<PartPair>> allowed;  ///< See `RobotView`.
  RobotView view;
};

/// What edits and the names of allowed contacts need to know of a robot.
RobotSource robot_source_of(const std::shared_ptr<const RobotModel>& model);

/// Returns the number of threads. Throws unless a robot can have these options.
int threads_for_robot(const SpaceOptions& options);

}  // namespace clearway::detail
