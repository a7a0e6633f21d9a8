// What a leaky mesh encloses is inside it. The solids are built whole and then damaged, so the
// right answers are those of the whole solid.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "clearway/configuration_space.hpp"
#include "clearway/scene_edit.hpp"
#include "fixtures/damage.hpp"
#include "fixtures/scenes.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

/// Six squares round a cube of side 1, which overlap by `overhang` or fall short of each other.
Mesh cube_of_sheets(double overhang) {
  Mesh sheets;
  for (int side = 0; side < 6; ++side) {
    const auto corner = [&](double u, double v) -> Vector3d {
      return (side < 3 ? 0.5 : -0.5) * Vector3d::Unit(side % 3) +
             (0.5 + overhang) *
                 (u * Vector3d::Unit((side + 1) % 3) + v * Vector3d::Unit((side + 2) % 3));
    };
    add_loose(sheets, {corner(-1, -1), corner(1, -1), corner(1, 1)});
    add_loose(sheets, {corner(-1, -1), corner(1, 1), corner(-1, 1)});
  }
  return sheets;
}

bool has_free_middle(const Mesh& mesh) {
  return ConfigurationSpace(scene_of(Sphere{0.01}, {{"mesh", mesh}})).is_free(Vector3d::Zero());
}

class LeakySolid : public ::testing::TestWithParam<int> {};

TEST_P(LeakySolid, BlocksWhatTheWholeOneDoes) {
  Random random(GetParam());
  const std::array solids{
      box_mesh({1, 0.7, 0.5}), cup_mesh(0.55, 0.9, 0.25, 9),
      joined(cube_mesh(1), inside_out(cube_mesh(0.6))),
      revolve({{0.2, -0.3}, {0.6, -0.3}, {0.6, 0.3}, {0.2, 0.3}, {0.2, -0.3}}, 7),
      joined(cube_mesh(0.6, {-0.2, 0, 0}), cube_mesh(0.6, {0.2, 0.1, 0.15}))};
  const Mesh whole = transformed(
      solids.at(GetParam() % 5),
      Eigen::Affine3d(GetParam() % 2 == 0 ? Eigen::Quaterniond::Identity() : random.turn()));
  const int damage = GetParam() % 3;
  Mesh leaky = damage == 1 ? whole : with_t_junctions(whole, random);
  if (damage > 0) leaky = with_cracks(leaky, 1e-3, random);

  const Oracle oracle(scene_of(Box{Vector3d::Constant(0.01)}, {{"whole", whole}}));
  const ConfigurationSpace space(scene_of(Box{Vector3d::Constant(0.01)}, {{"leaky", leaky}}));
  EXPECT_EQ(space.statistics().open_shells, 0U);
  int inside = 0;
  for (int i = 0; i < 400; ++i) {
    const Vector3d p = random.vector(-0.6, 0.6);
    const double distance = oracle.distance(p);
    inside += distance == 0 ? 1 : 0;
    ASSERT_NEAR(space.distance(p), distance, 1e-3) << p.transpose();
    ASSERT_TRUE(space.is_free(p) ? space.distance(p) > 0 || distance > 0 : distance < 1e-3)
        << p.transpose();
  }
  EXPECT_GT(inside, 50);
}

INSTANTIATE_TEST_SUITE_P(Insides, LeakySolid, ::testing::Range(0, 30));

TEST(Insides, SheetsEncloseWhereTheyCrossOrNearlyMeet) {
  for (const double overhang : {-7e-4, -1e-4, 1e-4, 0.1})
    EXPECT_FALSE(has_free_middle(cube_of_sheets(overhang))) << overhang;
  EXPECT_TRUE(has_free_middle(cube_of_sheets(-0.005)));
}

TEST(Insides, AShellWithoutABottomIsClosedByWhatItStandsOn) {
  for (const double gap : {-0.01, 0.0, 9e-4, 0.01}) {
    const Mesh plate = box_mesh({1.5, 1.5, 0.1}, {0, 0, -0.55 - gap});
    EXPECT_EQ(has_free_middle(joined(without_side(cube_mesh(1), {0, 0, -1}), plate)), gap > 1e-3)
        << gap;
  }
}

TEST(Insides, FacesMayBeAsNarrowAsTheCracks) {
  Random random(1);
  for (const int sides : {40, 80, 160}) {
    const Mesh rod = with_cracks(tessellate(Cylinder{0.03, 0.4}, sides), 1e-3, random);
    EXPECT_FALSE(has_free_middle(rod)) << sides;
  }
}

TEST(Insides, ATubeIsClosedByABallThatItsRimWeavesInAndOutOf) {
  for (const double gap : {9e-4, 5e-3}) {
    Mesh tube = revolve({{0.1, -0.2}, {0.1, 0.3}, {0, 0.3}}, 24);
    for (std::size_t i = 0; i < tube.vertices.size(); ++i) {
      if (tube.vertices[i].z() < 0) tube.vertices[i].z() += i % 3 == 0 ? -4e-3 : gap;
    }
    // The ball's top is 7 mm above the circle on which the tube meets it.
    const Mesh ball =
        transformed(tessellate(Sphere{0.7}, 96),
                    Eigen::Affine3d(Eigen::Translation3d(0, 0, -0.2 - std::sqrt(0.48) + 4e-4)));
    EXPECT_EQ(has_free_middle(joined(tube, ball)), gap > 1e-3) << gap;
  }
}

TEST(Insides, ASheetInTheWallOfACupIsItsCap) {
  const Mesh sheet = revolve({{0.45, 0.2}, {0, 0.2}}, 16);
  // A handle whose rim also ends in the wall, at a corner of the sheet.
  const Mesh handle = transformed(without_side(cube_mesh(0.1), {-1, 0, 0}),
                                  Eigen::Affine3d(Eigen::Translation3d(0.5, 0.05, 0.15)));
  const Mesh mug = joined(joined(cup_mesh(0.5, 1, 0.1, 16), sheet), handle);
  const ConfigurationSpace space(scene_of(Sphere{0.005}, {{"mug", mug}}));
  EXPECT_FALSE(space.is_free({0, 0, 0}));
  EXPECT_FALSE(space.is_free({0.53, 0.05, 0.15}));
  EXPECT_TRUE(space.is_free({0, 0, 0.3}));
}

TEST(Insides, CapsBlockNothingBetweenTwoLeakySolids) {
  Random random(1);
  const Mesh pair = with_cracks(
      joined(cube_mesh(0.01, {-0.03, 0, 0}), cube_mesh(0.01, {0.03, 0, 0})), 1e-3, random);
  for (const std::size_t budget : {16 << 10, 256 << 20}) {
    const ConfigurationSpace space(
        scene_of(Box{{0.2, 0.2, 0.02}}, {{"pair", pair, {0, 0, 0}, {M_SQRT1_2, 0, M_SQRT1_2, 0}}}),
        {.memory_budget = budget});
    EXPECT_TRUE(space.is_free({-0.5, 0, 0}, {0.5, 0, 0}));
  }
}

TEST(Insides, AnOpenBinStaysEmptyHoweverCrackedItIs) {
  Random random(1);
  const Mesh bin = without_side(cube_mesh(1), {0, 0, 1});
  for (const Mesh& mesh : {bin, with_cracks(with_t_junctions(bin, random), 1e-3, random)}) {
    const ConfigurationSpace space(scene_of(Sphere{0.01}, {{"bin", mesh}}));
    EXPECT_TRUE(space.is_free({0, 0, 0.9}, {0, 0, -0.45}));
    EXPECT_GT(space.statistics().open_shells, 0U);
  }
}

TEST(Insides, AFilledMeshHasNoHolesOrCavities) {
  Random random(1);
  const Mesh bin = without_side(cube_mesh(1), {0, 0, 1});
  int variant = 0;
  for (Mesh mesh : {bin, without_side(bin, {0, 0, -1}), without_side(bin, {1, 0, 0}),
                    with_cracks(bin, 1e-3, random), cube_of_sheets(-0.005),
                    joined(cube_mesh(1), inside_out(cube_mesh(0.6)))}) {
    EXPECT_TRUE(has_free_middle(mesh)) << variant;
    mesh.is_filled = true;
    EXPECT_FALSE(has_free_middle(mesh)) << variant++;
  }
  Mesh cup = cup_mesh(0.5, 1, 0.1, 8);
  cup.is_filled = true;
  EXPECT_TRUE(has_free_middle(cup)) << "a closed solid has no hole to close";
}

TEST(Insides, AWholeMeshWithAPinholeIsSolidAndOneWithAHoleIsNot) {
  for (const double radius : {0.0019, 0.006}) {
    std::vector<Eigen::Vector2d> outline{{0, -0.3}};
    for (int i = 0; i <= 12; ++i) outline.emplace_back(0.3 + 0.01 * (i % 2), -0.3 + 0.05 * i);
    outline.emplace_back(radius, 0.3);
    EXPECT_EQ(has_free_middle(revolve(outline, 3)), radius > 0.003) << radius;
  }
}

std::vector<std::string> warnings_about(const Mesh& mesh) {
  std::vector<std::string> warnings;
  const ConfigurationSpace space(
      scene_of(mesh, {{"one", mesh, {0.5, 0, 0}}, {"its copy", mesh}}),
      {.on_warning = [&](const std::string& text) { warnings.push_back(text); },
       .effort = Effort::quick});
  (void)space.edited(SceneEdit().set_orientation({0, 1, 0, 0}).add_obstacle({"new", mesh}));
  return warnings;
}

TEST(Insides, EachOpenMeshFromMemoryDrawsOneWarning) {
  using ::testing::StartsWith;
  const Mesh bin = without_side(cube_mesh(0.1), {0, 0, 1});
  EXPECT_THAT(warnings_about(bin),
              ::testing::ElementsAre(StartsWith("gripper part 'hand': 1 shell is open"),
                                     StartsWith("obstacle 'one': 1 shell is open"),
                                     StartsWith("obstacle 'new': 1 shell is open")));
  EXPECT_TRUE(warnings_about(cube_mesh(0.1)).empty());
  for (bool Mesh::*settles : {&Mesh::is_surface, &Mesh::is_filled, &Mesh::may_be_open}) {
    Mesh settled = bin;
    settled.*settles = true;
    EXPECT_TRUE(warnings_about(settled).empty());
  }
}

TEST(Insides, TheSearchGivesUpOnAHeapOfTrianglesAndSaysSo) {
  Random random(1);
  Mesh heap;
  for (int i = 0; i < 1000; ++i)
    add_loose(heap, {random.vector(-0.2, 0.2), random.vector(-0.2, 0.2), random.vector(-0.2, 0.2)});
  std::string warning;
  const ConfigurationSpace space(
      scene_of(Sphere{0.01}, {{"heap", heap}}),
      {.on_warning = [&](const std::string& text) { warning = text; }, .effort = Effort::quick});
  EXPECT_THAT(warning, ::testing::HasSubstr("the search for insides gave up"));
  EXPECT_FALSE(space.is_free(heap.vertices[0]));
}

}  // namespace
}  // namespace clearway::testing
