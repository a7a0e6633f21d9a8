// The steps of GJK that the lanes of a warp share.
#include "warp_gjk.cuh"

#include <gtest/gtest.h>

#include <Eigen/Dense>

#include "fixtures/scenes.hpp"
#include "math/eigen.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

/// The distance to the corners' hull, by least squares on each of their subsets.
double distance_to_hull(const std::vector<Vector3d>& corners, const Vector3d& point) {
  double least = INFINITY;
  for (unsigned subset = 1; subset < 1U << corners.size(); ++subset) {
    const Vector3d& first = corners[std::countr_zero(subset)];
    Eigen::Matrix3d edges = Eigen::Matrix3d::Zero();
    int count = 0;
    for (unsigned rest = subset & (subset - 1); rest != 0; rest &= rest - 1)
      edges.col(count++) = corners[std::countr_zero(rest)] - first;
    const Vector3d weights = edges.fullPivHouseholderQr().solve(point - first);
    if (weights.minCoeff() >= -1e-12 && weights.sum() <= 1 + 1e-12)
      least = std::min(least, (first + edges * weights - point).norm());
  }
  return least;
}

TEST(WarpSimplex, FindsTheNearestPointAndKeepsTheCornersThatHoldIt) {
  Random random(1);
  int inside = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    // On a lattice, many simplices are flat, and many faces are equally near.
    const auto draw = [&]() -> Vector3d {
      const Vector3d any = random.vector(-2, 2);
      return trial % 2 == 0 ? any : any.array().round().matrix();
    };
    const Vector3d point = draw() / 4;
    detail::emulated::WarpSimplex simplex;
    std::vector<Vector3d> corners;
    for (int step = 0; step < 8; ++step) {
      const Vector3d corner = draw();
      const bool is_known = std::ranges::count(corners, corner) > 0;
      ASSERT_EQ(simplex.has(detail::from_eigen(corner)), is_known) << trial;
      if (is_known) continue;
      corners.push_back(corner);
      simplex.add(detail::from_eigen(corner));
      const double distance = distance_to_hull(corners, point);
      ASSERT_NEAR(norm(simplex.reduce_toward(detail::from_eigen(point))), distance, 1e-9) << trial;
      std::erase_if(corners,
                    [&](const Vector3d& c) { return !simplex.has(detail::from_eigen(c)); });
      ASSERT_NEAR(distance_to_hull(corners, point), distance, 1e-9) << trial;
      if (corners.size() < 4) continue;
      ASSERT_LT(distance, 1e-9) << trial;
      ++inside;
      break;
    }
  }
  EXPECT_GT(inside, 0);
}

}  // namespace
}  // namespace clearway::testing
