// OMPL's state spaces with rotation, against FCL at the states that OMPL itself interpolates.
#include <ompl/base/ScopedState.h>
#include <ompl/base/SpaceInformation.h>
#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/base/spaces/SE3StateSpace.h>

#include "clearway/ompl.hpp"
#include "fixtures/files.hpp"
#include "fixtures/scenes.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

namespace ob = ompl::base;

class PoseStates : public ::testing::TestWithParam<std::string> {
 protected:
  PoseStates() {
    scene_.gripper[0].position = {0.3, 0, 0};
    scene_.bounds = {{-0.5, -0.5, -0.1}, {0.5, 0.5, 0.1}};
    if (GetParam() == "SE2") scene_.bounds.min.z() = scene_.bounds.max.z() = 0.05;
  }

  static ob::StateSpacePtr make_states() {
    if (GetParam() == "SE2") return std::make_shared<ob::SE2StateSpace>();
    if (GetParam() == "SE3") return std::make_shared<ob::SE3StateSpace>();
    return std::make_shared<ob::RealVectorStateSpace>(3) + std::make_shared<ob::SO2StateSpace>();
  }

  void install() {
    use_in_ompl(ConfigurationSpace(scene_, {.effort = Effort::quick}), information_);
    information_->setup();
  }

  ob::ScopedState<> state_at(const Eigen::Vector3d& p, double angle, const Eigen::Quaterniond& q) {
    ob::ScopedState<> state(information_);
    state = GetParam() == "SE2"   ? std::vector{p.x(), p.y(), angle}
            : GetParam() == "SE3" ? std::vector{p.x(), p.y(), p.z(), q.x(), q.y(), q.z(), q.w()}
                                  : std::vector{p.x(), p.y(), p.z(), angle};
    return state;
  }

  static GripperPose pose_in(const ob::ScopedState<>& state) {
    const std::vector<double> v = state.reals();
    if (v.size() == 7) return {{v[0], v[1], v[2]}, PackedQuaternion(&v[3])};
    return {{v[0], v[1], v.size() == 3 ? 0.05 : v[2]},
            PackedQuaternion(Eigen::AngleAxisd(v.back(), Eigen::Vector3d::UnitZ()))};
  }

  /// The least distance at states that are at most `sample_gap` apart.
  double least_distance(const ob::ScopedState<>& from, const ob::ScopedState<>& to) const {
    // No point of the gripper moves farther over a whole motion.
    constexpr double longest_way = 3.5;
    const Oracle oracle(scene_);
    ob::ScopedState<> state(information_);
    double least = INFINITY;
    for (double t = 0; t <= 1 && least > 0;) {
      information_->getStateSpace()->interpolate(from.get(), to.get(), t, state.get());
      const double distance = oracle.distance(pose_in(state));
      least = std::min(least, distance);
      t += std::max(distance / 2, sample_gap) / longest_way;
    }
    return least;
  }

  static constexpr double sample_gap = 2e-4;
  Scene scene_ =
      scene_of(Box{{0.6, 0.002, 0.002}}, {{"post", Box{{0.002, 0.002, 3}}, {0.1, 0.2, 0}}});
  ob::SpaceInformationPtr information_ = std::make_shared<ob::SpaceInformation>(make_states());
};

TEST_P(PoseStates, TheValidatorProvesTheMotionThatTheStateSpaceInterpolates) {
  install();
  Random random(5);
  const auto draw = [&] {
    return state_at(random.within(scene_.bounds), random.between(-M_PI, M_PI), random.turn());
  };
  std::array<int, 2> counts{};
  while (std::ranges::min(counts) < 15) {
    const ob::ScopedState<> from = draw();
    const ob::ScopedState<> to = draw();
    if (!information_->isValid(from.get())) continue;
    ob::ScopedState<> reached = to;
    std::pair<ob::State*, double> last{reached.get(), -1};
    const bool is_valid = information_->checkMotion(from.get(), to.get(), last);
    ++counts[is_valid ? 1 : 0];
    EXPECT_GT(least_distance(from, reached), 0);
    EXPECT_TRUE(is_valid || least_distance(from, to) <= scene_.tolerance + sample_gap);
    EXPECT_TRUE(information_->checkMotion(from.get(), reached.get()));
  }
}

TEST_P(PoseStates, HalfATurnIsProvedTheWayThatItGoes) {
  install();
  for (const double sign : {1, -1}) {
    const auto from = state_at({0.3, 0.2, 0}, sign * M_PI / 2, {1, 0, 0, sign});
    ob::ScopedState<> first = from;
    ob::ScopedState<> last = state_at({0.3, 0.2, 0}, -sign * M_PI / 2, {1, 0, 0, -sign});
    first.enforceBounds();
    last.enforceBounds();
    for (int flip = 0; flip < 2; ++flip, std::swap(first, last))
      EXPECT_EQ(information_->checkMotion(first.get(), last.get()),
                least_distance(first, last) > 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Ompl, PoseStates, ::testing::Values("SE2", "SE3", "R3xSO2"),
                         [](const auto& test) { return test.param; });

TEST(WristStates, AMotionMayNotPassAStopAndCarsAreRefused) {
  Scene scene = scene_of(Sphere{0.1}, {});
  scene.bounds.min.z() = scene.bounds.max.z() = 0;
  scene.turn = {Turn::Kind::axis, {0, 0, 1}, -3, 3};
  const ConfigurationSpace space(scene, {.effort = Effort::quick});
  const auto information =
      std::make_shared<ob::SpaceInformation>(std::make_shared<ob::SE2StateSpace>());
  use_in_ompl(space, information);
  information->setup();
  const auto at = [&](double angle) {
    ob::ScopedState<> state(information);
    state = std::vector{0.0, 0.0, angle};
    return state;
  };
  EXPECT_FALSE(information->isValid(at(3.1).get()));
  EXPECT_TRUE(information->checkMotion(at(-1).get(), at(2).get()));
  EXPECT_FALSE(information->checkMotion(at(-2).get(), at(2).get()));

  const auto car = std::make_shared<ob::SpaceInformation>(std::make_shared<ob::DubinsStateSpace>());
  EXPECT_THAT(error_from([&] { use_in_ompl(space, car); }),
              ::testing::HasSubstr("does not move in straight lines"));
}

}  // namespace
}  // namespace clearway::testing
