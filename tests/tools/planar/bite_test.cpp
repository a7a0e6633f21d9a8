#include "clearway/planar.hpp"
#include "fixtures/files.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector2d;

void expect_bite(const Element& a, const Element& b, double distance, const Vector2d& on_a,
                 const Vector2d& on_b, bool gap) {
  const Bite found = bite(a, b).value();
  EXPECT_NEAR(found.distance, distance, 1e-12);
  EXPECT_LT((found.on_a - on_a).norm() + (found.on_b - on_b).norm(), 1e-12)
      << found.on_a.transpose() << " " << found.on_b.transpose();
  EXPECT_EQ(found.gap, gap);
  EXPECT_NEAR(bite(b, a)->distance, distance, 1e-12);
}

Outline polygon_outline(const std::vector<Vector2d>& corners) {
  Outline outline;
  for (std::size_t i = 0; i < corners.size(); ++i)
    outline.emplace_back(Segment{corners[i], corners[(i + 1) % corners.size()]});
  return outline;
}

Outline box_outline(double x0, double y0, double x1, double y1) {
  return polygon_outline({{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}});
}

TEST(Bite, OfEachPairOfElements) {
  const Segment base{{-5, 0}, {5, 0}};
  expect_bite(Point{{1, 2}}, base, 2, {1, 2}, {1, 0}, true);
  expect_bite(Point{{8, 4}}, base, 5, {8, 4}, {5, 0}, true);
  expect_bite(Point{{0, 5}}, Arc{{0, 0}, 2, 1, 1}, 3, {0, 5}, {0, 2}, true);
  expect_bite(Point{{0, 0}}, Arc{{0, 0}, 2, 0, M_PI}, 2, {0, 0}, {0, 2}, true);
  expect_bite(Segment{{0, -1}, {1, 3}}, Segment{{-50, 0}, {50, 0}}, 3, {1, 3}, {1, 0}, false);
  expect_bite(Segment{{0, -1}, {0, 3}}, Segment{{-1, 0}, {5, 0}}, 5, {0, 0}, {5, 0}, false);
  expect_bite(Arc{{0, 1.5}, 2, -2.5, 1.86}, base, 0.5, {0, -0.5}, {0, 0}, false);
  // From the arc's end, then from the segment's, then through the centre from the far side.
  expect_bite(Arc{{0, 1}, 2, 0, -M_PI / 4}, Segment{{-9, 0}, {2.1, 0}}, 1, {2, 1}, {2, 0}, false);
  expect_bite(Arc{{0, 0}, 5}, Segment{{3, 0}, {5.5, 0}}, 2, {5, 0}, {3, 0}, false);
  expect_bite(Arc{{0, -0.5}, 2, 0.1, -3.3}, Segment{{-2.2, -0.4}, {2.2, -0.4}}, 2.1, {0, -2.5},
              {0, -0.4}, false);
  expect_bite(Arc{{0, 0}, 2}, Arc{{2.5, 0}, 1}, 0.5, {2, 0}, {1.5, 0}, false);
  expect_bite(Arc{{0, 0}, 2}, Arc{{0.5, 0}, 1}, 0.5, {2, 0}, {1.5, 0}, true);
  EXPECT_THROW(bite(Line(), base), Error);
}

TEST(Bite, OfConcentricArcs) {
  const Arc outer{{1, 1}, 3, -0.5, 1};
  expect_bite(outer, Arc{{1, 1}, 1, -0.2, 2}, 2, {4, 1}, {2, 1}, true);
  expect_bite(outer, Arc{{1, 1}, 1, 3, 0.5}, 4, {4, 1}, {0, 1}, false);
  EXPECT_FALSE(bite(outer, Arc{{1, 1}, 1, 1, 1}));
}

TEST(Bite, OfPartsIsTheLargestAmongThoseThatCross) {
  const Outline wedge = polygon_outline({{0, -0.3}, {1, 0.5}, {-2, 0.7}});
  EXPECT_NEAR(bite(box_outline(-9, -9, 9, 0), wedge)->distance, 0.7, 1e-12);
  const Bite apart = *bite(box_outline(-9, -9, 9, -1), wedge);
  EXPECT_TRUE(apart.gap);
  EXPECT_NEAR(apart.distance, 0.7, 1e-12);
}

TEST(Separation, OfKnownOutlines) {
  const auto expect = [](const Outline& a, const Outline& b, const Vector2d& shift) {
    EXPECT_LT((separation(a, b) - shift).norm(), 1e-9) << separation(a, b).transpose();
    EXPECT_LT((separation(b, a) + shift).norm(), 1e-9);
  };
  expect({Arc{{0, 0}, 2}}, {Arc{{1.5, 2}, 1}}, {0.3, 0.4});
  expect(box_outline(0, 0, 9, 9), {Arc{{4, 7}, 1}}, {0, 3});
  expect(box_outline(0, 0, 9, 9), {Arc{{9.3, 9.4}, 1}}, {0.3, 0.4});
  expect(box_outline(0, 0, 9, 9), box_outline(9, 0, 10, 9), {0, 0});
  expect(polygon_outline({{0, 0}, {0, 9}, {-9, 9}, {-9, -9}, {9, -9}, {9, 0}}),
         {Arc{{0.7, 0.6}, 1}}, {0.3, 0.4});
  // Into a slot that it fits exactly, and into a round hole.
  expect(polygon_outline({{0, 0}, {9, 0}, {9, 9}, {5, 9}, {5, 2}, {4, 2}, {4, 9}, {0, 9}}),
         box_outline(4.25, 4, 5.25, 5), {-0.25, 0});
  expect({Arc{{0, 0}, 9}, Arc{{0, 0}, 2}}, {Arc{{0.9, 1.2}, 1}}, {-0.3, -0.4});
  EXPECT_NEAR(separation(box_outline(0, 0, 3, 1), box_outline(0, 0, 3, 1)).norm(), 1, 1e-12);
  EXPECT_FALSE(is_closed({Arc{{0, 0}, 1, 0, 6}}));
  EXPECT_TRUE(is_closed({Arc{{0, 0}, 1, 0, 3.1416}, Segment{{1, 0}, {-1, 0}}}));
}

class RandomOutlines : public ::testing::TestWithParam<double> {
 protected:
  struct Drawn {
    Outline outline;
    std::vector<Vector2d> corners;  ///< They make a fine polygon.
  };

  /// A star, some of whose sides bulge in or out.
  Drawn draw(const Vector2d& centre, int count) {
    std::vector<Vector2d> tips;
    tips.reserve(count);
    for (int i = 0; i < count; ++i)
      tips.emplace_back(
          (centre + Vector2d(std::cos(2 * M_PI * i / count), std::sin(2 * M_PI * i / count)) *
                        random_.between(0.5, 1)) *
          GetParam());
    Drawn drawn;
    for (int i = 0; i < count; ++i) {
      const Vector2d& from = tips[i];
      const Vector2d chord = tips[(i + 1) % count] - from;
      const double sweep = i % 2 == 0 ? random_.between(0.1, 0.5) * (i % 4 == 0 ? 2 : -1) : 0;
      const Vector2d middle =
          from + chord / 2 + Vector2d(-chord.y(), chord.x()) / (2 * std::tan(sweep / 2));
      drawn.outline.push_back(
          sweep == 0 ? Element(Segment{from, from + chord})
                     : Arc{middle, (from - middle).norm(),
                           std::atan2(from.y() - middle.y(), from.x() - middle.x()), sweep});
      for (int k = 0; k < 12; ++k)
        drawn.corners.push_back(sweep == 0 ? Vector2d(from + chord * k / 12)
                                           : middle + Eigen::Rotation2Dd(sweep * k / 12) *
                                                          (from - middle));
    }
    return drawn;
  }

  static double cross_of(const Vector2d& a, const Vector2d& b) {
    return a.x() * b.y() - a.y() * b.x();
  }

  /// How deep the corners of one polygon, once moved, lie in the other. Negative if they are
  /// outside.
  static double depth_of(const std::vector<Vector2d>& moved, const Vector2d& shift,
                         const std::vector<Vector2d>& still) {
    double deepest = -INFINITY;
    for (const Vector2d& corner : moved) {
      bool inside = false;
      double distance = INFINITY;
      for (std::size_t i = 0; i < still.size(); ++i) {
        const Vector2d p = still[i] - corner - shift;
        const Vector2d q = still[(i + 1) % still.size()] - corner - shift;
        if ((p.y() > 0) != (q.y() > 0) && (cross_of(p, q) > 0) == (q.y() > 0)) inside = !inside;
        distance = std::min(
            distance,
            (p + (q - p) * std::clamp(-p.dot(q - p) / (q - p).squaredNorm(), 0.0, 1.0)).norm());
      }
      deepest = std::max(deepest, inside ? distance : -distance);
    }
    return deepest;
  }

  Random random_{3};
};

TEST_P(RandomOutlines, ArePartedByTheSeparationAndByNothingShorter) {
  const double slack = 2e-3 * GetParam();
  for (int round = 0; round < 12; ++round) {
    SCOPED_TRACE(round);
    const Drawn a = draw({0, 0}, 8);
    const Drawn b = draw(random_.vector(-0.7, 0.7).head<2>(), 6);
    const auto depth_at = [&](const Vector2d& shift) {
      return std::max(depth_of(b.corners, shift, a.corners),
                      depth_of(a.corners, -shift, b.corners));
    };
    const Vector2d shift = separation(a.outline, b.outline);
    EXPECT_NEAR(depth_at(shift), 0, 2 * slack);
    for (int i = 0; i < 200; ++i) {
      const double length = (shift.norm() - 5 * slack) * (i % 2 == 0 ? 1 : random_.between(0, 1));
      ASSERT_GT(depth_at(Vector2d(std::cos(i * 0.0314), std::sin(i * 0.0314)) * length), -slack);
    }
    const Drawn far = draw({2.5, 0.3}, 6);
    EXPECT_NEAR(bite(a.outline, far.outline)->distance,
                -std::max(depth_of(far.corners, {0, 0}, a.corners),
                          depth_of(a.corners, {0, 0}, far.corners)),
                2 * slack);
    const Bite cut = *bite(a.outline, b.outline);
    EXPECT_FALSE(cut.gap);
    EXPECT_NEAR(depth_of({cut.on_a}, {0, 0}, a.corners), 0, slack);
    EXPECT_NEAR(depth_of({cut.on_b}, {0, 0}, b.corners), 0, slack);
  }
}

TEST_P(RandomOutlines, CrossingSegmentsBiteByTheirLongestPerpendicular) {
  for (int round = 0; round < 200; ++round) {
    std::array<Segment, 2> pair;
    for (Segment& segment : pair) {
      const Vector2d along = random_.vector(-1, 1).head<2>() * GetParam();
      segment = {along * random_.between(0.1, 1), along * -random_.between(0.1, 1)};
    }
    // By search: the nearest of many points, where that is not an end.
    double longest = 0;
    for (int end = 0; end < 4; ++end) {
      const Segment& other = pair[1 - end / 2];
      const auto distance = [&](int k) {
        return (other.from + (other.to - other.from) * k / 2e4 -
                (end % 2 == 0 ? pair[end / 2].from : pair[end / 2].to))
            .norm();
      };
      int best = 0;
      while (best < 20000 && distance(best + 1) < distance(best)) ++best;
      if (best > 0 && best < 20000) longest = std::max(longest, distance(best));
    }
    EXPECT_NEAR(bite(pair[0], pair[1])->distance, longest, 1e-4 * GetParam());
  }
}

INSTANTIATE_TEST_SUITE_P(Bite, RandomOutlines, ::testing::Values(1e-3, 1, 1e6));

}  // namespace
}  // namespace clearway::testing
