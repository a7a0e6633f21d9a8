// The search and the shortener round a ball, where the shortest path is known in any dimension.
#include <gtest/gtest.h>

#include "fixtures/scenes.hpp"
#include "planners/sampling/lazy_roadmap.hpp"
#include "planners/sampling/rrt_connect.hpp"
#include "planners/sampling/shortener.hpp"

namespace clearway::testing {
namespace {

/// The unit ball is blocked. All coordinates are angles, as those of an arm are.
struct AroundBall {
  using Point = detail::VecN<detail::any_count>;

  int count;

  Point least() const { return Point::Constant(count, -3); }
  Point most() const { return Point::Constant(count, 3); }
  static Eigen::Index first_angle() { return 0; }
  static bool keeps_parts_free() { return false; }
  static bool has_wide_margin() { return false; }
  static bool is_free(const Point& point) { return point.norm() > 1; }

  static bool is_free(const Point& from, const Point& to) {
    const Point step = to - from;
    return is_free(from +
                   step * std::clamp(-from.dot(step) / (step.squaredNorm() + 1e-300), 0.0, 1.0));
  }
};

class CoordinateCount : public ::testing::TestWithParam<int> {};

TEST_P(CoordinateCount, GivesAFreePathNearTheShortest) {
  using Point = AroundBall::Point;
  const AroundBall space{GetParam()};
  const detail::StopTest never = [] { return false; };
  // Two tangents from a distance of 2, and the arc of 60 degrees between them.
  const double shortest = 2 * std::sqrt(3.0) + std::numbers::pi / 3;
  Random random(GetParam());
  for (int i = 0; i < 10; ++i) {
    Point start(space.count);
    for (double& value : start) value = random.between(-1, 1);
    start *= 2 / start.norm();
    const Point goal = -start;

    std::vector<Point> path =
        detail::RrtConnect(space, start, {&goal, 1}, detail::Sampler(space, start, goal), 2)
            .grow(10000, never);
    ASSERT_GE(path.size(), 3);
    detail::search_shorter_path(space, path);
    detail::Shortener(space, path).pull_taut(never);

    EXPECT_EQ(path.front(), start);
    EXPECT_EQ(path.back(), goal);
    for (std::size_t k = 1; k < path.size(); ++k) EXPECT_TRUE(space.is_free(path[k - 1], path[k]));
    EXPECT_GE(detail::length_along(path), shortest);
    // A single corner at its best makes a path that is 2.4% longer than the shortest.
    EXPECT_LE(detail::length_along(path), 1.05 * shortest);
  }
}

INSTANTIATE_TEST_SUITE_P(Sampling, CoordinateCount, ::testing::Values(2, 3, 7, 32));

}  // namespace
}  // namespace clearway::testing
