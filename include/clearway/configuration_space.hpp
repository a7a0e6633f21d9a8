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

/// A batch may be a vector, an array or a span of poses, or of positions in float.
template <class Points>
concept BatchRange = std::is_convertible_v<const Points&, std::span<const AxisPose>> ||
    std::is_convertible_v<const Points&, std::span<const GripperPose>> ||
    std::is_convertible_v<const Points&, std::span<const Eigen::Vector3f>>;

/// Stands for no limit on a distance or a time.
inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// A Bezier curve has at most this many control points, and so a degree of at most 15.
inline constexpr std::size_t max_control_points = 16;

/// Says where cells are built and batches run. Single queries always run on the CPU.
enum class Backend {
  /// A GPU takes the jobs that it is measured to be quicker at, once it has passed a check. If it
  /// fails, there is one warning and the CPU goes on.
  automatic,
  cpu,
  cuda,  ///< Throws if there is no device, or if it fails.
};

/// Describes a camera's frame that lies in the memory of a CUDA device. Its values mean what those
/// of a `DepthImage` do.
struct DeviceFrame {
  /// Set one of these two. They hold the values row after row.
  const std::uint16_t* depths = nullptr;
  const float* float_depths = nullptr;
  /// These must be those of the image that it replaces.
  std::size_t width = 0;
  std::size_t height = 0;
  /// This must be set to the metres for each unit of a value.
  double scale = 0;
  /// The work is queued on this cudaStream_t.
  void* stream = nullptr;
  /// Rows begin so many values apart, or `width` for 0.
  std::size_t row_stride = 0;
  /// These are as in `DepthImage`, but `seen_at` lies in device memory.
  std::vector<std::string> ignore{};
  std::span<const double> seen_at{};
  double ignore_within = 0.005;
};

/// Holds the device memory for batches on one space, and comes from `prepare_device`. Copies share
/// it. It serves one stream at a time. Its memory lasts as long as any of its batches is queued, or
/// is part of a graph.
class DeviceWorkspace {
 public:
  /// Replaces the depths of the obstacle of this name, for the batches that are queued with this
  /// workspace from then on. The space itself does not change. It only launches kernels, so a CUDA
  /// graph can capture it. Throws if the frame does not fit.
  void set_frame(const std::string& image, const DeviceFrame& frame);

 private:
  friend struct detail::PreparedSpace;
  std::shared_ptr<const detail::PreparedSpace> prepared_;
};

/// Describes queries that lie in the memory of a CUDA device. That must be the device that was
/// current when the space, or one that it is edited from, first used one.
struct DeviceBatch {
  /// These are x, y and z of each control point, in metres, one query after another. For a robot,
  /// each point is a state.
  const double* points = nullptr;
  /// This is the number of queries.
  std::size_t count = 0;
  std::size_t points_per_query = 1;
  /// The work is queued on this cudaStream_t. The results are ready once it has run its course.
  void* stream = nullptr;
  /// Set this in place of `points` for input in float.
  const float* float_points = nullptr;
  /// With `axis` each point also has an angle, and with `free` a quaternion's x, y, z and w. A
  /// query is then one pose or two.
  Turn::Kind turn = Turn::Kind::none;
  /// With one, a call takes no device memory and does not wait, so a CUDA graph can capture it.
  const DeviceWorkspace* workspace = nullptr;
};

/// Says how much time the build spends on making queries fast. The guarantee is the same.
enum class Effort {
  thorough,
  /// Builds coarse cells and a coarse grid, for a scene that is planned in once or twice.
  quick,
};

/// Says how a space is built. No option changes the guarantee.
struct SpaceOptions {
  /// Limits the bytes of the cells and the grid, and must be at least 16 KiB. Less makes queries
  /// slower, never wrong.
  std::size_t memory_budget = std::size_t{256} << 20;
  /// The build and batches use this many threads, or all for 0.
  int threads = 0;
  Backend backend = Backend::automatic;
  WarningHandler on_warning{};
  Effort effort = Effort::thorough;
};

/// Counts what a space is made of. The manual's page on the architecture explains the words.
struct SpaceStatistics {
  std::size_t gripper_pieces = 0;
  std::size_t obstacle_pieces = 0;
  /// Counts the surfaces that have no inside.
  std::size_t open_shells = 0;
  std::size_t cells = 0;
  std::size_t voxels = 0;
  std::size_t mixed_voxels = 0;
  /// The cells and the grid take this much, which is what the memory budget limits.
  std::size_t cell_bytes = 0;
  /// The BVHs take this much, which grows in step with the input.
  std::size_t tree_bytes = 0;
  /// Counts the points of clouds that were left out for not being finite.
  std::size_t dropped_points = 0;
  /// A wrist's angle is cut into this many intervals. Their bytes count as those of cells.
  std::size_t slices = 0;
};

/// The positions that a gripper can take among obstacles. With d the true distance between them, a
/// point is always blocked if d <= clearance and always free if d > clearance + tolerance, along
/// all of a segment or curve. It is immutable and thread-safe, and copies share their data.
/// What is `noexcept` is fit for a real-time loop: it takes no lock, allocation or system call, and
/// input that is not finite is blocked.
class ConfigurationSpace {
 public:
  /// Builds the space, and keeps a copy of the scene. Throws an Error, which names the part, for a
  /// shape or a pose that is not valid. Also throws for bad bounds or options.
  explicit ConfigurationSpace(const Scene& scene, const SpaceOptions& options = {});

  /// Reads what `save` wrote. Throws, naming the file, if it is cut off or corrupt.
  static ConfigurationSpace load(const std::filesystem::path& file,
                                 const SpaceOptions& options = {});
  /// Writes the space with its scene, so that it can still be edited. Replaces the file whole or
  /// not at all, and throws if it cannot.
  void save(const std::filesystem::path& file) const;

  /// Returns a new space with the same options, in which only what the edit touches is built anew.
  /// Throws for an unknown name or a bad shape.
  [[nodiscard]] ConfigurationSpace edited(const SceneEdit& edit) const;
  /// Does the same, but leaves out the cells, the grid and the slices. It is ready far sooner, and
  /// keeps the guarantee with slower queries. It holds on to this space until it ends.
  [[nodiscard]] ConfigurationSpace edited_without_tables(const SceneEdit& edit) const;
  /// Returns what `edited` would have given. A space that has its tables returns itself.
  [[nodiscard]] ConfigurationSpace with_tables() const;

  /// Tells whether the gripper is free with its origin at this position, in metres.
  bool is_free(const Eigen::Vector3d& position) const noexcept;
  /// Tells whether the gripper is free at every point of the straight move.
  bool is_free(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const noexcept;
  /// Tells whether the gripper is free all along a path. One control point is a position, two are a
  /// segment, and more a Bezier curve.
  bool is_free(std::span<const Eigen::Vector3d> control_points) const noexcept;

  /// Names the obstacle and the gripper part that block a position, if any do.
  Contact first_contact(const Eigen::Vector3d& position) const noexcept;
  /// Finds where a straight move is first blocked, and by what. That takes longer than `is_free`.
  Contact first_contact(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const noexcept;
  /// Finds where a position, a segment or a Bezier curve is first blocked, and by what.
  Contact first_contact(std::span<const Eigen::Vector3d> control_points) const noexcept;

  /// These tell whether a pose, or a motion that turns, is free. The guarantee holds at every
  /// instant of it.
  bool is_free(const AxisPose& pose) const noexcept;
  bool is_free(const AxisPose& from, const AxisPose& to) const noexcept;
  bool is_free(std::span<const AxisPose> control_points) const noexcept;
  bool is_free(const GripperPose& pose) const noexcept;
  bool is_free(const GripperPose& from, const GripperPose& to) const noexcept;

  /// These find where a pose, or a motion that turns, is first blocked, and by what.
  Contact first_contact(const AxisPose& pose) const noexcept;
  Contact first_contact(const AxisPose& from, const AxisPose& to) const noexcept;
  Contact first_contact(std::span<const AxisPose> control_points) const noexcept;
  Contact first_contact(const GripperPose& pose) const noexcept;
  Contact first_contact(const GripperPose& from, const GripperPose& to) const noexcept;

  /// Tells whether a trajectory is free between two times, in seconds. Pieces that are marked
  /// `contact` get no exception.
  bool is_free(const Trajectory& trajectory, double from = 0,
               double until = unlimited) const noexcept;
  /// Finds when a trajectory is first blocked between two times. `Contact::t` is then in seconds
  /// too.
  Contact first_contact(const Trajectory& trajectory, double from = 0,
                        double until = unlimited) const noexcept;

  /// Brakes from a state, such as `trajectory.at(t)`, within the limits on acceleration and jerk,
  /// and tells whether that is free. It is blocked if the limits are not positive.
  Stop quickest_stop(const TrajectoryState& from, const Limits& limits) const noexcept;

  /// Returns how many metres the gripper may move along `direction`, up to `limit`. It is free all
  /// the way and where it stops, a little short of the contact or the bounds. Returns 0 from a
  /// blocked position.
  double free_travel(const Eigen::Vector3d& position, const Eigen::Vector3d& direction,
                     double limit = unlimited) const noexcept;

  /// Answers a batch, on all threads or on the GPU. `points` holds one query after another,
  /// `points_per_query` control points each. `free` gets 1 or 0 for each query. Throws if the sizes
  /// disagree.
  void are_free(std::span<const Eigen::Vector3d> points, std::size_t points_per_query,
                std::span<std::uint8_t> free) const;
  /// Answers a batch as `are_free` does, with a Contact for each query.
  void first_contacts(std::span<const Eigen::Vector3d> points, std::size_t points_per_query,
                      std::span<Contact> contacts) const;

  /// These answer a batch of AxisPose, GripperPose or Eigen::Vector3f in the same way.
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

  /// These queue a batch whose queries and results are in device memory. They throw without a
  /// device, or with `Backend::cpu`.
  void are_free(const DeviceBatch& batch, std::uint8_t* free) const;
  void first_contacts(const DeviceBatch& batch, Contact* contacts) const;
  /// Uploads the space, loads the kernels, and allocates all that its batches need. Larger ones
  /// then go in parts of `queries_at_once`. Throws as those calls do.
  [[nodiscard]] DeviceWorkspace prepare_device(std::size_t queries_at_once = 1 << 18) const;

  /// These return the metres from the gripper to the nearest obstacle, or `limit` if that is less,
  /// which is quicker. The result is never too large, too small by at most the tolerance, and 0 in
  /// overlap. Bounds and clearance play no part.
  double distance(const Eigen::Vector3d& position, double limit = unlimited) const noexcept;
  double distance(const AxisPose& pose, double limit = unlimited) const noexcept;
  double distance(const GripperPose& pose, double limit = unlimited) const noexcept;
  /// These return the distance as `distance` does, with the two parts, the points on them and the
  /// gradient.
  Proximity nearest(const Eigen::Vector3d& position, double limit = unlimited) const noexcept;
  Proximity nearest(const AxisPose& pose, double limit = unlimited) const noexcept;
  Proximity nearest(const GripperPose& pose, double limit = unlimited) const noexcept;

  /// Returns the least `distance` along a trajectory, with the same error, or infinity without an
  /// obstacle or a piece. It takes many distances, so keep it out of a real-time loop.
  double least_clearance(const Trajectory& trajectory) const;

  /// Finds the shortest translation that leaves all obstacles at once and ends within the bounds.
  /// It allocates, and searches for up to `time_limit` seconds, so keep it out of a real-time loop.
  Penetration penetration(const Eigen::Vector3d& position, double time_limit = 10) const;

  /// These name what a Contact or a Proximity refers to. The name is empty for `Contact::none`, and
  /// "bounds" for `Contact::out_of_bounds`.
  std::string_view obstacle_name(std::int32_t obstacle) const noexcept;
  std::string_view gripper_part_name(std::int32_t part) const noexcept;
  std::string_view obstacle_name(const Contact& contact) const noexcept {
    return obstacle_name(contact.obstacle);
  }
  std::string_view gripper_part_name(const Contact& contact) const noexcept {
    return gripper_part_name(contact.gripper_part);
  }

  /// Returns a copy of the scene, with all edits made, in which every part has a name.
  Scene scene() const;
  /// These return the scene's settings. Lengths are in metres.
  const Bounds& bounds() const noexcept;
  const Turn& turn() const noexcept;
  double clearance() const noexcept;
  double tolerance() const noexcept;
  /// Returns the space's counts and its memory.
  SpaceStatistics statistics() const noexcept;

 private:
  friend struct detail::Space;
  explicit ConfigurationSpace(std::shared_ptr<const detail::Space> space)
      : space_(std::move(space)) {}

  template <class Point>
  void answer_batch(std::span<const Point> points, std::size_t points_per_query, std::size_t count,
                    std::uint8_t* free, Contact* contacts) const;

  std::shared_ptr<const detail::Space> space_;
};

}  // namespace clearway
