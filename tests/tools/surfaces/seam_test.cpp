#include <numeric>

#include "fixtures/files.hpp"
#include "fixtures/patches.hpp"
#include "fixtures/scenes.hpp"
#include "oracles/occt_seams.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Isometry3d;
using Eigen::Vector3d;
using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

constexpr double seam_tolerance = 1e-6;
const Isometry3d onto_x(Eigen::AngleAxisd(M_PI / 2, Vector3d::UnitY()));

NurbsPatch level_plane(double z, double half = 2) {
  return plane_patch({0, 0, z}, {half, 0, 0}, {0, half, 0});
}

/// Its points are on both surfaces at their parameters, and its branches have these lengths.
Seam expect_seam(const ParametricSurface& a, const ParametricSurface& b,
                 const std::vector<double>& lengths, bool closed) {
  Seam seam = intersect(a, b, seam_tolerance);
  std::vector<double> found;
  for (const SeamBranch& branch : seam.branches) {
    found.push_back(clearway::length(branch.spline));
    EXPECT_EQ(branch.closed, closed);
    EXPECT_TRUE(branch.finished);
    for (const SeamPoint& point : branch.points) {
      EXPECT_LT((a.at(point.uv_a).point - point.point).norm(), seam_tolerance);
      EXPECT_LT((b.at(point.uv_b).point - point.point).norm(), seam_tolerance);
    }
  }
  EXPECT_THAT(found, Pointwise(DoubleNear(1e-5), lengths));
  return seam;
}

template <class Curve>
double polyline_length(const Curve& point, double end) {
  constexpr int steps = 20000;
  double length = 0;
  for (int i = 0; i < steps; ++i)
    length += (point(end * (i + 1) / steps) - point(end * i / steps)).norm();
  return length;
}

/// Seed 0 is as given, and any other is turned and moved.
class KnownSeam : public ::testing::TestWithParam<int> {
 protected:
  Seam expect(const NurbsPatch& a, const NurbsPatch& b, const std::vector<double>& lengths,
              bool closed) const {
    expect_seam(placed(b, pose_), placed(a, pose_), lengths, closed);
    return expect_seam(placed(a, pose_), placed(b, pose_), lengths, closed);
  }

  Isometry3d pose_ = GetParam() == 0 ? Isometry3d::Identity()
                                     : Eigen::Translation3d(Random(GetParam()).vector(-9, 9)) *
                                           Random(GetParam()).turn();
};

TEST_P(KnownSeam, APlaneAndASphere) {
  const Seam seam = expect(level_plane(0.6), sphere_patch(1), {1.6 * M_PI}, true);
  for (const auto& piece : seam.branches.at(0).spline) {
    for (const double t : {0.2, 0.5})
      EXPECT_NEAR((pose_.inverse() * curve_point(piece, t)).norm(), 1, seam_tolerance);
  }
  EXPECT_TRUE(seam.tangent_points.empty() && seam.overlaps.empty());
  // Along a knot line, along the sphere's own seam and through its poles, and just past those.
  expect(level_plane(0), sphere_patch(1), {2 * M_PI}, true);
  expect(plane_patch({0, 0, 0}, {2, 0, 0}, {0, 0, 2}), sphere_patch(1), {2 * M_PI}, true);
  expect(plane_patch({0, 0, 0}, {2, 1, 0}, {0, 0, 2}), sphere_patch(1), {2 * M_PI}, true);
  expect(plane_patch({0, 1e-3, 0}, {2, 0, 0}, {0, 0, 2}), sphere_patch(1),
         {2 * M_PI * std::sqrt(1 - 1e-6)}, true);
  expect(level_plane(1.001), sphere_patch(1), {}, true);
}

TEST_P(KnownSeam, CrossedCylinders) {
  const double saddle = polyline_length(
      [](double a) {
        return Vector3d(std::sqrt(1 - 0.25 * std::sin(a) * std::sin(a)), 0.5 * std::sin(a),
                        0.5 * std::cos(a));
      },
      2 * M_PI);
  expect(cylinder_patch(1, 4), placed(cylinder_patch(0.5, 4), onto_x), {saddle, saddle}, true);
  const double ellipse = polyline_length(
      [](double a) { return Vector3d(std::cos(a), std::sin(a), std::cos(a)); }, 2 * M_PI);
  const Seam equal =
      expect(cylinder_patch(1, 4), placed(cylinder_patch(1, 4), onto_x), {ellipse, ellipse}, true);
  ASSERT_EQ(equal.tangent_points.size(), 2U);
  EXPECT_NEAR(std::abs((pose_.inverse() * equal.tangent_points[0].point).y()), 1, 1e-6);
}

TEST_P(KnownSeam, TangentContactIsSaidToBeSo) {
  const auto beside = [](double x, double y, double radius) {
    return placed(cylinder_patch(radius, 2), Isometry3d(Eigen::Translation3d(x, y, 0.5)));
  };
  for (const NurbsPatch& other : {beside(2, 0, 1), beside(0.9, 1.2, 0.5), beside(0.3, 0.4, 0.5),
                                  plane_patch({0, 1, 0.5}, {1, 0, 0}, {0, 0, 1})}) {
    const Seam seam = expect(cylinder_patch(1, 2), other, {1.5}, false);
    EXPECT_TRUE(seam.branches.at(0).tangent);
    EXPECT_TRUE(seam.tangent_points.empty() && seam.overlaps.empty());
  }
  EXPECT_TRUE(
      expect(cylinder_patch(1, 2), sphere_patch(1), {2 * M_PI}, true).branches.at(0).tangent);
  const Seam touch = expect(quadric_patch(1, 0.5), level_plane(0), {}, false);
  ASSERT_EQ(touch.tangent_points.size(), 1U);
  EXPECT_LT((touch.tangent_points[0].point - pose_.translation()).norm(), 1e-6);
  EXPECT_EQ(expect(sphere_patch(1), level_plane(1), {}, false).tangent_points.size(), 1U);
}

TEST_P(KnownSeam, OverlapIsSaidToBeSo) {
  const NurbsPatch wavy = random_bicubic_pair(1)[0];
  EXPECT_EQ(expect(wavy, wavy, {}, false).overlaps.size(), 1U);
  EXPECT_EQ(
      expect(level_plane(0, 1), plane_patch({1.5, 1, 0}, {1, 0.3, 0}, {-0.3, 1, 0}), {}, false)
          .overlaps.size(),
      1U);
  EXPECT_EQ(expect(cylinder_patch(1, 2),
                   placed(cylinder_patch(1, 2), Eigen::Translation3d(0, 0, 0.7) *
                                                    Eigen::AngleAxisd(0.4, Vector3d::UnitZ())),
                   {}, false)
                .overlaps.size(),
            1U);
  EXPECT_TRUE(expect(level_plane(0), level_plane(1e-5), {}, false).overlaps.empty());
}

TEST_P(KnownSeam, TwoBranchesAndATinyLoop) {
  expect(quadric_patch(1, 0), level_plane(0.25), {2, 2}, false);
  for (const double radius : {1e-2, 1e-3, 1e-4}) {
    const Seam seam =
        expect(quadric_patch(1, 1), plane_patch({0.3, 0.2, radius * radius}, {2, 0, 0}, {0, 2, 0}),
               {2 * M_PI * radius}, true);
    EXPECT_TRUE(seam.tangent_points.empty());
  }
}

TEST_P(KnownSeam, CrossesCreasesAndRunsAlongEdges) {
  const NurbsPatch box{{{{1, 1, -1}, {1, 1, 1}},
                        {{-1, 1, -1}, {-1, 1, 1}},
                        {{-1, -1, -1}, {-1, -1, 1}},
                        {{1, -1, -1}, {1, -1, 1}},
                        {{1, 1, -1}, {1, 1, 1}}},
                       {},
                       {1, 1},
                       {{{0, 0, 1, 2, 3, 4, 4}, {0, 0, 1, 1}}}};
  expect(box, plane_patch({0, 0, 0}, {2, 0, 1.5}, {0, 2, 0}), {9}, true);
  expect(box, level_plane(1), {8}, true);
  expect(level_plane(0, 1), plane_patch({1, 0, 1}, {0, 1, 0}, {0, 0, 1}), {2}, false);
  // A corner is cut off by a millimetre.
  expect(level_plane(0, 1), plane_patch({0.9995, 0.9995, 0}, {1, -1, 0}, {0, 0, 1}),
         {1e-3 * std::sqrt(2)}, false);
}

INSTANTIATE_TEST_SUITE_P(Seam, KnownSeam, ::testing::Range(0, 4));

TEST(Seam, OfRuledOffsetAndOwnSurfaces) {
  NurbsCurve top = circle_curve(0.5, 1);
  for (double& knot : top.knots) knot = 3 * knot - 7;
  const auto cone = ParametricSurface::ruled(circle_curve(1, 0), top);
  expect_seam(cone, level_plane(0.5), {1.5 * M_PI}, true);
  expect_seam(cone.offset(0.1), level_plane(0.5), {2 * M_PI * (0.75 + 0.1 * std::sqrt(1.25))},
              true);
  expect_seam(ParametricSurface(sphere_patch(0.7)).offset(0.5).flipped().offset(0.2),
              level_plane(0.6), {1.6 * M_PI}, true);
  const auto twisted = ParametricSurface::ruled({{{0, 0, 0}, {2, 0, 0}}},
                                                {{{0, 1, 0}, {1, 1, 2}, {2, 1, 0}}, {1, 3, 1}});
  EXPECT_LT((twisted.at({0.5, 0.5}).point - Vector3d(1, 0.5, 0.75)).norm(), 1e-15);

  const auto torus = ParametricSurface::custom(
      [](double u, double v) {
        const Vector3d out(std::cos(u), std::sin(u), 0);
        return SurfacePoint{out * (1 + 0.5 * std::cos(v)) + Vector3d(0, 0, 0.5 * std::sin(v)),
                            Vector3d(-out.y(), out.x(), 0) * (1 + 0.5 * std::cos(v)),
                            out * -0.5 * std::sin(v) + Vector3d(0, 0, 0.5 * std::cos(v))};
      },
      {Eigen::Vector2d(0, 0), Eigen::Vector2d(2 * M_PI, 2 * M_PI)});
  expect_seam(torus, level_plane(0.3), {2.8 * M_PI, 1.2 * M_PI}, true);
  expect_seam(torus.offset(-0.1), plane_patch({0, 0, 0}, {2, 1, 0}, {0, 0, 2}),
              {0.8 * M_PI, 0.8 * M_PI}, true);
  // Villarceau's circles.
  expect_seam(torus, plane_patch({0, 0, 0}, {2, 0, 0}, {0, std::sqrt(3), 1}), {2 * M_PI, 2 * M_PI},
              true);
}

TEST(Seam, SaysWhereItCannotFinishABranch) {
  const auto torn = ParametricSurface::custom(
      [](double u, double v) {
        return SurfacePoint{{u, v, u < 0.3 ? 0 : 0.01}, Vector3d::UnitX(), Vector3d::UnitY()};
      },
      {Eigen::Vector2d(0, 0), Eigen::Vector2d(1, 1)});
  const Seam seam = intersect(torn, plane_patch({0, 0.5, 0}, {2, 0, 0}, {0, 0, 1}), seam_tolerance);
  ASSERT_FALSE(seam.branches.empty());
  for (const SeamBranch& branch : seam.branches) EXPECT_FALSE(branch.finished);
}

TEST(Seam, OfPlanesThatBarelyCross) {
  const Seam seam =
      intersect(level_plane(0, 1), plane_patch({0, 0, 0}, {2, 0, 2e-6}, {0, 2, 0}), 1e-9);
  ASSERT_EQ(seam.branches.size(), 1U);
  EXPECT_NEAR(clearway::length(seam.branches[0].spline), 2, 1e-6);
  EXPECT_TRUE(seam.branches[0].tangent && seam.overlaps.empty());
}

TEST(Seam, RefusesBadSurfaces) {
  const auto refusal = [](const auto& change) {
    NurbsPatch patch = cylinder_patch(1, 1);
    change(patch);
    return error_from([&] { intersect(patch, level_plane(0), 1e-6); });
  };
  EXPECT_THAT(refusal([](NurbsPatch& patch) { patch.knots[0].pop_back(); }),
              HasSubstr("need 12 knots, not 11"));
  EXPECT_THAT(refusal([](NurbsPatch& patch) { patch.knots[0][4] = 0.5; }),
              HasSubstr("must not decrease"));
  EXPECT_THAT(refusal([](NurbsPatch& patch) { patch.weights[1][1] = 0; }),
              HasSubstr("weight must be positive"));
  EXPECT_THAT(refusal([](NurbsPatch& patch) { patch.points[3].pop_back(); }),
              HasSubstr("same number of points"));
  EXPECT_THAT(refusal([](NurbsPatch& patch) { patch = {}; }), HasSubstr("at least 2 points"));
  EXPECT_THAT(error_from([] { intersect(sphere_patch(1), level_plane(0), 0); }),
              HasSubstr("the tolerance must be at least"));
}

Vector3d bezier_point_of(const NurbsPatch& patch, double u, double v) {
  std::array<Vector3d, 4> column;
  for (int i = 0; i < 4; ++i) column[i] = curve_point(patch.points[i], v);
  return curve_point(column, u);
}

/// Marching squares on the second patch, for its height over the first, which is a graph.
double sampled_seam_length(const std::array<NurbsPatch, 2>& pair) {
  constexpr int side = 400;
  std::vector<std::pair<Vector3d, double>> samples;
  for (int i = 0; i <= side; ++i) {
    for (int j = 0; j <= side; ++j) {
      const Vector3d point = bezier_point_of(pair[1], 1.0 * i / side, 1.0 * j / side);
      samples.emplace_back(
          point, point.z() - bezier_point_of(pair[0], point.x() + 0.5, point.y() + 0.5).z());
    }
  }
  double length = 0;
  for (int square = 0; square < side * side; ++square) {
    const int first = square / side * (side + 1) + square % side;
    const std::array corners{first, first + 1, first + side + 2, first + side + 1, first};
    std::vector<Vector3d> ends;
    for (int k = 0; k < 4; ++k) {
      const auto& [p, above_p] = samples[corners[k]];
      const auto& [q, above_q] = samples[corners[k + 1]];
      if ((above_p > 0) != (above_q > 0))
        ends.emplace_back(p + (q - p) * above_p / (above_p - above_q));
    }
    for (std::size_t k = 1; k < ends.size(); k += 2)
      length += (ends[k] + ends[k - 1]).head<2>().lpNorm<Eigen::Infinity>() < 1
                    ? (ends[k] - ends[k - 1]).norm()
                    : 0;
  }
  return length;
}

/// Open CASCADE may return one branch in pieces.
std::vector<double> joined_lengths(std::vector<OcctBranch> branches) {
  std::vector<double> lengths;
  while (!branches.empty()) {
    std::vector<OcctBranch> group{branches.back()};
    branches.pop_back();
    lengths.push_back(0);
    for (std::size_t i = 0; i < group.size(); ++i) {
      lengths.back() += group[i].length;
      const std::array ends{group[i].points.front(), group[i].points.back()};
      const auto rest =
          std::partition(branches.begin(), branches.end(), [&](const OcctBranch& other) {
            return std::ranges::none_of(ends, [&](const Vector3d& end) {
              return std::min((end - other.points.front()).norm(),
                              (end - other.points.back()).norm()) < 1e-5;
            });
          });
      group.insert(group.end(), rest, branches.end());
      branches.erase(rest, branches.end());
    }
  }
  std::ranges::sort(lengths, std::greater<>());
  return lengths;
}

TEST(Seam, OfRandomBicubicsAgreesWithOpenCascadeOrElseWithDenseSampling) {
  const int count = seed_count(60);
  int agreed = 0;
  for (int seed = 0; seed < count; ++seed) {
    SCOPED_TRACE(seed);
    const std::array pair = random_bicubic_pair(seed);
    std::vector<double> ours;
    for (const SeamBranch& branch : intersect(pair[0], pair[1], 1e-7).branches) {
      ours.push_back(clearway::length(branch.spline));
      EXPECT_TRUE(branch.finished);
    }
    const std::vector<double> theirs = joined_lengths(occt_seam(pair[0], pair[1], 1e-7).branches);
    if (::testing::Value(ours, Pointwise(DoubleNear(1e-4), theirs))) {
      ++agreed;
      continue;
    }
    const double truth = sampled_seam_length(pair);
    const double our_error = std::abs(std::accumulate(ours.begin(), ours.end(), 0.0) - truth);
    std::cout << "seed " << seed << ": " << ::testing::PrintToString(ours) << " against "
              << ::testing::PrintToString(theirs) << ", and sampled " << truth << "\n";
    // A sampled branch ends up to a square short of the first patch's edge, or past it.
    EXPECT_LT(our_error, 0.003 * static_cast<double>(ours.size()) + 1e-4);
  }
  EXPECT_GT(agreed, count * 8 / 10);
}

}  // namespace
}  // namespace clearway::testing
