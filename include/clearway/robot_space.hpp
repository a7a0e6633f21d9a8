// A whole robot among obstacles.
#pragma once

#include "clearway/robot.hpp"
#include "clearway/robot_trajectory.hpp"

namespace clearway {

namespace detail {
struct RobotStopFields;
struct Workcell;
}  // namespace detail

/// Says where a link is nearest to an obstacle or to another link.
struct RobotProximity {
  /// This is in metres, and 0 in contact. It is never too large, and too small by at most the
  /// tolerance.
  double distance = 0;
  /// These are as in `RobotContact`. All are `Contact::none` if nothing is within the limit.
  std::int32_t obstacle = Contact::none;
  std::int32_t link = Contact::none;
  std::int32_t other_link = Contact::none;
  /// These are in the world's frame. They are NaN unless a pair is named and the distance is
  /// positive. The second lies on the other link, if that is what is nearest.
  Eigen::Vector3d on_link = Eigen::Vector3d::Constant(std::numeric_limits<double>::quiet_NaN());
  Eigen::Vector3d on_obstacle = on_link;
  /// This is the derivative of the distance by each planned joint. It is zero where the points are
  /// NaN.
  JointVector gradient{};
};

/// Says how inverse kinematics ended. A failure is the result of a search, and no proof.
enum class IkStatus { solved, out_of_reach, blocked };

/// Holds the free states that put the tool at a pose, or the reason that there are none.
struct IkResult {
  IkStatus status = IkStatus::out_of_reach;
  std::vector<JointVector> states{};
  /// These obstacles, or second links, block the states that reach the pose.
  std::vector<std::string> blocking{};
  std::vector<std::string> blocking_links{};  ///< These links meet them.
  /// Tells a person why it is not solved.
  std::string message{};

  bool solved() const noexcept { return status == IkStatus::solved; }
};

/// Describes braking to rest, as `RobotSpace::quickest_stop` gives it. It never allocates.
class RobotStop {
 public:
  /// Tells whether the robot is free, and within its ranges, until it is at rest.
  bool is_free() const noexcept { return !contact_.blocked(); }
  /// Says where it is first blocked. `RobotContact::t` is in seconds.
  const RobotContact& contact() const noexcept { return contact_; }

  /// Returns the seconds that it takes to come to rest.
  double duration() const noexcept;
  /// Returns the state after `t` seconds, which are clamped to the duration. Its vectors are empty
  /// if the start was not usable, or if `t` is not a number.
  RobotTrajectoryState at(double t) const noexcept;

 private:
  friend class RobotSpace;
  friend struct detail::RobotStopFields;
  static constexpr std::size_t phase_count = std::size_t{3} * max_planned_joints;

  RobotTrajectoryState start_{};
  /// In each phase, the accelerations change evenly to its vector.
  std::array<double, phase_count> durations_{};
  std::array<JointVector, phase_count> accelerations_;
  RobotContact contact_{0, Contact::out_of_bounds};
};

/// The states that a robot can take among obstacles. The guarantee of `ConfigurationSpace` holds
/// between each moving link and each obstacle, and with a clearance of 0 between links, at every
/// instant of a motion. It is immutable and thread-safe, and copies share their data. What is
/// `noexcept` is fit for a real-time loop, and blocks input that is not finite or of the wrong
/// size.
class RobotSpace {
 public:
  /// Builds the obstacles and the gripper's parts, which lie in the tool's frame. The scene sets no
  /// bounds, orientation or turn. Throws an Error for a scene that is not valid, and for two links
  /// that always touch in a robot without `disabled_pairs`. Batches in host memory run on a GPU
  /// only with `Backend::cuda`.
  RobotSpace(const Robot& robot, const Scene& scene, const SpaceOptions& options = {});

  /// Reads what `save` wrote, and prepares the robot again. Throws, naming the file, if it is cut
  /// off or corrupt.
  static RobotSpace load(const std::filesystem::path& file, const SpaceOptions& options = {});
  /// Writes the robot and the scene. Replaces the file whole or not at all, and throws if it
  /// cannot.
  void save(const std::filesystem::path& file) const;

  /// Returns a new space with the same options, in which only what the edit touches is built anew.
  /// Throws for an unknown name or a bad shape.
  [[nodiscard]] RobotSpace edited(const SceneEdit& edit) const;

  /// These tell whether a state is free, or every state of a straight move in joint space, or of a
  /// Bezier curve. Angles are not wrapped: 0 to 7 is more than a full turn.
  bool is_free(const JointVector& state) const noexcept;
  bool is_free(const JointVector& from, const JointVector& to) const noexcept;
  bool is_free(std::span<const JointVector> control_points) const noexcept;

  /// These find where a state or a motion is first blocked, and by what.
  RobotContact first_contact(const JointVector& state) const noexcept;
  RobotContact first_contact(const JointVector& from, const JointVector& to) const noexcept;
  RobotContact first_contact(std::span<const JointVector> control_points) const noexcept;

  /// These check a trajectory between two times, in seconds.
  bool is_free(const RobotTrajectory& trajectory, double from = 0,
               double until = unlimited) const noexcept;
  RobotContact first_contact(const RobotTrajectory& trajectory, double from = 0,
                             double until = unlimited) const noexcept;

  /// Brakes from a state, such as `trajectory.at(t)`, within each joint's limits on acceleration
  /// and jerk, and tells whether that is free.
  RobotStop quickest_stop(const RobotTrajectoryState& from) const noexcept;

  /// Answers a batch on all threads. `states` holds one query after another, each of
  /// `states_per_query` states. `free` gets 1 or 0 for each query. Throws if the sizes disagree.
  void are_free(std::span<const double> states, std::size_t states_per_query,
                std::span<std::uint8_t> free) const;
  /// Answers a batch as `are_free` does, with a contact for each query.
  void first_contacts(std::span<const double> states, std::size_t states_per_query,
                      std::span<RobotContact> contacts) const;
  /// Gives the distance of `nearest` for each state of a batch. Unless `gradients` is empty, it
  /// gets one number for each of `states`.
  void distances(std::span<const double> states, std::span<double> distances,
                 std::span<double> gradients = {}, double limit = unlimited,
                 Pairs pairs = Pairs::all) const;

  /// These queue a batch of states, or of straight moves of two states, whose queries and results
  /// are in device memory. `gradients` may be null. They throw without a device, or with
  /// `Backend::cpu`.
  void are_free(const DeviceBatch& batch, std::uint8_t* free) const;
  void first_contacts(const DeviceBatch& batch, RobotContact* contacts) const;
  void distances(const DeviceBatch& batch, double* distances, double* gradients = nullptr,
                 double limit = unlimited, Pairs pairs = Pairs::all) const;
  /// Uploads the space, and allocates all that its batches and frames need. Larger batches then go
  /// in parts.
  [[nodiscard]] DeviceWorkspace prepare_device(std::size_t queries_at_once = 1 << 16) const;

  /// Returns the least distance of any pair that is checked, in metres, or `limit` if that is less,
  /// which is quicker. Ranges and clearance play no part.
  double distance(const JointVector& state, double limit = unlimited,
                  Pairs pairs = Pairs::all) const noexcept;
  /// Returns that distance with the pair, the points on it and the gradient.
  RobotProximity nearest(const JointVector& state, double limit = unlimited,
                         Pairs pairs = Pairs::all) const noexcept;

  /// Returns the least distance from the obstacles along a trajectory, with the error of
  /// `distance`. It is infinity without an obstacle or a piece, and 0 beyond a joint's range. It
  /// takes many queries, so keep it out of a real-time loop.
  double least_clearance(const RobotTrajectory& trajectory) const;

  /// Finds the free states that put the tool at a pose in the world, within the joints' ranges: one
  /// on each branch, or many of a redundant chain. They are sorted by their distance from `near`,
  /// and have the full turns that are nearest to it. Empty takes the middle of the ranges. Throws
  /// if there is no tool, or for input that is not finite.
  IkResult inverse_kinematics(const GripperPose& pose, const JointVector& near = {}) const;

  /// These name what an index refers to. The name is empty for `Contact::none`, and "bounds" for
  /// `Contact::out_of_bounds`.
  std::string_view link_name(std::int32_t link) const noexcept;
  std::string_view obstacle_name(std::int32_t obstacle) const noexcept;
  /// Names what a contact's link meets: an obstacle, the other link, or "bounds".
  std::string_view obstacle_name(const RobotContact& contact) const noexcept {
    return contact.other_link != Contact::none ? link_name(contact.other_link)
                                               : obstacle_name(contact.obstacle);
  }

  /// Returns the robot, with the joint values that edits have set. A new space around it does not
  /// build the gripper's parts again, if its scene has the same ones.
  const Robot& robot() const noexcept { return robot_; }
  /// Returns a copy of the scene, with all edits made, in which every part has a name.
  Scene scene() const;
  /// These are in metres.
  double clearance() const noexcept;
  double tolerance() const noexcept;

 private:
  friend struct detail::Workcell;
  explicit RobotSpace(std::shared_ptr<const detail::Workcell> workcell);

  std::shared_ptr<const detail::Workcell> workcell_;
  Robot robot_;
};

}  // namespace clearway
