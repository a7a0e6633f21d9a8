// The batches of a ConfigurationSpace, on either machine.
#include <algorithm>

#include "cspace/gpu/prepared_space.hpp"
#include "cspace/space_state.hpp"
#include "cspace/turning_path.hpp"
#include "math/eigen.hpp"
#include "util/parallel.hpp"

namespace clearway {
namespace detail {

namespace {

static_assert(sizeof(AxisPose) == 4 * sizeof(double) && sizeof(GripperPose) == 7 * sizeof(double) &&
              sizeof(Eigen::Vector3f) == 3 * sizeof(float));

template <class Point>
constexpr PointKind kind_of = std::is_same_v<Point, AxisPose>      ? PointKind::axis_pose
                              : std::is_same_v<Point, GripperPose> ? PointKind::gripper_pose
                                                                   : PointKind::position;

void check_query_size(std::size_t size, std::size_t most, PointKind kind) {
  if (size >= 1 && size <= most) return;
  throw Error("a query has 1 to " + std::to_string(most) +
              (kind == PointKind::position ? " control points, not " : " poses, not ") +
              std::to_string(size));
}

template <class Point>
Batch batch_of(std::span<const Point> points, std::size_t size, std::size_t count,
               std::uint8_t* free, Contact* contacts) {
  constexpr PointKind kind = kind_of<Point>;
  check_query_size(size, kind == PointKind::gripper_pose ? 2 : max_control_points, kind);
  if (points.size() != size * count) {
    throw Error("a batch of " + std::to_string(count) + " queries needs " +
                std::to_string(size * count) +
                (kind == PointKind::position ? " points, not " : " poses, not ") +
                std::to_string(points.size()));
  }
  if (count > 0 && (points.data() == nullptr || (free == nullptr && contacts == nullptr)))
    throw Error("a batch's points and results must not be null");
  return {points.data(),
          count,
          static_cast<Index>(size),
          free,
          contacts,
          kind,
          std::is_same_v<Point, Eigen::Vector3f>};
}

Batch batch_of(const DeviceBatch& given, std::uint8_t* free, Contact* contacts) {
  const PointKind kind = given.turn == Turn::Kind::axis   ? PointKind::axis_pose
                         : given.turn == Turn::Kind::free ? PointKind::gripper_pose
                                                          : PointKind::position;
  check_query_size(given.points_per_query, kind == PointKind::position ? max_control_points : 2,
                   kind);
  const void* numbers = numbers_of(given, free != nullptr || contacts != nullptr);
  return {numbers,
          given.count,
          static_cast<Index>(given.points_per_query),
          free,
          contacts,
          kind,
          given.float_points != nullptr};
}

void answer_positions(const Space& space, const Batch& batch) {
  const std::size_t size = batch.points_per_query;
  const View<Vec3> points(static_cast<const Vec3*>(batch.numbers), batch.count * size);
  if (size == 1 && batch.free != nullptr) {
    space.kernels.positions_are_free(space.view, points, batch.free);
  } else if (size == 2 && batch.free != nullptr) {
    for (std::size_t i = 0; i < batch.count; ++i)
      batch.free[i] =
          space.kernels.segment_is_free(space.view, points[2 * i], points[2 * i + 1], 0) ? 1 : 0;
  } else {
    for (std::size_t i = 0; i < batch.count; ++i)
      batch.store(i, space.kernels.query(space.view, points.subspan(i * size, size), batch.want()));
  }
}

void answer_axis_poses(const Space& space, const Batch& batch) {
  const std::size_t size = batch.points_per_query;
  const std::span poses(static_cast<const AxisPose*>(batch.numbers), batch.count * size);
  for (std::size_t i = 0; i < batch.count; ++i) {
    if (size == 1 && batch.free != nullptr) {
      batch.free[i] = space.is_free(as_vec4(poses[i])) ? 1 : 0;
    } else if (size == 2 && batch.free != nullptr) {
      batch.free[i] = space.is_free(as_vec4(poses[2 * i]), as_vec4(poses[2 * i + 1])) ? 1 : 0;
    } else {
      batch.store(i, space.hit_of(PathOf(poses.subspan(i * size, size)).path(), batch.want()));
    }
  }
}

void answer_gripper_poses(const Space& space, const Batch& batch) {
  const std::size_t size = batch.points_per_query;
  const std::span poses(static_cast<const GripperPose*>(batch.numbers), batch.count * size);
  for (std::size_t i = 0; i < batch.count; ++i) {
    if (size == 1 && batch.free != nullptr) {
      batch.free[i] = is_free_at(space, poses[i]) ? 1 : 0;
    } else {
      const PathOf motion(space.turning, poses.subspan(i * size, size));
      batch.store(i, space.hit_of(motion.path(), batch.want()));
    }
  }
}

/// Widens a few at a time, so that the doubles never leave the nearest cache.
void answer_floats(const Space& space, const Batch& batch) {
  std::array<Vec3, 256> points;
  const std::size_t step = points.size() / batch.points_per_query;
  for (std::size_t first = 0; first < batch.count; first += step) {
    Batch part = batch.part(first, step);
    const auto* floats = static_cast<const float*>(part.numbers);
    for (std::size_t i = 0; i < part.count * part.points_per_query; ++i)
      points[i] = {floats[3 * i], floats[3 * i + 1], floats[3 * i + 2]};
    part.numbers = points.data();
    part.is_float = false;
    answer_positions(space, part);
  }
}

JobKind job_kind_of(const Batch& batch) {
  const Index size = batch.points_per_query;
  if (batch.kind != PointKind::position)
    return size == 1 ? JobKind::poses : JobKind::turning_motions;
  return size == 1 ? JobKind::positions : size == 2 ? JobKind::segments : JobKind::curves;
}

void queue(const Space& space, const DeviceBatch& given, std::uint8_t* free, Contact* contacts) {
  const Batch batch = batch_of(given, free, contacts);
  if (const auto* workspace = PreparedSpace::workspace_for<Batch>(given, &space)) {
    workspace->queue(batch, given.stream);
    return;
  }
  space.gpu->require(
      [&](Device& device) {
        device.answer_in_device_memory(*space.resident_on(device), batch, given.stream);
      },
      given.stream);
}

FrameTables frame_tables_of(const SpaceData& data) {
  const View<Image> images = data.bodies.obstacles.body->images;
  if (!data.image_sums || !data.image_sums->operands) return {images};
  return {images, &*data.image_sums->operands, data.grid_without_images,
          blocking_images(data.bodies.view())};
}

}  // namespace

const std::shared_ptr<const ResidentSpace>& Space::resident_on(Device& device) const {
  if (!resident) resident = device.upload(turning);
  return resident;
}

void Space::answer_on_cpu(const Batch& batch) const {
  const auto answer_part = batch.is_float                          ? answer_floats
                           : batch.kind == PointKind::axis_pose    ? answer_axis_poses
                           : batch.kind == PointKind::gripper_pose ? answer_gripper_poses
                                                                   : answer_positions;
  const std::size_t chunk = job_kind_of(batch) == JobKind::positions ? 2048 : 256;
  parallel_for((batch.count + chunk - 1) / chunk, 1, threads,
               [&](std::size_t number) { answer_part(*this, batch.part(number * chunk, chunk)); });
}

void Space::answer(const Batch& batch) const {
  if (batch.kind != PointKind::position && batch.points_per_query > 2) {
    answer_on_cpu(batch);
    return;
  }
  // A long batch goes in parts while the policy waits, so that it can move to the device on the
  // way.
  constexpr std::size_t waiting_part = 1 << 17;
  for (std::size_t first = 0; first < batch.count;) {
    const Batch part = batch.part(first, gpu->is_waiting() ? waiting_part : batch.count);
    const auto on_device = [&](Device& device) {
      // If the device fails, the CPU may take over for good, and then the copy there is of no use.
      resident_on(device);
      std::shared_ptr<const ResidentSpace> in_use = std::move(resident);
      device.answer_in_host_memory(*in_use, part, threads);
      resident = std::move(in_use);
    };
    gpu->run(job_kind_of(batch), static_cast<double>(part.count), on_device,
             [&] { answer_on_cpu(part); });
    first += part.count;
  }
}

}  // namespace detail

void ConfigurationSpace::are_free(std::span<const Eigen::Vector3d> points,
                                  std::size_t points_per_query,
                                  std::span<std::uint8_t> free) const {
  space_->answer(detail::batch_of(points, points_per_query, free.size(), free.data(), nullptr));
}

void ConfigurationSpace::first_contacts(std::span<const Eigen::Vector3d> points,
                                        std::size_t points_per_query,
                                        std::span<Contact> contacts) const {
  space_->answer(
      detail::batch_of(points, points_per_query, contacts.size(), nullptr, contacts.data()));
}

template <class Point>
void ConfigurationSpace::answer_batch(std::span<const Point> points, std::size_t points_per_query,
                                      std::size_t count, std::uint8_t* free,
                                      Contact* contacts) const {
  space_->answer(detail::batch_of(points, points_per_query, count, free, contacts));
}

template void ConfigurationSpace::answer_batch(std::span<const AxisPose>, std::size_t, std::size_t,
                                               std::uint8_t*, Contact*) const;
template void ConfigurationSpace::answer_batch(std::span<const GripperPose>, std::size_t,
                                               std::size_t, std::uint8_t*, Contact*) const;
template void ConfigurationSpace::answer_batch(std::span<const Eigen::Vector3f>, std::size_t,
                                               std::size_t, std::uint8_t*, Contact*) const;

void ConfigurationSpace::are_free(const DeviceBatch& batch, std::uint8_t* free) const {
  detail::queue(*space_, batch, free, nullptr);
}

void ConfigurationSpace::first_contacts(const DeviceBatch& batch, Contact* contacts) const {
  detail::queue(*space_, batch, nullptr, contacts);
}

DeviceWorkspace ConfigurationSpace::prepare_device(std::size_t queries_at_once) const {
  using namespace detail;
  const Space& space = *space_;
  const auto roots_of = [&gripper = space.data.bodies.gripper](View<Index> parts,
                                                               std::size_t seen_count) {
    check_seen_at(seen_count);
    Vector<Index> roots;
    for (const Index part : parts) {
      const Range nodes = gripper.parts[part].spans.nodes;
      if (nodes.count > 0) roots.push_back(nodes.first);
    }
    return roots;
  };
  return PreparedSpace::make({space_, &space.source, &space.data.bodies.obstacles, roots_of},
                             *space.gpu, queries_at_once, [&](Device& device) {
                               return device.prepare(*space.resident_on(device), queries_at_once,
                                                     frame_tables_of(space.data));
                             });
}

}  // namespace clearway
