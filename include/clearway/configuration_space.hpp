#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "clearway/contact.hpp"
#include "clearway/error.hpp"
#include "clearway/motion.hpp"
#include "clearway/proximity.hpp"
#include "clearway/scene.hpp"
#include "clearway/stop.hpp"
#include "clearway/trajectory.hpp"

namespace clearway {

namespace detail {
struct Space;
struct PreparedSpace;
}  // namespace detail

class SceneEdit;

/// A vector, an array or a span of poses, or of positions in float.
template <class Points>
concept BatchRange = std::is_convertible_v<const Points&, std::span<const AxisPose>> ||
    std::is_convertible_v<const Points&, std::span<const GripperPose>> ||
    std::is_convertible_v<const Points&, std::span<const Eigen::Vector3f>>;

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// A Bezier curve has at most this many control points, and so a degree of at most 15.
inline constexpr std::size_t max_control_points = 16;

/// Where cells are built and batches run. Single queries always run on the CPU.
enum class Backend {
  /// A GPU takes the jobs that it is measured to be quicker at, once it has passed a check. If it
  /// fails, there is one warning and the CPU goes on.
  automatic,
  cpu,
  cuda,  ///< Throws if there is no device, or if it fails.
};

/// The device memory for batches on one space, from `ConfigurationSpace::prepare_device`. Copies
/// share it. It serves one stream at a time, and must outlive any graph that its batches are
/// captured in.
class DeviceWorkspace {
  friend class ConfigurationSpace;
  std::shared_ptr<const detail::PreparedSpace> prepared_;
};

/// Queries in the memory of the CUDA device that was current when the space, or one that it is
/// edited from, first used one.
struct DeviceBatch {
  const double* points = nullptr;  ///< x, y and z of each control point, one query after another.
  std::size_t count = 0;           ///< Of queries.
  std::size_t points_per_query = 1;
  void* stream = nullptr;  ///< A cudaStream_t. The results are ready once it has run its course.
  const float* float_points = nullptr;  ///< In place of `points`.
  /// With `axis` each point also has an angle, and with `free` a quaternion's x, y, z and w. A
  /// query is then one pose or two.
  Turn::Kind turn = Turn::Kind::none;
  /// With one, a call only launches kernels on the stream, and so a CUDA graph can capture it.
  const DeviceWorkspace* workspace = nullptr;
};

/// How much the build spends on the speed of queries. The guarantee is the same.
enum class Effort {
  thorough,
  quick,  ///< Coarse cells and a coarse grid, for a scene that is planned in once or twice.
};

struct SpaceOptions {
  /// In bytes, for the cells and the grid: at least 16 KiB. Less makes queries slower, never wrong.
  std::size_t memory_budget = std::size_t{256} << 20;
  int threads = 0;  ///< For the build and for batches. 0 takes all.
  Backend backend = Backend::automatic;
  WarningHandler on_warning{};
  Effort effort = Effort::thorough;
};

struct SpaceStatistics {
  std::size_t gripper_pieces = 0;
  std::size_t obstacle_pieces = 0;
  std::size_t open_shells = 0;  ///< Surfaces with no inside.
  std::size_t cells = 0;
  std::size_t voxels = 0;
  std::size_t mixed_voxels = 0;
  std::size_t cell_bytes = 0;      ///< Of cells and grid: what the memory budget limits.
  std::size_t tree_bytes = 0;      ///< Of the hull trees: linear in the input.
  std::size_t dropped_points = 0;  ///< Of clouds, for not being finite.
  std::size_t slices = 0;  ///< Of the angle about an axis. Their bytes count as those of cells.
};

/// The positions that a gripper can take among obstacles. With d the true distance between them, a
/// point is always blocked if d <= clearance and always free if d > clearance + tolerance, along
/// all of a segment or curve. It is immutable and thread-safe, and copies share their data.
/// What is `noexcept` is fit for a real-time loop: it takes no lock, allocation or system call, and
/// input that is not finite is blocked.
class ConfigurationSpace {
 public:
  explicit ConfigurationSpace(const Scene& scene, const SpaceOptions& options = {});

  /// Reads what `save` wrote. Throws, naming the file, if it is cut off or corrupt.
  static ConfigurationSpace load(const std::filesystem::path& file,
                                 const SpaceOptions& options = {});
  /// With its scene, so that it can still be edited. Replaces the file whole or not at all.
  void save(const std::filesystem::path& file) const;

  /// A new space with the same options, in which only what the edit touches is built anew.
  [[nodiscard]] ConfigurationSpace edited(const SceneEdit& edit) const;

  bool is_free(const Eigen::Vector3d& position) const noexcept;
  bool is_free(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const noexcept;
  /// One control point is a position, two are a segment, and more a Bezier curve.
  bool is_free(std::span<const Eigen::Vector3d> control_points) const noexcept;

  Contact first_contact(const Eigen::Vector3d& position) const noexcept;
  Contact first_contact(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const noexcept;
  Contact first_contact(std::span<const Eigen::Vector3d> control_points) const noexcept;

  /// The same with the gripper turned, under the same guarantee at every instant of a motion.
  bool is_free(const AxisPose& pose) const noexcept;
  bool is_free(const AxisPose& from, const AxisPose& to) const noexcept;
  bool is_free(std::span<const AxisPose> control_points) const noexcept;
  bool is_free(const GripperPose& pose) const noexcept;
  bool is_free(const GripperPose& from, const GripperPose& to) const noexcept;

  Contact first_contact(const AxisPose& pose) const noexcept;
  Contact first_contact(const AxisPose& from, const AxisPose& to) const noexcept;
  Contact first_contact(std::span<const AxisPose> control_points) const noexcept;
  Contact first_contact(const GripperPose& pose) const noexcept;
  Contact first_contact(const GripperPose& from, const GripperPose& to) const noexcept;

  /// A trajectory between two times, in seconds, and then `Contact::t` is a time too. Pieces that
  /// are marked `contact` get no exception.
  bool is_free(const Trajectory& trajectory, double from = 0,
               double until = unlimited) const noexcept;
  Contact first_contact(const Trajectory& trajectory, double from = 0,
                        double until = unlimited) const noexcept;

  /// Brakes from a state, such as `trajectory.at(t)`, within the limits on acceleration and jerk,
  /// and tells whether that is free. It is blocked if the limits are not positive.
  Stop quickest_stop(const TrajectoryState& from, const Limits& limits) const noexcept;

  /// How far the gripper may move along `direction`, up to `limit`. It is free all the way and
  /// where it stops, a little short of the contact or the bounds. 0 from a blocked position.
  double free_travel(const Eigen::Vector3d& position, const Eigen::Vector3d& direction,
                     double limit = unlimited) const noexcept;

  /// Batches, on all threads or on the GPU. `points` holds one query after another,
  /// `points_per_query` control points each, and the results have one element a query. Throws if
  /// the sizes disagree.
  void are_free(std::span<const Eigen::Vector3d> points, std::size_t points_per_query,
                std::span<std::uint8_t> free) const;
  void first_contacts(std::span<const Eigen::Vector3d> points, std::size_t points_per_query,
                      std::span<Contact> contacts) const;

  /// The same for AxisPose, GripperPose or Eigen::Vector3f.
  template <BatchRange Points>
  void are_free(const Points& points, std::size_t points_per_query,
                std::span<std::uint8_t> free) const {
    answer_batch<typename Points::value_type>(points, points_per_query, free.size(), free.data(),
                                              nullptr);
  }
  template <BatchRange Points>
  void first_contacts(const Points& points, std::size_t points_per_query,
                      std::span<Contact> contacts) const {
    answer_batch<typename Points::value_type>(points, points_per_query, contacts.size(), nullptr,
                                              contacts.data());
  }

  /// The same, from and to device memory. Throws without a device, or with `Backend::cpu`.
  void are_free(const DeviceBatch& batch, std::uint8_t* free) const;
  void first_contacts(const DeviceBatch& batch, Contact* contacts) const;
  /// Uploads the space, and allocates all that its batches need. Larger ones then go in parts of
  /// `queries_at_once`. Throws as those calls do.
  [[nodiscard]] DeviceWorkspace prepare_device(std::size_t queries_at_once = 1 << 18) const;

  /// From the gripper to the nearest obstacle, or `limit` if that is less, which is quicker. Never
  /// too large, and too small by at most the tolerance. Ignores bounds and clearance. 0 in overlap.
  double distance(const Eigen::Vector3d& position, double limit = unlimited) const noexcept;
  double distance(const AxisPose& pose, double limit = unlimited) const noexcept;
  double distance(const GripperPose& pose, double limit = unlimited) const noexcept;
  /// The same, with the parts, the points on them and the gradient.
  Proximity nearest(const Eigen::Vector3d& position, double limit = unlimited) const noexcept;
  Proximity nearest(const AxisPose& pose, double limit = unlimited) const noexcept;
  Proximity nearest(const GripperPose& pose, double limit = unlimited) const noexcept;

  /// The least `distance` along a trajectory, with the same error. Infinite without an obstacle or
  /// a piece. Not for a real-time loop: it takes many distances.
  double least_clearance(const Trajectory& trajectory) const;

  /// Out of all obstacles at once, and into the bounds. Not for a real-time loop: it allocates, and
  /// searches for up to `time_limit` seconds.
  Penetration penetration(const Eigen::Vector3d& position, double time_limit = 10) const;

  /// Empty for `Contact::none`, and "bounds" for `Contact::out_of_bounds`.
  std::string_view obstacle_name(std::int32_t obstacle) const noexcept;
  std::string_view gripper_part_name(std::int32_t part) const noexcept;
  std::string_view obstacle_name(const Contact& contact) const noexcept {
    return obstacle_name(contact.obstacle);
  }
  std::string_view gripper_part_name(const Contact& contact) const noexcept {
    return gripper_part_name(contact.gripper_part);
  }

  /// A copy, with all edits made, in which every part has a name.
  Scene scene() const;
  const Bounds& bounds() const noexcept;
  const Turn& turn() const noexcept;
  double clearance() const noexcept;
  double tolerance() const noexcept;
  SpaceStatistics statistics() const noexcept;

 private:
  friend struct detail::Space;
  explicit ConfigurationSpace(std::shared_ptr<const detail::Space> space)
      : space_(std::move(space)) {}

  template <class Point>
  void answer_batch(std::span<const Point> points, std::size_t points_per_query, std::size_t count,
                    std::uint8_t* free, Contact* contacts) const;
  static const detail::PreparedSpace* prepared_of(const DeviceBatch& batch);

  std::shared_ptr<const detail::Space> space_;
};

}  // namespace clearway
