// MPR and its support points, on sets whose answers have a closed form.
#include <gtest/gtest.h>

#include "collision/vertex_lanes.hpp"
#include "cspace/space_state.hpp"
#include "fixtures/scenes.hpp"
#include "math/eigen.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

TEST(Mpr, IsRightWhereItAnswersAndAnswersAllButNearContacts) {
  Random random(1);
  constexpr double gap = 1e-5;
  int clear_cases = 0;
  int answered = 0;
  for (int i = 0; i < 40000; ++i) {
    // A third of the boxes are flat, and half have their edges along the axes.
    const Vector3d half = random.vector(0.01, 0.3).cwiseProduct(Vector3d(1, 1, i % 3 == 0 ? 0 : 1));
    const Eigen::Quaterniond turn = i % 2 == 0 ? Eigen::Quaterniond::Identity() : random.turn();
    const double rounding = i % 5 == 0 ? 0.02 : 0;
    const Vector3d on_box = (2 * random.vector(-1, 1)).cwiseMax(-1).cwiseMin(1).cwiseProduct(half);
    const Vector3d origin = on_box + random.vector(-1, 1) * std::pow(10, random.between(-7, -1));
    const Vector3d beyond = origin.cwiseAbs() - half;
    const double distance = beyond.cwiseMax(0).norm() + std::min(beyond.maxCoeff(), 0.0) - rounding;

    const auto support_point = [&](detail::Vec3 direction) {
      const Vector3d own = turn.conjugate() * detail::to_eigen(direction).stableNormalized();
      const Vector3d corner = (own.array() < 0).select(-half, half);
      return detail::from_eigen(turn * (corner + own * rounding - origin));
    };
    const std::optional<bool> holds =
        detail::holds_origin(support_point, detail::from_eigen(turn * -origin), gap);
    ASSERT_TRUE(!holds || (*holds ? distance <= 0 : distance > gap)) << i;
    if (std::abs(distance) < 1e-3) continue;
    ++clear_cases;
    answered += holds ? 1 : 0;
  }
  EXPECT_GT(answered, 0.95 * clear_cases);
}

TEST(VertexLanes, FallShortOfTheFarthestVertexByNoMoreThanTheirError) {
  Random random(2);
  for (const int count : {4, 16, 17, 100, 256, 400}) {
    Mesh points;
    for (int i = 0; i < count; ++i) {
      points.vertices.emplace_back(random.vector(-1, 1).normalized() * 0.2 + Vector3d(0.5, 0, 0));
      const auto own = static_cast<std::uint32_t>(i);
      if (i >= 2) points.triangles.push_back({own - 2, own - 1, own});
    }
    const ConfigurationSpace space(scene_of(Sphere{0.01}, {{"", convex_hull_of(points)}}),
                                   {.effort = Effort::quick});
    const detail::BodyView& body = detail::Space::of(space).view.bodies.obstacles;
    ASSERT_TRUE(body.nodes[0].is_leaf());
    const detail::VertexLanes lanes(body, body.nodes[0].piece);
    for (int i = 0; i < 3000; ++i) {
      const Vector3d direction = random.vector(-1, 1).normalized();
      double top = -1;
      for (const Vector3d& vertex : points.vertices) top = std::max(top, vertex.dot(direction));
      const detail::Vec3 scaled = detail::from_eigen(direction * std::pow(10, i % 25 - 20));
      ASSERT_NEAR(detail::to_eigen(lanes.support_point(body, scaled)).dot(direction), top,
                  lanes.error() + 1e-12)
          << count << " " << i;
    }
  }
}

}  // namespace
}  // namespace clearway::testing
