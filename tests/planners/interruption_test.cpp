// The steps of a plan that have no result until they are complete. These count how often a step
// asks whether to stop, since a test on the clock would depend on the machine.
#include <atomic>

#include "clearway/plan.hpp"
#include "cspace/planning/ball_space.hpp"
#include "fixtures/files.hpp"
#include "fixtures/scenes.hpp"
#include "util/interruption.hpp"

namespace clearway::testing {
namespace {

using ::testing::HasSubstr;

TEST(Interruption, EndsABuildAtAnyOfItsStepsOnAnyThread) {
  Scene scene = scene_of(Box{{0.1, 0.05, 0.05}}, {{"ball", dented_ball(0.3, 40)}});
  scene.turn = {Turn::Kind::axis};
  for (const int threads : {1, 2}) {
    const SpaceOptions options{
        .memory_budget = 1 << 20, .threads = threads, .effort = Effort::quick};
    const ConfigurationSpace space(scene, options);
    const std::array<std::function<bool()>, 2> builds{
        [&] {
          return ConfigurationSpace(scene, options).is_free({0.9, 0, 0});
        },
        [&] { return detail::ball_space_of(space).has_value(); }};
    for (const auto& build : builds) {
      std::atomic<int> asked = 0;
      EXPECT_EQ(detail::unless_stopped([&] { return ++asked < 0; }, build), true);
      const int total = asked;
      EXPECT_GT(total, 10);
      for (const int allowed : {0, total / 4, total / 2, total - 1}) {
        asked = 0;
        EXPECT_FALSE(detail::unless_stopped([&] { return ++asked > allowed; }, build)) << allowed;
      }
    }
  }
}

TEST(Interruption, APlanThatIsCancelledNeitherBuildsNorTimes) {
  Scene scene = scene_of(Box{{0.1, 0.1, 0.1}}, {{"floor", Box{{3, 3, 0.2}}, {0, 0, -0.15}}});
  scene.turn = {Turn::Kind::free};
  const ConfigurationSpace space(scene, {.effort = Effort::quick});
  const std::stop_source source;
  PlanOptions options{.motion = {.contact = 0.002}, .cancel = source.get_token()};
  const auto lift = [&] { return plan(space, GripperPose{}, GripperPose{{0, 0, 0.5}}, options); };
  const auto cross = [&] { return plan(space, {0, 0, 0.5}, {0.5, 0, 0.5}, options); };
  EXPECT_TRUE(lift().solved() && cross().solved());
  source.request_stop();
  EXPECT_THAT(lift().message, HasSubstr("no way out of contact at the start was found in time"));
  EXPECT_EQ(cross().status, PlanStatus::timeout);
  EXPECT_THAT(cross().message, HasSubstr("cancelled"));
}

}  // namespace
}  // namespace clearway::testing
