#include "clearway/polygons.hpp"

#include <set>

#include "fixtures/files.hpp"
#include "fixtures/scenes.hpp"
#include "oracles/cgal_sums.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector2d;

std::vector<Vector2d> star_ring(Random& random, int count, double inner, double outer) {
  std::vector<Vector2d> ring;
  for (int i = 0; i < count; ++i) {
    const double angle = 2 * M_PI * (i + random.between(0, 0.5)) / count;
    ring.emplace_back(Vector2d(std::cos(angle), std::sin(angle)) * random.between(inner, outer));
  }
  return ring;
}

std::vector<Vector2d> rectangle(double x0, double y0, double x1, double y1) {
  return {{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}};
}

TEST(Polygons, HaveTheAreaOfCgalsSum) {
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const auto outline = star_ring(random, 25, 1.3, 3);
    auto hole = star_ring(random, 9, 0.4, 1.1);
    std::ranges::reverse(hole);
    const auto tool = star_ring(random, 7, 0.05, 0.2 + 0.03 * seed);
    const double expected = cgal_sum_area({outline, hole}, {tool});
    EXPECT_NEAR(area(minkowski_sum({{outline, {hole}}}, Polygons{{tool}})), expected,
                1e-9 * expected)
        << seed;
  }
}

bool ring_holds(const std::vector<Vector2d>& ring, const Vector2d& point) {
  bool is_inside = false;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Vector2d a = ring[i] - point;
    const Vector2d b = ring[(i + 1) % ring.size()] - point;
    if ((a.y() > 0) != (b.y() > 0) && (a.x() * b.y() > a.y() * b.x()) == (b.y() > 0))
      is_inside = !is_inside;
  }
  return is_inside;
}

/// A hole that was given to the wrong outline shows as a wrong count.
int polygons_holding(const Polygons& polygons, const Vector2d& point) {
  return static_cast<int>(std::ranges::count_if(polygons, [&](const Polygon& polygon) {
    return ring_holds(polygon.outline, point) &&
           std::ranges::none_of(polygon.holes,
                                [&](const auto& hole) { return ring_holds(hole, point); });
  }));
}

/// Whether the point less one triangle meets another: no normal of a side parts them.
bool triangles_sum_holds(const Polygon& a, const Polygon& b, const Vector2d& point) {
  const auto reach = [](const Polygon& polygon, const Vector2d& normal) {
    return std::max({normal.dot(polygon.outline[0]), normal.dot(polygon.outline[1]),
                     normal.dot(polygon.outline[2])});
  };
  for (int i = 0; i < 16; ++i) {
    const auto& ring = (i < 6 ? a : b).outline;
    const Vector2d side =
        i < 12 ? ring[i / 2 % 3] - ring[(i / 2 + 1) % 3] : Vector2d(Vector2d::Unit(i / 2 % 2));
    const Vector2d normal = Vector2d(side.y(), -side.x()) * (i % 2 == 0 ? 1 : -1);
    if (normal.dot(point) > reach(a, normal) + reach(b, normal)) return false;
  }
  return true;
}

TEST(Polygons, OnACoarseGridAgreeWithSumsOfTheirTriangles) {
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const auto triangles = [&](int count, int spread, int size) {
      Polygons polygons(count);
      for (Polygon& polygon : polygons) {
        const Vector2d first(random.below(spread), random.below(spread));
        for (int i = 0; i < 3; ++i)
          polygon.outline.emplace_back(first + Vector2d(random.below(size), random.below(size)));
      }
      return polygons;
    };
    const Polygons a = triangles(1 + random.below(40), 9, 5);
    const Polygons b = triangles(1 + random.below(3), 2, 2 + seed % 2);
    const Polygons sum = minkowski_sum(a, b);
    const Polygons opened = opening(sum, b);
    for (int i = 0; i < 200; ++i) {
      const Vector2d point = random.vector(-1, 16).head<2>();
      const bool expected = std::ranges::any_of(a, [&](const Polygon& first) {
        return std::ranges::any_of(
            b, [&](const Polygon& second) { return triangles_sum_holds(first, second, point); });
      });
      ASSERT_EQ(polygons_holding(sum, point), expected ? 1 : 0) << seed;
      ASSERT_LE(polygons_holding(opened, point), expected ? 1 : 0) << seed;
    }
  }
}

TEST(Polygons, OfPixelsErodeAsPixelsDo) {
  constexpr int side = 14;
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    std::set<std::pair<int, int>> pixels;
    Polygons a;
    for (int i = 0; i < side * side * (1 + seed % 3); ++i) {
      const auto [x, y] = *pixels.emplace(random.below(side), random.below(side)).first;
      a.push_back({rectangle(x, y, x + 1, y + 1)});
    }
    const int far = 1 + random.below(3);
    const Polygons eroded = erosion(a, {{rectangle(0, 0, 1, 1)}, {{{far, 0}}}});
    for (int i = 0; i < side * side; ++i) {
      const int x = i % side;
      const int y = i / side;
      const bool fits = pixels.contains({x, y}) && pixels.contains({x + 1, y}) &&
                        pixels.contains({x, y + 1}) && pixels.contains({x + 1, y + 1}) &&
                        pixels.contains({x + far, y});
      ASSERT_EQ(polygons_holding(eroded, {x + 0.4, y + 0.7}), fits ? 1 : 0) << seed;
    }
  }
}

TEST(Polygons, KeepEachHoleWithItsOwnOutline) {
  Polygons rings;
  for (int i = 0; i < 4; ++i)
    rings.push_back({rectangle(4 * i, 4 * i, 40 - 4 * i, 40 - 4 * i),
                     {rectangle(4 * i + 1, 4 * i + 1, 39 - 4 * i, 39 - 4 * i)}});
  const Polygons grown = offset(rings, 0.5, 1e-3);
  ASSERT_EQ(grown.size(), 4U);
  for (const Polygon& polygon : grown) {
    ASSERT_EQ(polygon.holes.size(), 1U);
    const double width = std::sqrt(area({{polygon.holes[0]}}));
    EXPECT_NEAR(std::sqrt(area({{polygon.outline}})), width + 4, 0.02);
  }
}

TEST(Polygons, AllFiveOperationsOnAFrame) {
  const Polygons frame{{rectangle(0, 0, 19, 19), {rectangle(4, 4, 15, 15)}}};
  const Polygons tool{{rectangle(10, 10, 11, 11)}};
  const Polygons sum = minkowski_sum(frame, tool);
  ASSERT_EQ(sum.size(), 1U);
  EXPECT_THAT(sum[0].outline, ::testing::UnorderedElementsAreArray(rectangle(10, 10, 30, 30)));
  ASSERT_EQ(sum[0].holes.size(), 1U);
  EXPECT_THAT(sum[0].holes[0], ::testing::UnorderedElementsAreArray(rectangle(15, 15, 25, 25)));
  EXPECT_THAT(minkowski_difference(frame, tool).at(0).outline,
              ::testing::UnorderedElementsAreArray(rectangle(11, 11, 29, 29)));
  EXPECT_THAT(erosion(frame, tool).at(0).outline,
              ::testing::UnorderedElementsAreArray(rectangle(-10, -10, 8, 8)));
  EXPECT_EQ(area(opening(frame, tool)), 240);
  EXPECT_EQ(area(opening(frame, {{rectangle(0, 0, 5, 1)}})), 152);
  EXPECT_EQ(area(closing(frame, {{rectangle(0, 0, 12, 1)}})), 361);
  EXPECT_NEAR(area(offset(frame, 1, 1e-3)), 361 + 76 + M_PI - 81, 0.12);
  EXPECT_NEAR(area(offset(frame, -1, 1e-3)), 289 - 121 - 44 - M_PI, 0.12);
}

TEST(Polygons, MayOverlapBeThinOrBeEmpty) {
  const Polygons cross{{rectangle(-3, -1, 3, 1)}, {{{-1, -3}, {-1, 3}, {1, 3}, {1, -3}}}};
  EXPECT_EQ(area(offset(cross, 0, 1)), 20);
  EXPECT_EQ(area(minkowski_sum(cross, {{{{0, 0}, {1, 0}}}})), 26);
  EXPECT_EQ(area(minkowski_sum(Polygons{{{{0, 0}, {0, 2}}}}, {{{{0, 0}, {3, 1}}}})), 6);
  EXPECT_EQ(minkowski_sum(cross, {{{{0, 0}}}, {{{9, 9}}}}).size(), 2U);
  EXPECT_TRUE(minkowski_sum(cross, Polygons()).empty());
  EXPECT_TRUE(minkowski_sum(Polygons(), cross).empty());
  EXPECT_TRUE(erosion(cross, cross).empty());
  EXPECT_THROW(minkowski_sum(cross, {{{{NAN, 0}}}}), Error);
}

TEST(Polygons, ARingAlongADiagonalIsASegment) {
  Random random(1);
  for (int i = 0; i < 20; ++i) {
    const double a = random.between(0.1, 0.9);
    const double b = random.between(1, 2);
    const Polygons square{{rectangle(0, 0, 1, 1)}};
    EXPECT_NEAR(area(minkowski_sum(Polygons{{{{0, 0}, {a, a}, {b, b}}}}, square)), 1 + 2 * b, 1e-9);
    EXPECT_NEAR(area(minkowski_sum(Polygons{{{{0, 0}, {a, b}, {a, b}}}}, square)), 1 + a + b, 1e-9);
  }
}

}  // namespace
}  // namespace clearway::testing
