// Poses, Jacobians and the bounds on a link's motion, against Orocos KDL.
#include "fixtures/files.hpp"
#include "fixtures/robots.hpp"
#include "kinematics/chain.hpp"
#include "kinematics/float_kinematics-inl.hpp"
#include "kinematics/link_motion.hpp"
#include "math/eigen.hpp"
#include "oracles/robot_oracle.hpp"

namespace clearway::testing {
namespace {

using ::testing::HasSubstr;

class Kinematics : public ::testing::TestWithParam<int> {
 protected:
  static RobotDescription without_parts(RobotDescription robot) {
    for (Link& link : robot.links) link.parts.clear();
    return robot;
  }

  std::vector<JointVector> some_curve() {
    std::vector<JointVector> states(random_.below(4) == 0 ? 16 : 2 + random_.below(3));
    for (JointVector& state : states) state = random_state(random_, tree_.limits);
    return states;
  }

  int some_link() { return random_.below(static_cast<int>(description_.links.size())); }

  Random random_{static_cast<std::uint64_t>(GetParam())};
  RobotDescription description_ =
      without_parts(random_robot(GetParam(), GetParam() == 1 ? 32 : 2 + GetParam()));
  Robot robot_{description_};
  detail::JointTree tree_ = detail::joint_tree_of(description_, description_.joint_values);
  RobotOracle oracle_{description_, {}};
};

TEST_P(Kinematics, PosesAndJacobiansAreThoseOfKdl) {
  for (int i = 0; i < 100; ++i) {
    const JointVector state = random_state(random_, robot_.limits());
    const int link = some_link();
    const GripperPose pose = robot_.pose(state, link);
    const Eigen::Isometry3d own =
        Eigen::Translation3d(pose.position) * Eigen::Quaterniond(pose.orientation);
    ASSERT_LT((own.matrix() - oracle_.pose(state, link).matrix()).norm(), 1e-11);
    ASSERT_LT((robot_.jacobian(state, link) - oracle_.jacobian(state, link)).norm(), 1e-11);
  }
}

TEST_P(Kinematics, ALinkStraysFromEachChordByNoMoreThanItsBound) {
  constexpr double radius = 0.3;
  for (int i = 0; i < 150; ++i) {
    const std::vector<JointVector> states = some_curve();
    const detail::JointCurve curve(tree_, list_of(states), {0, 1});
    const std::array links{some_link(), some_link()};
    const detail::LinkPlace& moving = tree_.links[links[0]];
    const detail::LinkPlace& fixed = tree_.links[links[1]];
    const detail::Chain chain(tree_, fixed.frame, moving.frame,
                              {moving.offset.translation, radius});
    const double width = std::pow(10, random_.between(-3, 0));
    const double begin = random_.between(0, 1 - width);
    const auto [sweep, deviation] =
        detail::LinkMotion(tree_.joints, chain.view(), curve, moving.offset, fixed.offset, radius)
            .chord({begin, begin + width}, 0);
    const Eigen::Vector3d point = random_.vector(-1, 1).normalized() * radius;
    const auto truth = [&](double share) -> Eigen::Vector3d {
      const JointVector state = curve_state(states, begin + width * share);
      return oracle_.pose(state, links[1]).inverse() * oracle_.pose(state, links[0]) * point;
    };
    const double from_line = chain.acceleration(tree_, curve) * width * width / 8;
    for (const double share : {0.0, 0.2, 0.5, 0.9, 1.0}) {
      const detail::Transform<> pose{sweep.at(share), sweep.rotation_at(share)};
      // The spare is the oracle's own rounding, 100 m from the origin.
      ASSERT_LE((to_eigen(pose(detail::from_eigen(point))) - truth(share)).norm(),
                deviation + sweep.reach + 1e-12);
      ASSERT_LE((truth(0) * (1 - share) + truth(1) * share - truth(share)).norm(),
                from_line + 1e-12);
      ASSERT_LE(norm(fixed.offset(detail::from_eigen(truth(share))) - chain.swept().centre),
                chain.swept().radius + 1e-12);
    }
  }
}

TEST_P(Kinematics, FloatsKeepWithinTheirRoundingAfterManyTurns) {
  namespace simd = detail::HWY_NAMESPACE;
  std::vector<detail::FloatPose> origins;
  for (const detail::MovingJoint& joint : tree_.joints) origins.push_back(to_float(joint.origin));
  for (int i = 0; i < 100; ++i) {
    std::vector<JointVector> states = some_curve();
    for (JointVector& state : states)
      state = tree_.limits.min.array().isFinite().select(state, state * 1e4);
    const int link = some_link();
    const detail::LinkPlace& place = tree_.links[link];
    const detail::Vec3 point = place.offset({0.1, -0.2, 0.2});
    const detail::Chain chain(tree_, detail::base_frame, place.frame, {point, 0});
    const detail::Index steps = 1 + random_.below(15);
    const detail::Index lane = random_.below(static_cast<int>(steps) + 1);
    const JointVector state = curve_state(states, 1.0 * lane / steps);
    const Eigen::Vector3d truth =
        oracle_.pose(state, link) * Eigen::Vector3d(0.1, -0.2, 0.2) - description_.position;
    const simd::CurvePoses along(tree_.joints, origins, {tree_, list_of(states), {0, 1}}, steps);
    const simd::StatePoses at(tree_.joints, origins, state.data());
    for (const detail::FloatPose& pose : {along[place.frame][lane], at[place.frame]})
      ASSERT_LE((to_eigen(to_double(pose)(point)) - truth).norm(),
                detail::float_joint_rounding * chain.joint_count() * chain.length() + 1e-12);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Kinematics, ::testing::Range(0, 8));

HWY_ATTR std::array<float, 2> sine_and_cosine_in_float(double angle) {
  namespace simd = detail::HWY_NAMESPACE;
  const auto [sine, cosine] =
      simd::sine_and_cosine(simd::in_all(detail::within_half_a_turn(angle)));
  return {simd::hn::GetLane(sine), simd::hn::GetLane(cosine)};
}

TEST(SinesInFloat, AreWithinTheirStatedError) {
  for (double angle = -20; angle < 20; angle += 1.1e-4) {
    const auto [sine, cosine] = sine_and_cosine_in_float(angle);
    ASSERT_NEAR(sine, std::sin(angle), 1e-6) << angle;
    ASSERT_NEAR(cosine, std::cos(angle), 1e-6) << angle;
  }
}

TEST(RobotDescriptions, PlanTheJointsUpToTheToolWithoutMimics) {
  RobotDescription robot = needle_scara();
  robot.planned.clear();
  robot.joints[1].mimic = "shoulder";
  const Robot prepared(robot);
  EXPECT_THAT(prepared.joint_names(), ::testing::ElementsAre("shoulder", "quill"));
  EXPECT_EQ(prepared.limits().max, state_of({INFINITY, 0.1}));
  EXPECT_EQ(prepared.description().planned, prepared.joint_names());
  EXPECT_EQ(prepared.tool(), prepared.link_index("quill"));
  EXPECT_TRUE(prepared.pose(state_of({0, 0}), 3).position.isApprox(Eigen::Vector3d(0.7, 0, 0.2)));
  EXPECT_TRUE(prepared.pose(state_of({0, 0}), 4).position.hasNaN());
  EXPECT_TRUE(prepared.jacobian(state_of({0}), 1).hasNaN());
  EXPECT_THAT(error_from([&] { prepared.link_index("hand"); }),
              HasSubstr("unknown link 'hand'; there are base,"));
}

TEST(RobotDescriptions, AreRefusedByName) {
  using Change = std::function<void(RobotDescription&)>;
  const std::vector<std::pair<Change, std::string>> cases{
      {[](auto& r) { r = {}; }, "no links"},
      {[](auto& r) { r.links[2].name = "base"; }, "two links are named 'base'"},
      {[](auto& r) { r.joints[1].parent = "arm"; }, "joint 'elbow' names the unknown link 'arm'"},
      {[](auto& r) { r.joints[2].child = "elbow"; }, "link 'elbow' has two parents"},
      {[](auto& r) { r.joints[0].parent = "quill"; }, "form a cycle"},
      {[](auto& r) { r.links.push_back({"loose"}); },
       "no joint connects the links 'base' and 'loose'"},
      {[](auto& r) { r.joints[1].axis.setZero(); }, "joint 'elbow': its axis"},
      {[](auto& r) { r.joints[1].max = INFINITY; }, "joint 'elbow': it needs a finite range"},
      {[](auto& r) { r.joints[1].jerk = 0; }, "joint 'elbow': its limit on jerk"},
      {[](auto& r) { r.joints[1].mimic = "shoulder"; }, "mimics 'shoulder'; name that one"},
      {[](auto& r) { r.joints[1].kind = Joint::Kind::fixed; }, "joint 'elbow', which is fixed"},
      {[](auto& r) { r.planned[2] = "elbow"; }, "names joint 'elbow' twice"},
      {[](auto& r) { r.tool = "hand"; }, "the tool names the unknown link 'hand'"},
      {[](auto& r) { r.tool.clear(), r.planned.clear(); }, "needs a 'tool'"},
      {[](auto& r) { r.joint_values["elbow"] = 1; }, "joint 'elbow' is planned"},
      {[](auto& r) { r.planned.pop_back(), r.joint_values["quill"] = 1; }, "so it cannot be 1"},
      {[](auto& r) { r.planned.pop_back(), r.joints[2].min = 0.05; },
       "'quill' is not planned and cannot be at 0"},
      {[](auto& r) { r.planned.pop_back(), r.joints[2].mimic = "quill"; },
       "in a cycle through 'quill'"},
      {[](auto& r) { r.planned.pop_back(), r.joints[2].mimic = "shoulder"; },
       "it cannot mimic 'shoulder'"},
      {[](auto& r) { r.links[1].parts[0].shape = Sphere{-1}; }, "link 'shoulder': the radius"},
      {[](auto& r) { r.disabled_pairs.emplace(1); }, "a disabled pair names the unknown link"},
      {[](auto& r) { r = random_robot(0, 33); }, "at most 32 joints can be planned"}};
  for (const auto& [change, message] : cases) {
    RobotDescription robot = needle_scara();
    change(robot);
    EXPECT_THAT(error_from([&] { Robot{robot}; }), HasSubstr(message));
  }
}

}  // namespace
}  // namespace clearway::testing
