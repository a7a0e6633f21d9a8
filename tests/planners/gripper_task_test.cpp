// A gripper's tasks: several goals, lines, a limit on the tilt, and turning no more than it must.
#include <numbers>

#include "fixtures/files.hpp"
#include "fixtures/plan_checks.hpp"
#include "fixtures/task_checks.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Eigen::Quaterniond turned_by(double angle, const Vector3d& axis) {
  return Eigen::Quaterniond(Eigen::AngleAxisd(angle, axis.normalized()));
}

/// Poses of all three kinds, as a scene's gripper takes them.
class GripperCell {
 public:
  explicit GripperCell(Scene given)
      : scene(std::move(given)), space(scene, {.memory_budget = 4 << 20}) {}

  /// It leaves out what the gripper cannot do.
  Goal goal_at(const Vector3d& position, double angle = 0,
               const Vector3d& swing = Vector3d::Zero()) const {
    if (scene.turn.kind == Turn::Kind::none) return position;
    if (scene.turn.kind == Turn::Kind::axis) return AxisPose{position, angle};
    const Eigen::Quaterniond twist = turned_by(angle, Vector3d::UnitZ());
    return GripperPose{position, swing.isZero(0) ? twist : turned_by(swing.norm(), swing) * twist};
  }

  GripperPose pose_of(const Goal& goal) const {
    if (const auto* pose = std::get_if<AxisPose>(&goal))
      return {pose->position, turned_by(pose->angle, scene.turn.axis)};
    if (const auto* position = std::get_if<Vector3d>(&goal)) return {*position};
    return std::get<GripperPose>(goal);
  }

  static void add_via(const Goal& via, Motion& motion) {
    Problem own = problem_between(via, via);
    motion.via.push_back(own.goal);
    if (std::holds_alternative<AxisPose>(via)) motion.via_angles.push_back(own.goal_angle);
    if (std::holds_alternative<GripperPose>(via))
      motion.via_orientations.push_back(own.goal_orientation);
  }

  Plan run(const Goal& start, const std::vector<Goal>& goals, const Motion& motion = {},
           const std::string& planner = "") const {
    return plan_to_any(space, start, goals,
                       {.planner = planner, .time_limit = 120, .motion = motion});
  }

  static std::vector<GripperPose> samples_of(const Trajectory& trajectory) {
    std::vector<GripperPose> samples;
    for (const TrajectoryPiece& piece : trajectory.pieces()) {
      for (int i = 0; i <= 16; ++i)
        samples.push_back(piece.angles.empty()
                              ? GripperPose{curve_point(piece.control_points, i / 16.0)}
                              : pose_along(piece, i / 16.0));
    }
    return samples;
  }

  void expect_kept(const Plan& result, const Goal& start, const std::vector<Goal>& goals,
                   const Motion& motion) const {
    ASSERT_TRUE(result.solved()) << result.message;
    Problem problem = problem_between(start, goals.at(result.goal_index));
    problem.scene = scene;
    problem.motion = motion;
    if (scene.turn.kind == Turn::Kind::none) {
      expect_sound_plan(scene, problem.start, problem.goal, motion, result);
    } else {
      expect_sound_turning_plan(problem, result);
    }
    std::vector<GripperPose> poses{pose_of(start)};
    for (std::size_t i = 0; i < motion.via.size(); ++i) {
      poses.push_back({motion.via[i]});
      if (!motion.via_angles.empty())
        poses.back() = pose_of(AxisPose{motion.via[i], motion.via_angles[i]});
      if (!motion.via_orientations.empty()) poses.back().orientation = motion.via_orientations[i];
    }
    poses.push_back(pose_of(goals[result.goal_index]));
    expect_task_kept(samples_of(result.trajectory), poses, motion, scene.tolerance);
  }

  Plan kept_plan(const Goal& start, const std::vector<Goal>& goals, const Motion& motion = {},
                 const std::string& planner = "") const {
    Plan result = run(start, goals, motion, planner);
    expect_kept(result, start, goals, motion);
    return result;
  }

  Scene scene;
  ConfigurationSpace space;

 private:
  static Problem problem_between(const Goal& start, const Goal& goal) {
    Problem problem;
    const auto split = [](const Goal& pose, Vector3d& position, double& angle,
                          PackedQuaternion& turn) {
      if (const auto* own = std::get_if<AxisPose>(&pose)) {
        std::tie(position, angle) = std::tie(own->position, own->angle);
      } else if (const auto* whole = std::get_if<GripperPose>(&pose)) {
        std::tie(position, turn) = std::tie(whole->position, whole->orientation);
      } else {
        position = std::get<Vector3d>(pose);
      }
    };
    split(start, problem.start, problem.start_angle, problem.start_orientation);
    split(goal, problem.goal, problem.goal_angle, problem.goal_orientation);
    return problem;
  }
};

Scene turning_as(Turn::Kind kind, Scene scene) {
  scene.turn.kind = kind;
  return scene;
}

double turning_of(const Plan& plan) {
  double sum = 0;
  for (std::size_t i = 1; i < plan.orientations.size(); ++i)
    sum += plan.orientations[i].angularDistance(plan.orientations[i - 1]);
  return sum;
}

class GripperTask : public ::testing::TestWithParam<Turn::Kind> {
 protected:
  static GripperCell cell_of(Shape gripper, std::vector<Part> obstacles, double clearance = 0) {
    Scene scene = turning_as(GetParam(), scene_of(std::move(gripper), std::move(obstacles)));
    scene.clearance = clearance;
    return GripperCell(std::move(scene));
  }
};

TEST_P(GripperTask, TakesTheQuickestGoalThatItCanReach) {
  const GripperCell cell = cell_of(Box{{0.1, 0.1, 0.1}}, {{"wall", Box{{0.1, 1.6, 3}}}});
  const Goal start = cell.goal_at({-0.2, 0, 0});
  // The nearest lies in the wall, and the next is a long way round it.
  std::vector<Goal> goals{cell.goal_at({0, 0, 0}), cell.goal_at({0.2, 0, 0}),
                          cell.goal_at({-0.9, 0.9, 0.9}), cell.goal_at({-0.9, 0, 0})};
  EXPECT_EQ(cell.kept_plan(start, goals).goal_index, 3);
  goals = {cell.goal_at({0.9, -0.9, -0.9}, 1), cell.goal_at({0.2, 0.7, 0}), goals[0]};
  EXPECT_EQ(cell.kept_plan(start, goals).goal_index, 1);
  for (const std::string& planner : planner_names()) {
    SCOPED_TRACE(planner);
    if (planner != "BatchPRM" || GetParam() == Turn::Kind::none)
      cell.kept_plan(start, goals, {}, planner);
  }

  const Plan none = cell.run(start, {goals[2], cell.goal_at({2, 0, 0})});
  EXPECT_EQ(none.status, PlanStatus::invalid_goal);
  EXPECT_THAT(none.blocking, ElementsAre("wall", "bounds"));
  EXPECT_THAT(error_from([&] { cell.run(start, {}); }), HasSubstr("at least one goal"));
  EXPECT_THAT(error_from([&] { cell.run(start, {JointVector()}); }), HasSubstr("as many numbers"));
}

TEST_P(GripperTask, LowersACartonBetweenTwoNeighboursWithinTheClearance) {
  const Box carton{{0.4, 0.3, 0.25}};
  const GripperCell cell = cell_of(carton,
                                   {{"pallet", Box{{1.2, 1, 0.1}}, {0, 0, -0.05}},
                                    {"left", carton, {-0.403, 0, 0.125}},
                                    {"right", carton, {0.403, 0, 0.125}}},
                                   0.005);
  const Goal start = cell.goal_at({-0.9, 0, 0.8}, 1);
  const Motion motion{.contact = 0.006, .approach = {0, 0, -0.3}};
  const std::vector<Goal> goals{cell.goal_at({0.05, 0, 0.125}),
                                cell.goal_at({0, 0, 0.125}, std::numbers::pi)};
  const Plan result = cell.kept_plan(start, goals, motion);
  EXPECT_EQ(result.goal_index, 1);
  EXPECT_TRUE(result.contact_at_goal);
  const Plan inside = cell.run(start, {goals[0]}, motion);
  EXPECT_EQ(inside.status, PlanStatus::invalid_goal);
  EXPECT_THAT(inside.blocking, ElementsAre("right"));
  EXPECT_EQ(cell.run(start, {goals[1]}, {.contact = 0.004, .approach = motion.approach}).status,
            PlanStatus::invalid_goal)
      << "it is 5 mm deep in the pallet's clearance";
}

TEST_P(GripperTask, ANeedleDeepInAFineMeshIsNoShallowContact) {
  const GripperCell cell = cell_of(Cylinder{0.001, 0.2}, {{"lump", dented_ball(0.1, 60)}});
  const Plan result = cell.run(cell.goal_at({0, 0, 0.8}), {cell.goal_at({0, 0, 0.14})},
                               {.contact = 0.01, .approach = {0, 0, -0.3}});
  EXPECT_EQ(result.status, PlanStatus::invalid_goal);
}

TEST_P(GripperTask, GoesStraightOrSaysWhatIsInTheWay) {
  const GripperCell cell = cell_of(Box{{0.1, 0.1, 0.1}}, {{"post", Box{{0.1, 0.1, 3}}}});
  const Goal start = cell.goal_at({-0.5, 0, 0});
  Motion motion{.straight = true};
  const Plan blocked = cell.run(start, {cell.goal_at({0.5, 0, 0})}, motion);
  EXPECT_EQ(blocked.status, PlanStatus::no_path);
  EXPECT_THAT(blocked.blocking, ElementsAre("post"));
  EXPECT_THAT(blocked.message, HasSubstr("at [-0.1, 0, 0]"));

  for (int i = 1; i < 100; ++i) {
    const double angle = std::numbers::pi * i / 100;
    GripperCell::add_via(
        cell.goal_at({-0.5 * std::cos(angle), 0.5 * std::sin(angle), 0}, angle / 2), motion);
  }
  EXPECT_EQ(
      count_stops(cell.kept_plan(start, {cell.goal_at({0.5, 0, 0}, std::numbers::pi / 2)}, motion)
                      .trajectory),
      0);
}

TEST_P(GripperTask, FindsAWindowThatItFitsOnlyAsItIs) {
  for (const double size : {1.0, 25.0}) {
    std::vector<Part> wall;
    for (const int axis : {1, 2}) {
      for (const double side : {-1, 1}) {
        Vector3d extent(0.1, 4 * size, 4 * size);
        wall.push_back({"", Box{extent},
                        Vector3d(0, 0.2, 0.3) + Vector3d::Unit(axis) * side * (2 * size + 0.0525)});
      }
    }
    Scene scene = turning_as(GetParam(), scene_of(Box{{0.1, 0.1, 0.1}}, wall));
    scene.bounds = {Vector3d::Constant(-size), Vector3d::Constant(size)};
    const GripperCell cell(scene);
    const Vector3d start(-0.5, -0.3, 0);
    const Vector3d goal(0.5, -0.3, 0);
    const double quarter = std::numbers::pi / 2;
    EXPECT_LT(turning_of(cell.kept_plan(cell.goal_at(start), {cell.goal_at(goal)})), 1e-9);
    EXPECT_LT(turning_of(cell.kept_plan(cell.goal_at(start, 0.7), {cell.goal_at(goal, quarter)})),
              quarter - 0.7 + 1e-9);
  }
}

INSTANTIATE_TEST_SUITE_P(Kinds, GripperTask,
                         ::testing::Values(Turn::Kind::none, Turn::Kind::axis, Turn::Kind::free));

TEST(SeveralGoals, NoPathIsAProofForAll) {
  for (const Turn::Kind kind : {Turn::Kind::none, Turn::Kind::axis}) {
    const GripperCell cell(turning_as(
        kind, scene_of(Box{{0.1, 0.1, 0.1}},
                       {{"wall", Box{{0.1, 3, 3}}}, {"lid", Box{{3, 3, 0.1}}, {0, 0, 0.5}}})));
    const Goal start = cell.goal_at({-0.2, 0, 0.3});
    std::vector<Goal> goals{cell.goal_at({0.2, 0, 0.3}), cell.goal_at({-0.2, 0, 0.7}, 1)};
    const Plan sealed = cell.run(start, goals);
    EXPECT_EQ(sealed.status, PlanStatus::no_path);
    EXPECT_THAT(sealed.blocking, ::testing::UnorderedElementsAre("wall", "lid"));
    goals.push_back(cell.goal_at({-0.9, -0.9, -0.9}));
    EXPECT_EQ(cell.kept_plan(start, goals).goal_index, 2);
  }
}

TEST(MaxTilt, AWristKeepsToTheAnglesAtWhichItHolds) {
  const GripperCell cell(
      turning_as(Turn::Kind::axis, scene_of(Box{{0.04, 0.5, 0.04}}, wall_with_hole(0.2))));
  const auto within = [&](const Vector3d& axis, double angle, double goal_angle) {
    return cell.run(cell.goal_at({-0.6, 0, 0}), {cell.goal_at({0.6, 0, 0}, goal_angle)},
                    {.max_tilt = MaxTilt{axis, angle}});
  };
  EXPECT_TRUE(within(Vector3d::UnitZ(), 0, 1).solved());
  EXPECT_EQ(within(Vector3d::UnitX(), 0.2, 0).status, PlanStatus::no_path);
  EXPECT_THAT(within(Vector3d::UnitX(), 0.2, 0.3).message,
              HasSubstr("the goal is tilted by 0.3 rad"));
  cell.kept_plan(cell.goal_at({-0.6, 0, 0}), {cell.goal_at({0.6, 0, 0}, 6.2)},
                 {.max_tilt = MaxTilt{{1, 0, 1}, 1}});
}

TEST(MaxTilt, AFreeGripperTwistsThroughAHoleWithoutTilting) {
  const GripperCell cell(
      turning_as(Turn::Kind::free, scene_of(Box{{0.04, 0.5, 0.04}}, wall_with_hole(0.2))));
  cell.kept_plan(cell.goal_at({-0.6, 0, 0}), {cell.goal_at({0.6, 0, 0})},
                 {.max_tilt = MaxTilt{Vector3d::UnitZ(), 0.01}});
}

TEST(MaxTilt, HoldsBetweenTwoPosesThatBothKeepIt) {
  const GripperCell cell(turning_as(Turn::Kind::free, scene_of(Sphere{0.01}, {})));
  // The slerp from the via pose to the goal tilts by more than either.
  const Goal via = cell.goal_at({0, 0.2, 0}, 0, {0.9, 0, 0});
  const Goal goal = cell.goal_at({0.5, 0, 0}, 2.5, {0, 0.9, 0});
  Motion motion{.max_tilt = MaxTilt{Vector3d::UnitZ(), 0.91}, .straight = true};
  GripperCell::add_via(via, motion);
  const Goal start = cell.goal_at({-0.5, 0, 0});
  const Goal other = cell.goal_at({0.5, 0, 0}, -2.5, {0, 0.9, 0});
  EXPECT_THAT(cell.run(start, {goal}, motion).message + cell.run(start, {other}, motion).message,
              HasSubstr("tilts by more than max_tilt"));
  motion.straight = false;
  for (const char* planner : {"", "RRTConnect"}) {
    cell.kept_plan(start, {goal}, motion, planner);
    cell.kept_plan(start, {other}, motion, planner);
  }
}

TEST(FreeTurning, PassesAWallWithoutTurningOrStopping) {
  Scene scene = scene_of(Box{{0.04, 0.2, 0.04}}, {{"wall", Box{{0.05, 1, 1}}, {0, 0, 0.3}}});
  scene.bounds.min.z() = 0;
  const GripperCell cell(turning_as(Turn::Kind::free, scene));
  const Plan result = cell.kept_plan(cell.goal_at({-0.4, 0, 0.3}), {cell.goal_at({0.4, 0, 0.3})});
  EXPECT_EQ(turning_of(result), 0);
  EXPECT_EQ(count_stops(result.trajectory), 0);
  EXPECT_LT(result.trajectory.duration(), 1.1 * 2.01);
}

TEST(FreeTurning, TipsAPartOverOnATableInOneTurn) {
  Scene scene = scene_of(Box{{0.05, 0.2, 0.1}}, {{"table", Box{{2, 2, 0.1}}, {0, 0, -0.05}}});
  scene.gripper.push_back({"hand", Box{{0.06, 0.06, 0.08}}, {0, 0, 0.09}});
  const GripperCell cell(turning_as(Turn::Kind::free, scene));
  const double quarter = std::numbers::pi / 2;
  const Plan result =
      cell.kept_plan(cell.goal_at({-0.3, 0, 0.05}),
                     {cell.goal_at({0.3, 0, 0.1}, 0, {quarter, 0, 0})}, {.contact = 0.002});
  EXPECT_NEAR(turning_of(result), quarter, 1e-9);
  EXPECT_LT(result.trajectory.duration(), 1.5 * 1.04);
}

TEST(FreeTurning, TakesRoundedPosesOfASteadyTurnAsOne) {
  const GripperCell cell(turning_as(Turn::Kind::free, scene_of(Box{{0.04, 0.2, 0.04}}, {})));
  for (const double unit : {1e-9, 1e-6}) {
    const auto pose_at = [&](int i) {
      Eigen::Quaterniond turn = turned_by(0.024 * i, {1, 2, 2});
      turn.coeffs() = (turn.coeffs() / unit).array().round() * unit;
      return GripperPose{{0.02 * i - 0.5, 0, 0}, turn.normalized()};
    };
    Motion motion;
    for (int i = 1; i < 50; ++i) GripperCell::add_via(pose_at(i), motion);
    const Plan result = cell.kept_plan(pose_at(0), {pose_at(50)}, motion);
    EXPECT_EQ(count_stops(result.trajectory), 0);
    EXPECT_LT(result.trajectory.duration(), 1.1 * 1.3);
  }
}

TEST(FreeTurning, MovesOnWhileItsAxisChanges) {
  const GripperCell cell(turning_as(Turn::Kind::free, scene_of(Box{{0.04, 0.2, 0.04}}, {})));
  Motion motion;
  GripperCell::add_via(cell.goal_at({-0.3, 0.1, 0}, 0.5), motion);
  GripperCell::add_via(cell.goal_at({0.3, 0.1, 0.1}, 0.5, {0.5, 0, 0}), motion);
  const Trajectory trajectory = cell.kept_plan(cell.goal_at({-0.9, 0, 0}),
                                               {cell.goal_at({0.9, 0, 0}, 0, {0, 0.5, 0})}, motion)
                                    .trajectory;
  for (double t = 0.3; t < trajectory.duration() - 0.3; t += 0.01)
    EXPECT_GT(trajectory.at(t).velocity.norm(), 0.3) << t;
}

class MixedGripperTasks : public ::testing::TestWithParam<int> {
 protected:
  Scene random_boxes() {
    Scene scene =
        turning_as(static_cast<Turn::Kind>(GetParam() % 3), scene_of(Box{{0.06, 0.25, 0.1}}, {}));
    scene.clearance = 0.003 * (GetParam() % 2);
    for (int i = 0; i < 8; ++i)
      scene.obstacles.push_back(
          {"", Box{random_.vector(0.1, 0.6)}, random_.vector(-0.7, 0.7), random_.turn()});
    return scene;
  }

  Goal random_goal(double tilt) {
    for (;;) {
      const Goal goal = cell_.goal_at(random_.vector(-0.9, 0.9), random_.between(-1.5, 1.5),
                                      random_.vector(-1, 1).normalized() * tilt);
      if (cell_.space.distance(cell_.pose_of(goal)) > 0.03) return goal;
    }
  }

  Random random_{static_cast<std::uint64_t>(GetParam())};
  GripperCell cell_{random_boxes()};
};

TEST_P(MixedGripperTasks, KeepEveryKeyOrSayWhyNot) {
  constexpr int count = 24;
  int solved = 0;
  for (int i = 0; i < count; ++i) {
    SCOPED_TRACE(i);
    Motion motion{.contact = 0.004 * random_.below(2), .straight = random_.below(3) == 0};
    if (random_.below(3) == 0) motion.limits = random_limits(random_);
    if (random_.below(2) == 0)
      motion.max_tilt = {Vector3d::UnitZ(), std::pow(10, random_.between(-2, 0))};
    const double tilt = motion.max_tilt ? 0.45 * motion.max_tilt->angle : 1;
    if (random_.below(2) == 0) motion.retreat = random_.vector(-0.05, 0.05);
    if (random_.below(2) == 0) motion.approach = random_.vector(-0.05, 0.05);
    for (int left = random_.below(4) - 1; left > 0; --left)
      GripperCell::add_via(random_goal(tilt), motion);
    if (random_.below(3) == 0) motion.preferred_clearance = 0.02;
    if (random_.below(2) == 0 && motion.retreat.isZero(0) && !motion.straight &&
        motion.limits == Limits{})
      motion.start_velocity = random_.vector(-0.1, 0.1);
    const Goal start = random_goal(tilt);
    std::vector<Goal> goals;
    for (int left = 1 + 19 * random_.below(2); left > 0; --left) goals.push_back(random_goal(tilt));

    const Plan result = cell_.run(start, goals, motion);
    // A line may be blocked. All else must be solved.
    if (!result.solved() &&
        ::testing::Value(result.message, ::testing::ContainsRegex("the (line|retreat|approach)")))
      continue;
    cell_.expect_kept(result, start, goals, motion);
    ++solved;
  }
  EXPECT_GE(solved, count / 2);
}

INSTANTIATE_TEST_SUITE_P(Seeds, MixedGripperTasks, ::testing::Range(0, seed_count(9)));

}  // namespace
}  // namespace clearway::testing
