#include <numbers>

#include "resources.cuh"
#include "subject.hpp"

namespace clearway::bench {
namespace {

namespace cuda = detail::cuda;

/// A workload, repeated to a size that fills a GPU, on both sides of the bus.
struct GpuBatch {
  static constexpr std::size_t count = 1 << 20;

  GpuBatch(const std::vector<Eigen::Vector3d>& workload, std::size_t stride)
      : device_points(3 * count * stride) {
    while (points.size() < count * stride)
      points.push_back(workload[points.size() % workload.size()]);
    cuda::copy_to_device(device_points.data(), points.data(), points.size() * sizeof(points[0]),
                         stream.get());
    cuda::synchronize(stream.get());
  }

  std::vector<Eigen::Vector3d> points;
  std::vector<std::uint8_t> free = std::vector<std::uint8_t>(count);
  cuda::OwnedHandle stream = cuda::new_stream();
  cuda::DeviceArray<double> device_points;
  cuda::DeviceArray<std::uint8_t> device_free{count};
};

void add_batches(const Subject& subject, const ConfigurationSpace& space,
                 const std::string& measure, const std::vector<Eigen::Vector3d>& workload,
                 std::size_t stride) {
  const auto batch = std::make_shared<GpuBatch>(workload, stride);
  subject.add(measure, "gpu_with_transfers", GpuBatch::count,
              [=] { space.are_free(batch->points, stride, batch->free); });
  subject.add(measure, "gpu_without_transfers", GpuBatch::count,
              [=, workspace = space.prepare_device()] {
                space.are_free({.points = batch->device_points.data(),
                                .count = GpuBatch::count,
                                .points_per_query = stride,
                                .stream = batch->stream.get(),
                                .workspace = &workspace},
                               batch->device_free.data());
                cuda::synchronize(batch->stream.get());
              });
}

/// The workload's positions and motions, with angles all round.
void add_turning_batches(const Subject& subject, Scene scene) {
  if (scene.turn.kind != Turn::Kind::axis) scene.turn = {Turn::Kind::axis};
  const ConfigurationSpace space(scene, {.backend = Backend::cuda});
  for (const std::size_t stride : {1, 2}) {
    const auto& workload = stride == 1 ? subject.workload.positions : subject.workload.motions;
    const auto poses = std::make_shared<std::vector<AxisPose>>(GpuBatch::count * stride);
    for (std::size_t i = 0; i < poses->size(); ++i)
      (*poses)[i] = {workload[i % workload.size()],
                     std::numbers::pi * std::sin(0.2 * static_cast<double>(i))};
    const auto free = std::make_shared<std::vector<std::uint8_t>>(GpuBatch::count);
    subject.add(stride == 1 ? "axis_pose_batch" : "axis_motion_batch", "gpu_with_transfers",
                GpuBatch::count, [=] { space.are_free(*poses, stride, *free); });
  }
  subject.add("axis_build", "gpu_with_transfers", 1, [=] {
    benchmark::DoNotOptimize(ConfigurationSpace(scene, {.backend = Backend::cuda}));
  });
}

}  // namespace

void add_gpu_benchmarks(const Subject& subject) {
  const Scene& scene = subject.problem.scene;
  const ConfigurationSpace space(scene, {.backend = Backend::cuda});
  add_batches(subject, space, "position_batch", subject.workload.positions, 1);
  add_batches(subject, space, "motion_batch", subject.workload.motions, 2);
  add_batches(subject, space, "cubic_batch", subject.workload.cubics, 4);
  add_turning_batches(subject, scene);
  subject.add("build", "gpu_with_transfers", 1, [&] {
    benchmark::DoNotOptimize(ConfigurationSpace(scene, {.backend = Backend::cuda}));
  });
}

}  // namespace clearway::bench
