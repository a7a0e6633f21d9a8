// The core by itself, against FCL: bodies that are built apart, with no space and no table.
#include <gtest/gtest.h>

#include "body/radius.hpp"
#include "clearway/scene_edit.hpp"
#include "collision/queries.hpp"
#include "cspace/space_state.hpp"
#include "fixtures/files.hpp"
#include "fixtures/robots.hpp"
#include "kinematics/chain.hpp"
#include "kinematics/link_motion.hpp"
#include "math/eigen.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Isometry3d;
using Eigen::Vector3d;

constexpr double body_tolerance = 1e-4;

detail::Assembly body_of(const std::vector<Part>& parts) {
  std::vector<detail::SourcePart> sources;
  sources.reserve(parts.size());
  for (const Part& part : parts) sources.push_back(detail::source_of(part));
  return build_body(sources, {body_tolerance});
}

/// A cube with a dent of this depth in the middle of each face.
Mesh dented_cube(double size, double depth) {
  Mesh mesh = cube_mesh(size);
  for (const auto& [a, b, c] : std::exchange(mesh.triangles, {})) {
    const Vector3d u = mesh.vertices[a];
    const Vector3d normal = (mesh.vertices[b] - u).cross(mesh.vertices[c] - u).normalized();
    const auto dent = static_cast<std::remove_const_t<decltype(a)>>(mesh.vertices.size());
    mesh.vertices.emplace_back((u + mesh.vertices[b] + mesh.vertices[c]) / 3 - normal * depth);
    mesh.triangles.insert(mesh.triangles.end(), {{a, b, dent}, {b, c, dent}, {c, a, dent}});
  }
  return mesh;
}

/// The most deeply dented cube that is still taken for its hull.
Mesh barely_convex_cube(double size) {
  double depth = body_tolerance;
  while (body_of({{"", dented_cube(size, depth)}}).body->nodes.size() > 1) depth *= 0.95;
  return dented_cube(size, depth);
}

/// A Bezier curve of positions and of angles about one axis. The oracle's side of it is in Eigen.
struct TestMotion {
  TrajectoryPiece piece;

  Isometry3d at(double t) const {
    const GripperPose pose = pose_along(piece, t);
    return Eigen::Translation3d(pose.position) * Eigen::Quaterniond(pose.orientation);
  }

  /// Bounds the speed of the origin, and the rate of turning.
  std::pair<double, double> rates() const {
    const auto degree = static_cast<double>(piece.angles.size() - 1);
    std::pair<double, double> most;
    for (std::size_t i = 1; i < piece.angles.size(); ++i) {
      most = {std::max(most.first,
                       degree * (piece.control_points[i] - piece.control_points[i - 1]).norm()),
              std::max(most.second, degree * std::fabs(piece.angles[i] - piece.angles[i - 1]))};
    }
    return most;
  }
};

/// The same motion as the core takes it.
class CoreMotion {
 public:
  explicit CoreMotion(const TrajectoryPiece& piece) {
    const Eigen::Matrix3d base = Eigen::Quaterniond(piece.orientation).toRotationMatrix();
    about_ = {detail::from_eigen(piece.axis), {}, true};
    for (int i = 0; i < 3; ++i) about_.base.columns[i] = detail::from_eigen(base.col(i));
    for (std::size_t i = 0; i < piece.angles.size(); ++i)
      points_.push_back({detail::from_eigen(piece.control_points[i]), piece.angles[i]});
  }

  detail::TurningMotion motion(double radius) const { return {points_, {}, about_, radius}; }

 private:
  std::vector<detail::Vec4> points_;
  detail::TurnAxis about_;
};

/// One motion as seen from another. Each is a branch of three prismatic joints and a continuous
/// one.
class MotionPair {
 public:
  MotionPair(const TrajectoryPiece& moving, const TrajectoryPiece& fixed, double radius)
      : tree_(tree_of({&moving, &fixed})),
        states_(states_of({&moving, &fixed})),
        curve_(tree_, list_of(states_), {0, 1}),
        chain_(tree_, fixed_place().frame, moving_place().frame, {{}, radius}),
        motion_(tree_.joints, chain_.view(), curve_, moving_place().offset, fixed_place().offset,
                radius) {}

  const detail::LinkMotion<detail::JointCurve>& relative() const { return motion_; }

 private:
  using Pieces = std::array<const TrajectoryPiece*, 2>;

  static detail::JointTree tree_of(const Pieces& pieces) {
    RobotDescription robot{.links = {{"world"}}};
    for (const TrajectoryPiece* piece : pieces) {
      for (int i = 0; i < 5; ++i) {
        using enum Joint::Kind;
        Joint joint{std::to_string(robot.joints.size()),
                    i < 3    ? prismatic
                    : i == 3 ? continuous
                             : fixed,
                    i == 0 ? "world" : robot.links.back().name};
        joint.axis = i < 3 ? Vector3d::Unit(i) : piece->axis;
        joint.min = -(joint.max = 2.5);
        if (i < 4) robot.planned.push_back(joint.name);
        if (i == 4) joint.orientation = piece->orientation;
        add_link(robot, joint, {});
      }
    }
    return detail::joint_tree_of(robot, {});
  }

  /// Both curves are raised to the degree 4.
  static std::vector<JointVector> states_of(const Pieces& pieces) {
    std::vector<JointVector> states(5, JointVector::Zero(8));
    for (Eigen::Index side = 0; side < 2; ++side) {
      std::vector<Eigen::Vector4d> points;
      points.reserve(states.size());
      for (std::size_t i = 0; i < pieces[side]->angles.size(); ++i)
        points.push_back(detail::to_four(pieces[side]->control_points[i], pieces[side]->angles[i]));
      while (points.size() < states.size()) {
        const std::size_t degree = points.size();
        points.push_back(points.back());
        for (std::size_t i = degree - 1; i > 0; --i)
          points[i] += (points[i - 1] - points[i]) * i / degree;
      }
      for (std::size_t i = 0; i < states.size(); ++i) states[i].segment<4>(4 * side) = points[i];
    }
    return states;
  }

  const detail::LinkPlace& moving_place() const { return tree_.links[5]; }
  const detail::LinkPlace& fixed_place() const { return tree_.links[10]; }

  detail::JointTree tree_;
  std::vector<JointVector> states_;
  detail::JointCurve curve_;
  detail::Chain chain_;
  detail::LinkMotion<detail::JointCurve> motion_;
};

/// Two bodies that both move, and what FCL says of them.
class Encounter {
 public:
  Encounter(const std::vector<Part>& moving_parts, const detail::Assembly& moving,
            const std::vector<Part>& fixed_parts, const detail::Assembly& fixed, double clearance)
      : bodies_{moving.view(), fixed.view()},
        oracle_({.gripper = moving_parts,
                 .obstacles = fixed_parts,
                 .bounds = {-Vector3d::Ones(), Vector3d::Ones()}}),
        threshold_{clearance, detail::share::contact * body_tolerance},
        radius_(radius_of(bodies_.moving, {})) {}

  detail::Hit first_hit(const TestMotion& moving, const TestMotion& fixed,
                        detail::Want want) const {
    const MotionPair pair(moving.piece, fixed.piece, radius_);
    return time_of_impact(detail::CpuBvh{}, bodies_, pair.relative(), {0, 1}, threshold_, want);
  }

  /// Checks the time of impact, and the answers for the poses on either side of it.
  bool expect_right_impact(const TestMotion& moving, const TestMotion& fixed) const {
    const detail::Hit hit = first_hit(moving, fixed, detail::Want::first_contact);
    if (hit.t > 0) {
      EXPECT_GE(true_impact(moving, fixed, std::min(hit.t, 1.0)), hit.t);
    }
    if (!hit.blocked()) return false;
    EXPECT_LE(true_distance(moving, fixed, hit.t), most_blocked());
    if (hit.t == 0) return false;
    for (const double step : {-1e-3, -1e-4, -1e-5, 1e-5, 1e-4, 1e-3})
      expect_right_pose(moving, fixed, std::clamp(hit.t + step, 0.0, 1.0));
    return true;
  }

  /// Shifts one motion along `away` to where it only just stays free, and checks both sides of
  /// that. Returns whether there is such a place.
  bool expect_right_graze(const TestMotion& moving, const TestMotion& fixed,
                          const Vector3d& away) const {
    const auto shifted = [&](double share) {
      TestMotion result = moving;
      for (Vector3d& point : result.piece.control_points) point += away * share;
      return result;
    };
    const auto is_blocked = [&](double share) {
      return first_hit(shifted(share), fixed, detail::Want::any_contact).blocked();
    };
    if (!is_blocked(0) || is_blocked(1)) return false;
    double blocked = 0;
    double free = 1;
    while (free - blocked > 1e-7) {
      const double middle = (blocked + free) / 2;
      (is_blocked(middle) ? blocked : free) = middle;
    }
    EXPECT_GT(true_impact(shifted(free), fixed, 1), 1);
    const detail::Hit hit = first_hit(shifted(blocked), fixed, detail::Want::any_contact);
    EXPECT_LE(true_distance(shifted(blocked), fixed, hit.t), most_blocked());
    return true;
  }

 private:
  double most_blocked() const { return threshold_.reach + body_tolerance + oracle_.error(); }

  double true_distance(const TestMotion& moving, const TestMotion& fixed, double t) const {
    const Isometry3d pose = fixed.at(t).inverse() * moving.at(t);
    return oracle_.distance(GripperPose{pose.translation(), PackedQuaternion(pose.linear())});
  }

  /// Conservative advancement in steps of 50 um or more, up to `end`. Infinity if it finds nothing.
  double true_impact(const TestMotion& moving, const TestMotion& fixed, double end) const {
    const auto [speed, turn_rate] = moving.rates();
    const auto [other_speed, other_turn_rate] = fixed.rates();
    const double closing =
        speed + other_speed + turn_rate * radius_ + other_turn_rate * radius_of(bodies_.fixed, {});
    for (double t = 0; t < end;) {
      const double gap = true_distance(moving, fixed, t) - threshold_.reach;
      if (gap <= 0) return t;
      t += std::max(gap - oracle_.error(), 5e-5) / closing;
    }
    return detail::infinity;
  }

  void expect_right_pose(const TestMotion& moving, const TestMotion& fixed, double t) const {
    const detail::Transform<> pose = MotionPair(moving.piece, fixed.piece, 0).relative().pose_at(t);
    const double truth = true_distance(moving, fixed, t);
    if (collide(detail::CpuBvh{}, bodies_, pose, threshold_, detail::Want::any_contact).blocked()) {
      EXPECT_LE(truth, most_blocked());
    } else {
      EXPECT_GT(truth, threshold_.reach);
    }
    const double distance = distance_between(bodies_, pose, threshold_.slack, 1).metres;
    EXPECT_LE(distance, truth);
    EXPECT_GE(distance, std::min(truth, 1.0) - body_tolerance - oracle_.error());
  }

  detail::BodyPair bodies_;
  Oracle oracle_;
  detail::Threshold threshold_;
  double radius_;
};

class MovingBodies : public ::testing::TestWithParam<int> {
 protected:
  /// Every other body has a shell that takes nearly all of its share of the tolerance.
  std::vector<Part> some_parts(int number) {
    std::vector<Part> parts;
    for (int i = 0; i <= number % 2; ++i)
      parts.push_back({"", random_shape(random_, 0.15), random_.vector(-0.1, 0.1), random_.turn()});
    if (number % 2 == 0)
      parts.push_back({"", barely_convex_cube(0.12), random_.vector(-0.1, 0.1), random_.turn()});
    return parts;
  }

  /// A slerp or a curve between two places.
  TestMotion some_motion(const Vector3d& from, const Vector3d& to) {
    TrajectoryPiece piece{
        1, {}, false, {}, random_.vector(-1, 1).normalized(), PackedQuaternion(random_.turn())};
    const int degree = 1 + random_.below(4);
    for (int i = 0; i <= degree; ++i) {
      piece.control_points.emplace_back(from + (to - from) * i / degree +
                                        random_.vector(-0.1, 0.1));
      piece.angles.push_back(random_.between(-1.5, 1.5));
    }
    return {piece};
  }

  Random random_{static_cast<std::uint64_t>(GetParam())};
  double clearance_ = GetParam() % 2 == 0 ? 0 : 0.01;
};

TEST_P(MovingBodies, EightShareOneBuildOfTheObstacles) {
  std::vector<Part> obstacles;
  obstacles.reserve(7);
  for (int i = 0; i < 6; ++i)
    obstacles.push_back(
        {"", random_shape(random_, 0.3), random_.vector(-0.3, 0.3), random_.turn()});
  obstacles.push_back({"", barely_convex_cube(0.3)});
  const detail::Assembly world = body_of(obstacles);
  const TestMotion rest{{1, {Vector3d::Zero()}, false, {0}}};

  int impacts = 0;
  for (int number = 0; number < 8; ++number) {
    SCOPED_TRACE(number);
    const std::vector<Part> parts = some_parts(number);
    const detail::Assembly body = body_of(parts);
    const Vector3d from = random_.vector(-1, 1).normalized();
    impacts += int{Encounter(parts, body, obstacles, world, clearance_)
                       .expect_right_impact(some_motion(from, -from), rest)};
  }
  EXPECT_GE(impacts, 4);
}

TEST_P(MovingBodies, MeetEachOtherWithinOneTolerance) {
  int impacts = 0;
  int grazes = 0;
  for (int number = 0; number < 4; ++number) {
    SCOPED_TRACE(number);
    const std::array parts{some_parts(number), some_parts(number / 2)};
    const std::array bodies{body_of(parts[0]), body_of(parts[1])};
    const Encounter encounter(parts[0], bodies[0], parts[1], bodies[1], clearance_);
    for (int i = 0; i < 4; ++i) {
      const Vector3d from = random_.vector(-1, 1).normalized() * 0.4;
      const TestMotion first = some_motion(from, -from);
      const TestMotion second = some_motion(-from, from);
      impacts += int{encounter.expect_right_impact(first, second)};
      if (i < 2) grazes += int{encounter.expect_right_graze(first, second, from.unitOrthogonal())};
    }
  }
  EXPECT_GE(impacts, 4);
  EXPECT_GE(grazes, 2);
}

TEST_P(MovingBodies, StrayFromEachChordByNoMoreThanItsBound) {
  constexpr double radius = 0.5;
  for (int i = 0; i < 200; ++i) {
    const TestMotion first = some_motion(random_.vector(-1, 1), random_.vector(-1, 1));
    const TestMotion second = some_motion(random_.vector(-1, 1), random_.vector(-1, 1));
    const CoreMotion own(first.piece);
    const double width = std::pow(10, random_.between(-3, 0));
    const double begin = random_.between(0, 1 - width);
    const auto alone = own.motion(radius).chord({begin, begin + width}, 0);
    const auto relative =
        MotionPair(first.piece, second.piece, radius).relative().chord({begin, begin + width}, 0);
    for (int k = 0; k <= 8; ++k) {
      const Vector3d point = random_.vector(-1, 1).normalized() * radius;
      const auto miss = [&](const detail::TurningSweep& sweep, const Vector3d& truth) {
        const detail::Transform<> pose{sweep.at(k / 8.0), sweep.rotation_at(k / 8.0)};
        return (to_eigen(pose(detail::from_eigen(point))) - truth).norm() - sweep.reach;
      };
      const double t = begin + width * k / 8;
      ASSERT_LE(miss(alone.sweep, first.at(t) * point), alone.deviation);
      ASSERT_LE(miss(relative.sweep, second.at(t).inverse() * first.at(t) * point),
                relative.deviation);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, MovingBodies, ::testing::Range(0, 12));

TEST(Body, KeepsToItsOwnShareOfTheTolerance) {
  const double taken = body_of({{"", barely_convex_cube(0.1)}}).hull_error();
  EXPECT_GT(taken, 0.4 * body_tolerance);
  EXPECT_LE(taken, 0.45 * body_tolerance);
  const detail::Assembly deep = body_of({{"", dented_cube(0.1, 0.5 * body_tolerance)}});
  EXPECT_GT(deep.body->nodes.size(), 1);
  EXPECT_EQ(deep.hull_error(), 0);

  Mesh rough = cube_mesh(0.1);
  rough.margin = 0.3 * body_tolerance;
  EXPECT_THAT(error_from([&] { body_of({{"", rough}}); }), ::testing::HasSubstr("margin"));
}

TEST(Body, IsSharedByTheEditsThatLeaveItAlone) {
  Scene scene = random_scene(3);
  scene.turn = {Turn::Kind::axis};
  const ConfigurationSpace space(scene, {.effort = Effort::quick});
  const auto bodies_of = [](const ConfigurationSpace& own) -> const detail::Bodies& {
    return detail::Space::of(own).data.bodies;
  };
  for (int i = 1; i <= 8; ++i) {
    const ConfigurationSpace other = space.edited(SceneEdit().attach({"tool", Sphere{0.01 * i}}));
    EXPECT_EQ(bodies_of(other).obstacles.body, bodies_of(space).obstacles.body);
    EXPECT_NE(bodies_of(other).gripper.body, bodies_of(space).gripper.body);
  }
  const ConfigurationSpace fuller = space.edited(SceneEdit().add_obstacle({"new", Sphere{0.1}}));
  EXPECT_EQ(bodies_of(fuller).gripper.body, bodies_of(space).gripper.body);
}

}  // namespace
}  // namespace clearway::testing
