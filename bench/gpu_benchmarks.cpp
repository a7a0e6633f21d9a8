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
  subject.add(measure, "gpu_without_transfers", GpuBatch::count, [=] {
    space.are_free({batch->device_points.data(), GpuBatch::count, stride, batch->stream.get()},
                   batch->device_free.data());
    cuda::synchronize(batch->stream.get());
  });
}

}  // namespace

void add_gpu_benchmarks(const Subject& subject) {
  const Scene& scene = subject.problem.scene;
  const ConfigurationSpace space(scene, {.backend = Backend::cuda});
  add_batches(subject, space, "position_batch", subject.workload.positions, 1);
  add_batches(subject, space, "motion_batch", subject.workload.motions, 2);
  add_batches(subject, space, "cubic_batch", subject.workload.cubics, 4);
  subject.add("build", "gpu_with_transfers", 1, [&] {
    benchmark::DoNotOptimize(ConfigurationSpace(scene, {.backend = Backend::cuda}));
  });
}

}  // namespace clearway::bench
