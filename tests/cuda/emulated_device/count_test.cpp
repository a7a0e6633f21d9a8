// Counts the calls that would hide the kernels' speed. docs/gpu.md gives what this prints.
#include "cuda/device_fixture.hpp"
#include "emulator.hpp"
#include "fixtures/answers.hpp"

namespace clearway::testing {
namespace {

class CallCount : public OnDevice {
 protected:
  static runtime::CallCounts take_counts(const char* of) {
    const runtime::CallCounts counts = std::exchange(runtime::emulator().counts, {});
    std::printf(
        "%s: %ld allocations, %ld synchronizations, %ld uploads (%ld pageable), "
        "%ld pageable downloads\n",
        of, counts.allocations, counts.synchronizations, counts.uploads, counts.pageable_uploads,
        counts.pageable_downloads);
    return counts;
  }

  static void expect_few_calls(const Scene& scene, Effort effort) {
    // The slices of a wrist are a second job.
    const long jobs = scene.turn.kind == Turn::Kind::axis ? 2 : 1;
    runtime::emulator() = {};
    const ConfigurationSpace space = on_device(scene, {.backend = Backend::cuda, .effort = effort});
    const runtime::CallCounts build = take_counts("build");
    EXPECT_LE(build.allocations, 5 * jobs);
    EXPECT_LE(build.synchronizations, 7 * jobs);
    EXPECT_LE(build.pageable_uploads, 4);

    runtime::emulator().bytes_to_device = 0;
    std::array<std::uint8_t, 1> free{};
    space.are_free(Points{scene.bounds.min}, 1, free);
    EXPECT_LE(take_counts("first batch").uploads, 4);
    // Only the grids, which the host finishes, and the query go to the device.
    const detail::Space& state = detail::Space::of(space);
    EXPECT_LT(
        runtime::emulator().bytes_to_device,
        state.view.arrays.occupancies.size_bytes() + bytes_of(view_of(state.slices.grids)) + 1024);
  }
};

TEST_F(CallCount, ABuildMakesFewCallsAndStaysOnTheDevice) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    Scene scene = random_scene(seed);
    if (seed % 2 == 1) scene.turn.kind = Turn::Kind::axis;
    expect_few_calls(scene, seed % 2 == 1 ? Effort::quick : Effort::thorough);
  }
}

class WorkcellCallCount : public CallCount, public ::testing::WithParamInterface<const char*> {};

TEST_P(WorkcellCallCount, IsAsLow) {
  SKIP_WITHOUT_WORKCELL_DATA();
  expect_few_calls(workcell_problem(GetParam()).scene, Effort::thorough);
}

INSTANTIATE_TEST_SUITE_P(Real, WorkcellCallCount,
                         ::testing::Values("cage_panda", "kitchen_mug", "station_kinova",
                                           "turn_cage"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace clearway::testing
