// Random robots among random obstacles, against conservative advancement on FCL's distances.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "fixtures/files.hpp"
#include "fixtures/robots.hpp"
#include "oracles/robot_oracle.hpp"

namespace clearway::testing {
namespace {

using States = std::vector<JointVector>;

class RobotGuarantee : public ::testing::TestWithParam<int> {
 protected:
  static SpaceOptions quiet() {
    return {.on_warning = [](const std::string&) {}};
  }

  /// The first of this seed's workcells in which both answers are common, if there is one.
  RobotSpace space_with_both_answers() {
    const Robot robot(robot_, quiet());
    for (std::uint64_t tries = 0;; ++tries) {
      RobotSpace space(robot, random_workcell(seed_ + 3000 * tries, robot_), quiet());
      int free = 0;
      for (int i = 0; i < 100; ++i)
        free += space.is_free(random_state(random_, robot.limits())) ? 1 : 0;
      if ((free >= 10 && free <= 80) || tries == 100) return space;
    }
  }

  JointVector some_state() { return random_state(random_, space_.robot().limits()); }

  JointVector some_state(bool is_free) {
    for (int tries = 0; tries < 100000; ++tries) {
      if (JointVector state = some_state(); space_.is_free(state) == is_free) return state;
    }
    throw Error("the scene has no such state");
  }

  /// From a free state, over this share of the ranges.
  States some_motion(std::size_t count, double share) {
    States states{some_state(true)};
    while (states.size() < count)
      states.emplace_back(states[0] + (some_state() - states[0]) * share);
    return states;
  }

  void expect_true_contact(const States& states, const RobotContact& contact) const {
    ASSERT_TRUE(oracle_.is_checked(contact))
        << contact.obstacle << " " << contact.link << " " << contact.other_link;
    EXPECT_LE(oracle_.distance(curve_state(states, contact.t), contact),
              oracle_.clearance_of(contact) + scene_.tolerance + oracle_.error(contact));
  }

  /// Checks the first contact, and that a yes or no is right too. Returns the contact.
  RobotContact expect_right(const States& states) const {
    const RobotContact contact = space_.first_contact(states);
    const bool is_free = space_.is_free(states);
    const double end = is_free ? 1 : contact.t;
    EXPECT_GE(oracle_.first_contact(states, end), end);
    if (contact.blocked()) {
      expect_true_contact(states, contact);
    } else if (!is_free) {
      // The two may differ only within the tolerance.
      Scene wider = scene_;
      wider.clearance += scene_.tolerance;
      EXPECT_TRUE(!RobotSpace(space_.robot(), wider, quiet()).is_free(states) ||
                  grazes_itself(states));
    }
    return contact;
  }

  bool grazes_itself(const States& states) const {
    for (int i = 0; i <= 10000; ++i) {
      if (space_.distance(curve_state(states, i / 1e4), 1, Pairs::self) < scene_.tolerance)
        return true;
    }
    return false;
  }

  /// The two blends of a free and a blocked query that lie just either side of the first contact's
  /// answer.
  std::array<States, 2> at_the_edge(States free, States blocked) const {
    for (int halving = 0; halving < 26; ++halving) {
      States middle = free;
      for (std::size_t i = 0; i < middle.size(); ++i) middle[i] = (free[i] + blocked[i]) / 2;
      (space_.is_free(middle) || !space_.first_contact(middle).blocked() ? free : blocked) = middle;
    }
    return {free, blocked};
  }

  std::uint64_t seed_ = GetParam();
  Random random_{seed_};
  RobotDescription robot_ = random_robot(seed_, 3 + GetParam() % 4);
  RobotSpace space_ = space_with_both_answers();
  Scene scene_ = space_.scene();
  RobotOracle oracle_{robot_, scene_};
};

TEST_P(RobotGuarantee, HoldsForStatesJustEitherSideOfTheAnswer) {
  for (int i = 0; i < 25; ++i) {
    expect_right({some_state()});
    const auto [free, blocked] = at_the_edge({some_state(true)}, {some_state(false)});
    EXPECT_FALSE(expect_right(free).blocked());
    EXPECT_TRUE(expect_right(blocked).blocked());
  }
}

TEST_P(RobotGuarantee, HoldsForSegmentsAndCurves) {
  std::array<int, 2> counts{};
  for (int i = 0; i < 2000 && std::ranges::min(counts) < 3; ++i) {
    const States states = some_motion(i % 8 == 7 ? 16 : 2 + i % 3, i % 2 == 0 ? 0.1 : 0.6);
    int& count = counts[space_.is_free(states) ? 1 : 0];
    if (count++ < 3) expect_right(states);
  }
  EXPECT_GE(std::ranges::min(counts), 3);
}

TEST_P(RobotGuarantee, HoldsForMotionsThatGraze) {
  int grazes = 0;
  for (int i = 0; i < 100000 && grazes < 3; ++i) {
    // Both ends are free, so the contact is one that samples could miss.
    const States blocked = some_motion(grazes == 2 ? 4 : 2, 0.15 + i % 5000 / 6000.0);
    if (space_.is_free(blocked) || !space_.is_free(blocked.back())) continue;
    States free = blocked;
    const JointVector aside = (some_state() - blocked[0]) * 0.05;
    for (JointVector& state : free) state += aside;
    if (!space_.is_free(free)) continue;
    for (const States& states : at_the_edge(free, blocked)) expect_right(states);
    ++grazes;
  }
  EXPECT_EQ(grazes, 3);
}

TEST_P(RobotGuarantee, HoldsForDistancesAndTheirGradients) {
  int gradients = 0;
  for (int i = 0; i < 24; ++i) {
    const JointVector state = some_state(i % 8 > 0);
    const auto pairs = static_cast<Pairs>(i % 3);
    const RobotProximity nearest = space_.nearest(state, unlimited, pairs);
    const double truth = oracle_.distance(state, pairs);
    EXPECT_LE(nearest.distance, truth);
    EXPECT_EQ(space_.distance(state, unlimited, pairs), nearest.distance);
    if (std::isinf(truth)) continue;
    const RobotContact pair{0, nearest.obstacle, nearest.link, nearest.other_link};
    ASSERT_TRUE(oracle_.is_checked(pair));
    const double error = scene_.tolerance + oracle_.error(pair);
    EXPECT_GE(nearest.distance, oracle_.distance(state, pair) - error);
    if (nearest.distance == 0) continue;
    EXPECT_EQ(space_.distance(state, nearest.distance / 2, pairs), nearest.distance / 2);
    EXPECT_NEAR((nearest.on_link - nearest.on_obstacle).norm(), nearest.distance, scene_.tolerance);

    // The step is long beside the errors, and a kink within it spoils only a few of the slopes.
    const JointVector step = (some_state() - state).normalized() * 2e-3;
    const double change =
        oracle_.distance(state + step, pair) - oracle_.distance(state - step, pair);
    gradients += std::fabs(change / 2 - nearest.gradient.dot(step)) < 0.02 * step.norm() ? 1 : -3;
  }
  EXPECT_GT(gradients, 5);
}

TEST_P(RobotGuarantee, BatchesAndEveryInstructionSetAgree) {
  constexpr std::size_t count = 200;
  for (const std::size_t size : {1, 2, 4}) {
    std::vector<double> numbers;
    std::vector<RobotContact> singles;
    for (std::size_t i = 0; i < count; ++i) {
      const States states = size == 1 ? States{some_state()} : some_motion(size, 0.3);
      for (const JointVector& state : states)
        numbers.insert(numbers.end(), state.begin(), state.end());
      singles.push_back(space_.first_contact(states));
    }
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      std::vector<std::uint8_t> free(count);
      std::vector<RobotContact> contacts(count);
      space_.are_free(numbers, size, free);
      space_.first_contacts(numbers, size, contacts);
      hwy::SetSupportedTargetsForTest(0);
      for (std::size_t i = 0; i < count; ++i) {
        ASSERT_EQ(free[i] == 0, singles[i].blocked()) << hwy::TargetName(target) << " " << i;
        ASSERT_NEAR(contacts[i].t, singles[i].t, 1e-3) << hwy::TargetName(target) << " " << i;
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RobotGuarantee, ::testing::Range(0, seed_count(8)));

}  // namespace
}  // namespace clearway::testing
