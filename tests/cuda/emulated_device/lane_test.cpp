// Counts how many lanes the cell passes keep busy. docs/gpu.md gives what this prints.
#include "cuda/device_fixture.hpp"
#include "emulator.hpp"
#include "fixtures/answers.hpp"

namespace clearway::testing {
namespace {

class LaneUse : public OnDevice, public ::testing::WithParamInterface<const char*> {
 protected:
  /// As in the benchmark, paths start free and are up to a fifth of the diagonal long, and cubics
  /// bend by up to a quarter of that.
  static Points paths_in(const ConfigurationSpace& space, std::size_t count, std::size_t size) {
    Random random(size);
    const Bounds& bounds = space.bounds();
    Points points;
    while (points.size() < count * size) {
      const Eigen::Vector3d from = random.within(bounds);
      if (size > 1 && !space.is_free(from)) continue;
      const double length = random.between(0, 0.2) * (bounds.max - bounds.min).norm();
      const Eigen::Vector3d step = random.vector(-1, 1).normalized() * length;
      points.push_back(from);
      for (std::size_t k = 1; k < size; ++k) {
        const Eigen::Vector3d bend = random.vector(-0.14, 0.14) * (k + 1 < size ? length : 0);
        const Eigen::Vector3d point = from + step * k / (size - 1) + bend;
        points.emplace_back(point.cwiseMax(bounds.min).cwiseMin(bounds.max));
      }
    }
    return points;
  }
};

TEST_P(LaneUse, IsWellAboveThatOfOneGroupAlone) {
  SKIP_WITHOUT_WORKCELL_DATA();
  const ConfigurationSpace space = on_device(workcell_problem(GetParam()).scene, {});
  const DeviceWorkspace workspace = space.prepare_device();
  for (const std::size_t size : {1, 2, 4}) {
    const std::size_t count = size == 1 ? 40000 : 8000;
    const Points points = paths_in(space, count, size);
    const auto numbers = upload<double>({points[0].data(), 3 * points.size()}, nullptr);
    const runtime::DeviceArray<std::uint8_t> free(count, nullptr);
    runtime::emulator().lanes = {};
    space.are_free({.points = numbers.data(),
                    .count = count,
                    .points_per_query = size,
                    .workspace = &workspace},
                   free.data());
    runtime::synchronize(nullptr);
    const auto [busy, issued] = runtime::emulator().lanes;
    std::printf("%s, %zu points: %.1f%% of lanes busy\n", GetParam(), size,
                100.0 * static_cast<double>(busy) / static_cast<double>(issued));
    // Groups that never took a phase together would have 50%.
    EXPECT_GT(100 * busy, 63 * issued);
  }
}

INSTANTIATE_TEST_SUITE_P(Real, LaneUse, real_workcells,
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace clearway::testing
