// Planes, cylinders, cones, spheres and tori that meet as real parts do, against closed forms.
#include "fixtures/files.hpp"
#include "fixtures/patches.hpp"
#include "fixtures/scenes.hpp"
#include "math/slerp.hpp"

namespace clearway::testing {
namespace {

using Eigen::AngleAxisd;
using Eigen::Isometry3d;
using Eigen::Vector3d;

constexpr double pipework_tolerance = 1e-6;

Isometry3d about(const Vector3d& axis, double angle) { return Isometry3d(AngleAxisd(angle, axis)); }
Isometry3d shift(double x, double y, double z) { return Isometry3d(Eigen::Translation3d(x, y, z)); }

/// The midpoint rule, which is exact to rounding for a smooth function over its period.
template <class Function>
double over_a_turn(const Function& function) {
  constexpr int steps = 2000;
  double sum = 0;
  for (int i = 0; i < steps; ++i) sum += function(2 * M_PI * (i + 0.5) / steps);
  return sum * 2 * M_PI / steps;
}

double ellipse_length(double a, double b) {
  return over_a_turn([&](double t) { return std::hypot(a * std::sin(t), b * std::cos(t)); });
}

NurbsPatch transposed(const NurbsPatch& patch) {
  NurbsPatch result{.degrees = {patch.degrees[1], patch.degrees[0]},
                    .knots = {patch.knots[1], patch.knots[0]},
                    .flip = !patch.flip};
  result.points.resize(patch.points[0].size());
  result.weights.resize(patch.weights.empty() ? 0 : result.points.size());
  for (std::size_t i = 0; i < patch.points.size(); ++i) {
    for (std::size_t j = 0; j < result.points.size(); ++j) {
      result.points[j].push_back(patch.points[i][j]);
      if (!patch.weights.empty()) result.weights[j].push_back(patch.weights[i][j]);
    }
  }
  return result;
}

/// Even seeds keep the parts on the axes, with their poles and parameter seams where the joint is.
/// Odd ones turn and move the pair. From seed 2 on, sizes vary and u and v may change places.
class Pipework : public ::testing::TestWithParam<int> {
 protected:
  enum class Joint { crossing, tangent };
  struct Branch {
    double length;
    bool closed;
  };

  static Branch circle(double radius) { return {2 * M_PI * radius, true}; }

  double between(double low, double high) {
    return GetParam() < 2 ? (low + high) / 2 : random_.between(low, high);
  }
  /// Often a multiple of a right angle.
  double spin() {
    if (GetParam() < 2) return 0;
    return random_.below(2) == 0 ? random_.below(4) * M_PI / 2 : random_.between(0, 2 * M_PI);
  }
  NurbsPatch spun(const NurbsCurve& profile) {
    return placed(revolved(profile), about(Vector3d::UnitZ(), spin()));
  }
  NurbsPatch pipe(double radius, double from, double to) {
    return spun(line_profile(radius, from, radius, to));
  }
  NurbsPatch torus(double ring, double tube, double z = 0) {
    const double start = spin();
    return spun(arc_profile(ring, z, tube, start, start + 2 * M_PI));
  }
  /// With a pole at that direction from its centre, or often a hair beside it.
  NurbsPatch ball(double radius, const Vector3d& pole) {
    const double miss = GetParam() < 4 ? 0 : std::pow(10, random_.between(-13, 0));
    const Isometry3d aim(detail::turn_from_z(pole));
    return placed(sphere_patch(radius), about(random_.vector(-1, 1).normalized(), miss) * aim *
                                            about(Vector3d::UnitZ(), spin()));
  }
  static NurbsPatch floor_at(double z) { return plane_patch({0, 0, z}, {4, 0, 0}, {0, 4, 0}); }

  std::array<ParametricSurface, 2> dressed(std::array<NurbsPatch, 2> patches) {
    for (NurbsPatch& patch : patches) {
      for (auto& row : patch.points) {
        for (Vector3d& point : row) point = pose_ * (point * scale_);
      }
      if (GetParam() >= 2 && random_.below(2) == 0) patch = transposed(patch);
    }
    if (GetParam() >= 2 && random_.below(2) == 0) std::swap(patches[0], patches[1]);
    return {patches[0], patches[1]};
  }

  Seam expect(const char* name, const NurbsPatch& first, const NurbsPatch& second, Joint joint,
              std::vector<Branch> branches, std::size_t overlaps = 0) {
    SCOPED_TRACE(name);
    const auto [a, b] = dressed({first, second});
    Seam seam = intersect(a, b, pipework_tolerance);
    std::ranges::stable_sort(branches, std::greater<>(), &Branch::length);
    std::vector<double> wanted;
    std::vector<double> found;
    wanted.reserve(branches.size());
    for (const Branch& branch : branches) wanted.push_back(branch.length * scale_);
    for (const SeamBranch& branch : seam.branches) {
      found.push_back(clearway::length(branch.spline));
      double farthest = 0;
      for (const SeamPoint& point : branch.points)
        farthest = std::max({farthest, (a.at(point.uv_a).point - point.point).norm(),
                             (b.at(point.uv_b).point - point.point).norm()});
      EXPECT_LT(farthest, pipework_tolerance);
      EXPECT_TRUE(branch.finished);
      EXPECT_EQ(branch.tangent, joint == Joint::tangent);
    }
    EXPECT_THAT(found, ::testing::Pointwise(::testing::DoubleNear(1e-5), wanted));
    EXPECT_EQ(std::ranges::count(seam.branches, true, &SeamBranch::closed),
              std::ranges::count(branches, true, &Branch::closed));
    EXPECT_EQ(seam.overlaps.size(), overlaps);
    if (joint == Joint::tangent && !branches.empty()) {
      EXPECT_EQ(seam.tangent_points.size(), 0U);
    }
    return seam;
  }

  void expect_fillet(const char* name, const NurbsPatch& first, const NurbsPatch& second,
                     double radius, double length) {
    SCOPED_TRACE(name);
    const auto [a, b] = dressed({first, second});
    const std::vector<Fillet> fillets = fillet(a, b, radius * scale_, pipework_tolerance);
    ASSERT_EQ(fillets.size(), 1U);
    EXPECT_TRUE(fillets[0].closed);
    EXPECT_NEAR(clearway::length(fillets[0].center), length * scale_, 1e-5);
  }

  Random random_{static_cast<std::uint64_t>(GetParam())};
  double scale_ = GetParam() < 2 ? 1 : std::pow(10, random_.between(-1.5, 0.5));
  Isometry3d pose_ = GetParam() % 2 == 0
                         ? Isometry3d::Identity()
                         : Eigen::Translation3d(random_.vector(-5, 5)) * random_.turn();
  double r_ = between(0.3, 0.7);
  double ring_ = between(1, 2);
  double angle_ = between(0.3, 0.9);
  Vector3d x_ = Vector3d::UnitX();
  Vector3d y_ = Vector3d::UnitY();
  Vector3d z_ = Vector3d::UnitZ();
};

TEST_P(Pipework, ButtJointsAreTheirSharedEdges) {
  const NurbsPatch straight = pipe(r_, -1, 0);
  expect("pipes", straight, pipe(r_, 0, between(0.1, 2)), Joint::tangent, {circle(r_)});
  expect("a gap", straight, pipe(r_, 0.4 * pipework_tolerance / scale_, 1), Joint::tangent,
         {circle(r_)});
  const auto elbow = [&](double bend, double twist) {
    const double start = spin();
    return placed(revolved(arc_profile(ring_, 0, r_, start, start + 2 * M_PI), bend),
                  about(z_, twist) * about(x_, M_PI / 2) * shift(-ring_, 0, 0));
  };
  expect("an elbow", straight, elbow(M_PI / 2, spin()), Joint::tangent, {circle(r_)});
  expect("two elbows", elbow(angle_, 0), placed(elbow(M_PI / 2, spin()), about(x_, M_PI)),
         Joint::tangent, {circle(r_)});
  const NurbsCurve dome = arc_profile(0, 0, r_, 0, M_PI / 2);
  expect("a cap", straight, spun(dome), Joint::tangent, {circle(r_)});
  expect("two domes", spun(dome), placed(spun(dome), about(x_, M_PI)), Joint::tangent,
         {circle(r_)});
  const NurbsPatch half_ball = revolved(arc_profile(0, 0, r_, -M_PI / 2, M_PI / 2), M_PI);
  expect("halves through poles", half_ball, placed(half_ball, about(z_, M_PI)), Joint::tangent,
         {circle(r_)});
  const NurbsPatch trough = revolved(line_profile(r_, 0, r_, 1), M_PI);
  expect("half shells", trough, placed(trough, shift(0, 0, 0.25) * about(z_, M_PI)), Joint::tangent,
         {{0.75, false}, {0.75, false}});
  expect("a bend", trough, plane_patch({r_, -1, 1}, y_, z_ * 0.5), Joint::tangent, {{0.5, false}});
  expect("a plug", spun(line_profile(0, 0, r_, 0)), spun(line_profile(r_, 0, 1, 0)), Joint::tangent,
         {circle(r_)});
}

TEST_P(Pipework, FlushPlatesShareAnEdgeACornerOrAnArea) {
  const NurbsPatch plate = plane_patch({0, 0, 0}, x_, y_);
  const auto beside = [&](double x, double y) { return plane_patch({x, y, 0}, x_, y_); };
  expect("whole", plate, beside(2, 0), Joint::tangent, {{2, false}});
  expect("shifted", plate, beside(2, r_), Joint::tangent, {{2 - r_, false}});
  expect("barely", plate, beside(2, 1.997), Joint::tangent, {{0.003, false}});
  expect("a tab", plate, plane_patch({1.01, r_, 0}, x_ * 0.01, y_ * 0.02), Joint::tangent,
         {{0.04, false}});
  EXPECT_EQ(expect("corners", plate, beside(2, 2), Joint::tangent, {}).tangent_points.size(), 1U);
  expect("apart", plate, beside(2.001, 0), Joint::tangent, {});
  expect("a lap", plate, beside(1.999, between(-1, 1)), Joint::tangent, {}, 1);
  expect("a sleeve", pipe(r_, -1, 0.001), pipe(r_, 0, 1), Joint::tangent, {}, 1);
  expect("one ball", ball(r_, z_), ball(r_, x_), Joint::tangent, {}, 1);
}

TEST_P(Pipework, EdgesMeetAtAnAngle) {
  const NurbsPatch straight = pipe(r_, -1, 0);
  expect("a lid", straight, spun(line_profile(0, 0, r_, 0)), Joint::crossing, {circle(r_)});
  expect("a reducer", straight, spun(line_profile(r_, 0, r_ / 2, 1)), Joint::crossing,
         {circle(r_)});
  expect("a stand", straight, floor_at(0.5 * pipework_tolerance / scale_), Joint::crossing,
         {circle(r_)});
  NurbsPatch cut = pipe(r_, -2, 0);
  for (auto& row : cut.points) row[1].z() = row[1].x() * std::tan(angle_);
  NurbsPatch mirrored = cut;
  const Vector3d normal(-std::sin(angle_), 0, std::cos(angle_));
  for (auto& row : mirrored.points) {
    for (Vector3d& point : row) point -= 2 * point.dot(normal) * normal;
  }
  expect("a mitre", cut, mirrored, Joint::crossing,
         {{ellipse_length(r_, r_ / std::cos(angle_)), true}});
  const Branch half{ellipse_length(r_, r_ * std::sqrt(2)) / 2, false};
  expect("a tee", pipe(r_, -2, 2), placed(pipe(r_, 0, 2), about(y_, M_PI / 2)), Joint::crossing,
         {half, half});
}

TEST_P(Pipework, BallsTouchAlongCircles) {
  expect("a pipe", pipe(r_, -1, 1), ball(r_, z_), Joint::tangent, {circle(r_)});
  expect("through poles", pipe(r_, -1, 1), ball(r_, x_), Joint::tangent, {circle(r_)});
  const NurbsPatch funnel = spun(line_profile(0, -r_ / std::sin(angle_), 3 * std::sin(angle_),
                                              3 * std::cos(angle_) - r_ / std::sin(angle_)));
  expect("a funnel", funnel, ball(r_, {std::cos(angle_), 0, -std::sin(angle_)}), Joint::tangent,
         {circle(r_ * std::cos(angle_))});
  expect("a tube", torus(ring_, r_), placed(ball(r_, z_), shift(ring_, 0, 0)), Joint::tangent,
         {circle(r_)});
  const double radius = ring_ / std::cos(angle_) - r_;
  expect("a seat", torus(ring_, r_, -ring_ * std::tan(angle_)), ball(radius, x_), Joint::tangent,
         {circle(radius * std::cos(angle_))});
}

TEST_P(Pipework, ToriTouchAlongCircles) {
  expect("a floor", torus(ring_, r_), floor_at(-r_), Joint::tangent, {circle(ring_)});
  expect("a bore", torus(ring_, r_), pipe(ring_ + r_, -1, 1), Joint::tangent, {circle(ring_ + r_)});
  expect("a shaft", torus(ring_, r_), pipe(ring_ - r_, -1, 1), Joint::tangent,
         {circle(ring_ - r_)});
  const double c = std::cos(angle_);
  const double s = std::sin(angle_);
  const double touch = ring_ + r_ * c;
  expect("a cone", torus(ring_, r_),
         spun(line_profile(touch + s, r_ * s - c, touch - s, r_ * s + c)), Joint::tangent,
         {circle(touch)});
  expect("a torus", torus(ring_, r_), torus(touch + 0.4 * c, 0.4, (r_ + 0.4) * s), Joint::tangent,
         {circle(touch)});
}

TEST_P(Pipework, ConesAndPipesTouchAlongLines) {
  const Vector3d ruling(std::sin(angle_), 0, std::cos(angle_));
  const auto cone = [&] { return spun(line_profile(2 * ruling.x(), 2 * ruling.z(), 0, 0)); };
  expect("a cone", cone(), plane_patch({0, 0, 0}, ruling * 3, y_ * 3), Joint::tangent,
         {{2, false}});
  expect("two cones", cone(), placed(cone(), about(y_, 2 * angle_)), Joint::tangent, {{2, false}});
  expect("a roller", cone(), placed(pipe(r_, -1, 1.5), about(y_, angle_) * shift(r_, 0, 0)),
         Joint::tangent, {{1.5, false}});
  expect("a pipe in a pipe", pipe(1, 0, 2), placed(pipe(r_, 0.5, 3), shift(1 - r_, 0, 0)),
         Joint::tangent, {{1.5, false}});
  expect("nine digits", pipe(r_, 0, 2), plane_patch({r_ - 1e-9, 0, 0}, y_, z_), Joint::tangent,
         {{1, false}});
}

TEST_P(Pipework, LoneTouchesArePoints) {
  const auto count = [&](const char* name, const NurbsPatch& a, const NurbsPatch& b) {
    return expect(name, a, b, Joint::tangent, {}).tangent_points.size();
  };
  EXPECT_EQ(count("a floor", ball(r_, z_), floor_at(r_)), 1U);
  EXPECT_EQ(count("two balls", ball(r_, z_), placed(ball(1, z_), shift(0, 0, 1 + r_))), 1U);
  EXPECT_EQ(count("two pipes", pipe(r_, -1, 1),
                  placed(pipe(1, -1, 1), shift(1 + r_, 0, 0) * about(x_, angle_))),
            1U);
}

TEST_P(Pipework, BranchesGoStraightOnWhereTheyCross) {
  const Branch viviani{
      over_a_turn([](double t) { return std::sqrt(1 + std::cos(t) * std::cos(t)); }), true};
  for (const Vector3d& pole : {z_, x_, y_})
    expect("Viviani", ball(1, pole), placed(pipe(0.5, -2, 2), shift(0.5, 0, 0)), Joint::crossing,
           {viviani});
  const double half = M_PI / 4 - between(-0.3, 0.3);
  expect("a cross", pipe(r_, -3, 3), placed(pipe(r_, -3, 3), about(y_, 2 * half)), Joint::crossing,
         {{ellipse_length(r_, r_ / std::cos(half)), true},
          {ellipse_length(r_, r_ / std::sin(half)), true}});
  expect("Villarceau", torus(ring_, r_), placed(floor_at(0), about(x_, std::asin(r_ / ring_))),
         Joint::crossing, {circle(ring_), circle(ring_)});
  // Bernoulli's lemniscate, whose foci are twice the ring's radius apart.
  const double lemniscate =
      over_a_turn([](double t) { return 1 / std::sqrt(1 + std::sin(t) * std::sin(t)); });
  expect("Bernoulli", torus(2 * r_, r_), plane_patch({r_, 0, 0}, y_ * 3, z_), Joint::crossing,
         {{lemniscate * std::sqrt(8) * r_, true}});
}

TEST_P(Pipework, CutsPassThroughPolesAndParameterSeams) {
  const Vector3d rim(std::cos(angle_), 0, std::sin(angle_));
  expect("a meridian", ball(r_, x_), floor_at(0), Joint::crossing, {circle(r_)});
  expect("one pole", ball(r_, rim), floor_at(r_ * rim.z()), Joint::crossing,
         {circle(r_ * rim.x())});
  expect("two balls", ball(r_, rim),
         placed(ball(r_, {rim.x(), 0, -rim.z()}), shift(0, 0, 2 * r_ * rim.z())), Joint::crossing,
         {circle(r_ * rim.x())});
  expect("an apex", spun(line_profile(0, 0, r_, 1)), plane_patch({0, 0, 0}, x_ * 2, z_ * 2),
         Joint::crossing, {{std::hypot(r_, 1), false}, {std::hypot(r_, 1), false}});
  expect("a disc", spun(line_profile(0, 0, r_, 0)), plane_patch({0, 0, 0}, x_ * 2, z_ * 2),
         Joint::crossing, {{2 * r_, false}});
  expect("equators", torus(ring_, r_), floor_at(0), Joint::crossing,
         {circle(ring_ + r_), circle(ring_ - r_)});
  expect("meridians", torus(ring_, r_), plane_patch({0, 0, 0}, x_ * 3, z_), Joint::crossing,
         {circle(r_), circle(r_)});
  expect("crowns", torus(ring_, r_), pipe(ring_, -1, 1), Joint::crossing,
         {circle(ring_), circle(ring_)});
  expect("a cone", spun(line_profile(0, 0, 2 * rim.x(), 2 * rim.z())), ball(1, rim),
         Joint::crossing, {circle(rim.x())});
}

TEST_P(Pipework, FilletsRollOverPoles) {
  const double ball_radius = between(0.1, 0.3);
  const double reach = 2 + ball_radius;
  const double height = between(0.2, 1.2);
  const double across = std::sqrt(reach * reach - height * height);
  expect_fillet("a plate", ball(2, {across, 0, height}), floor_at(height - ball_radius),
                ball_radius, 2 * M_PI * across);
  const double around = r_ + ball_radius;
  expect_fillet("a nozzle", ball(2, {around, 0, std::sqrt(reach * reach - around * around)}),
                pipe(r_, 1, 3), ball_radius, 2 * M_PI * around);
}

INSTANTIATE_TEST_SUITE_P(Seam, Pipework, ::testing::Range(0, seed_count(8)));

}  // namespace
}  // namespace clearway::testing
