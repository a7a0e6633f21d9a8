// Files as they come give the same answer as clean ones.
#include <clocale>
#include <regex>
#include <sstream>

#include "clearway/clearway.hpp"
#include "fixtures/program.hpp"
#include "fixtures/scenes.hpp"
#include "io/problem/query_file.hpp"

namespace clearway::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

using OrdinaryFile = Program;

TEST_F(OrdinaryFile, AnUntidyMeshBlocksWhatTheCleanOneDoes) {
  // Two cups, the second mirrored and moved, with a wall that the gripper fits inside.
  const Mesh cup = cup_mesh(0.4, 0.6, 0.1, 12);
  save_mesh(folder_ / "clean.obj", cup);
  Random random(1);
  std::ostringstream stl;
  stl.precision(9);
  const auto facet = [&](const std::array<std::uint32_t, 3>& corners) {
    stl << " FACET NORMAL 0 0 0\r\n  OUTER LOOP\r\n";
    for (const std::uint32_t corner : corners) {
      const Eigen::Vector3d p = cup.vertices[corner] * 1000;
      stl << "   VERTEX " << -p.x() << " " << p.y() << " " << p.z() << "\r\n";
    }
    stl << "  ENDLOOP\r\n ENDFACET\r\n";
  };
  stl << "SOLID one\r\n";
  for (std::size_t i = 0; i < cup.triangles.size(); ++i) {
    const auto [a, b, c] = cup.triangles[i];
    if (i == 20) stl << "ENDSOLID one\r\nSOLID two\r\n";
    facet(random.below(2) == 0 ? std::array{a, b, c} : std::array{a, c, b});
    if (random.below(4) == 0) facet({b, a, c});
    if (random.below(4) == 0) facet({a, a, b});
  }
  folder_.write("pièces détachées/untidy cup.STL", stl.str() + "ENDSOLID two\r\n");

  const ConfigurationSpace clean(load_text(problem_with("{mesh: clean.obj}")).scene);
  const ConfigurationSpace untidy(
      load_text(
          problem_with("{mesh: pièces détachées/untidy cup.STL, scale: [-0.001, 0.001, 0.001]}"))
          .scene);
  EXPECT_THAT(warnings_, ElementsAre());
  int blocked = 0;
  for (int i = 0; i < 3000; ++i) {
    const Eigen::Vector3d position = random.vector(-0.6, 0.6);
    blocked += clean.is_free(position) ? 0 : 1;
    ASSERT_NEAR(untidy.distance(position), clean.distance(position), clean.tolerance());
  }
  EXPECT_GT(blocked, 100);
}

TEST_F(OrdinaryFile, AMeshThatMayBeInMillimetresIsQuestioned) {
  save_mesh(folder_ / "table.stl", cube_mesh(1000));
  EXPECT_THAT(
      refusal("{mesh: table.stl}"),
      HasSubstr("workcell.yaml:6: table.stl is 1732 m across, 500 times the bounds; if it is "
                "in millimetres"));
  EXPECT_EQ(load("{mesh: table.stl, scale: 1}, {mesh: table.stl, scale: 0.001}").size(), 2U);
  EXPECT_THAT(warnings_, ElementsAre());
  save_mesh(folder_ / "bolt.stl", cube_mesh(50));
  folder_.write("a.urdf", R"(<robot name="r"><link name="l"><collision><geometry>
    <mesh filename="table.stl"/></geometry></collision></link></robot>)");
  EXPECT_EQ(load("{mesh: bolt.stl}, {urdf: a.urdf}").size(), 2U);
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("bolt.stl is 87 m"),
                                     HasSubstr("a.urdf:1: table.stl is 1732 m")));
}

TEST_F(OrdinaryFile, YamlAnchorsAndMergesAreFollowed) {
  const std::vector<Part> parts = load(
      "&leg {name: leg, box: [1, 2, 3], position: [1, 0, 0]}, {position: [2, 0, 0], <<: *leg}, "
      "*leg");
  ASSERT_EQ(parts.size(), 3U);
  EXPECT_EQ(std::get<Box>(parts[1].shape).size.z(), 3);
  EXPECT_EQ(parts[1].position.x(), 2);
  EXPECT_EQ(parts[2].position.x(), 1);
}

TEST_F(OrdinaryFile, ATitleMayHoldNumbersButABadFirstRowIsNoTitle) {
  folder_.write("q.csv", "Queries for cell 3;;\r\n\r\nx;y;z\r\n0,5;0;0\r\n0;0;0\r\n");
  EXPECT_EQ(run("check workcell.yaml q.csv"), 0);
  EXPECT_THAT(out_, ::testing::StartsWith("status,t,obstacle\nfree,,\nblocked,0,"));
  folder_.write("q.csv", "x,0.5,0\n");
  EXPECT_EQ(run("check workcell.yaml q.csv"), 2);
}

TEST_F(OrdinaryFile, ANameInARowMayHoldAnySeparator) {
  for (const std::string separator : {",", ";", "\t"}) {
    for (const char* name :
         {R"("pick; slow, | so")", R"(5" pipe)", "\"two\nlines\"", "a|b c", R"("a "";"" b")"}) {
      std::string text = "name@x@y@z\nN@0@0@0\nplace@0.5@0@0\nN@0@0@0\n";
      text = std::regex_replace(std::regex_replace(text, std::regex("@"), separator),
                                std::regex("N"), name);
      folder_.write("q.csv", text);
      const std::vector<detail::Query> queries =
          detail::read_queries(folder_ / "q.csv", options_.on_warning);
      ASSERT_EQ(queries.size(), 3U) << text;
      EXPECT_EQ(queries[1].at(0).x(), 0.5) << text;
    }
  }
}

TEST_F(OrdinaryFile, ARowOfSumsDrawsAWarning) {
  const auto file = folder_.write("a.xyz", "id,x,y,z\n1,0,0,1\n2,0,1,1\nTotal,0,1,2\n");
  EXPECT_EQ(load_points(file, options_).size(), 3U);
  EXPECT_EQ(detail::read_queries(file, options_.on_warning).size(), 3U);
  EXPECT_THAT(
      warnings_,
      ElementsAre(HasSubstr("a.xyz:1: skipped"), HasSubstr("a.xyz:4: this looks like a total"),
                  HasSubstr("a.xyz:1: skipped"), HasSubstr("a.xyz:4: this looks like a total")));
}

TEST_F(OrdinaryFile, ZerosAfterTheEndOfAMeshAreNoPartOfIt) {
  for (const char* seed :
       {"dae/seed.dae", "stl/seed.stl", "stl/seed_binary.stl", "obj/seed.obj", "off/seed.off",
        "ply_mesh/seed.ply", "ply_mesh/seed_binary.ply", "gltf/seed.gltf", "glb/seed.glb"}) {
    const std::filesystem::path file =
        std::filesystem::path(CLEARWAY_SOURCE_DIR "/fuzz/corpus") / seed;
    const Mesh padded =
        load_mesh(folder_.write(file.filename(), read_file(file) + std::string(77, '\0')));
    EXPECT_EQ(padded.vertices, load_mesh(file).vertices) << seed;
    EXPECT_EQ(padded.triangles, load_mesh(file).triangles) << seed;
  }
}

TEST_F(OrdinaryFile, WhatWindowsPrintsForNoNumberIsNeverOne) {
  for (const std::string word : {"1.#QNAN", "-1.#IND00", "1.#INF", "1.#R", "1.#J"}) {
    const std::string rows = "0 0 2 # a comment\n0 0 " + word + "\n";
    for (const auto& [name, header] :
         {std::pair{"a.pcd", "FIELDS x y z\nPOINTS 2\nDATA ascii\n"},
          {"a.ply",
           "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\n"
           "property float z\nend_header\n"}})
      EXPECT_EQ(load_points(folder_.write(name, header + rows), options_).size(), 1U) << word;
    folder_.write("a.obj", "v 0 0 " + word + "\n" + open_triangle);
    EXPECT_THAT(refusal("{mesh: a.obj}"), HasSubstr("a.obj:1: '" + word + "' is not a finite"));
  }
}

TEST_F(OrdinaryFile, ABinaryHeaderMayEndItsLinesInAnyWay) {
  // The first byte of the data is a line feed.
  const std::string data("\n\0\0\0\2\0\0\0\3\0\0\0", 12);
  for (const char* end : {"\n", "\r\n", "\r"}) {
    for (const auto& [name, header] :
         {std::pair{"a.pcd", "FIELDS x y z@SIZE 4 4 4@TYPE I I I@POINTS 1@DATA binary@"},
          {"a.ply",
           "ply@format binary_little_endian 1.0@element vertex 1@property int x@"
           "property int y@property int z@end_header@"}}) {
      folder_.write(name, std::regex_replace(header, std::regex("@"), end) + data);
      EXPECT_THAT(load_points(folder_ / name), ElementsAre(Eigen::Vector3d(10, 2, 3))) << name;
    }
  }
}

TEST_F(OrdinaryFile, AnOpenMeshFromAFileDrawsNoSecondWarningFromItsSpace) {
  folder_.write("a.obj", open_triangle);
  const ConfigurationSpace space(
      load_text(problem_with("{mesh: a.obj}, {mesh: a.obj, scale: 2}")).scene,
      {.on_warning = options_.on_warning});
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("a.obj: 1 shell is open")));
}

TEST_F(OrdinaryFile, DaeOfSeveralMeshesIsTheSameWithAnyUpAxis) {
  for (const std::string axis : {"X_UP", "Y_UP", "Z_UP"}) {
    std::string text = read_file(CLEARWAY_SOURCE_DIR "/fuzz/corpus/dae/seed.dae");
    const Mesh mesh = load_mesh(folder_.write("a.DAE", text.replace(text.find("Z_UP"), 4, axis)));
    Eigen::AlignedBox3d box;
    for (const Eigen::Vector3d& vertex : mesh.vertices) box.extend(vertex);
    EXPECT_EQ(mesh.triangles.size(), 4U);
    EXPECT_TRUE(near(box.min(), {0, 0, 0}) && near(box.max(), {1, 1, 2})) << axis << box.max();
  }
}

TEST_F(OrdinaryFile, ALocaleWithDecimalCommasChangesNothing) {
  const auto saved_bytes = [&] {
    const Problem problem =
        load_problem(CLEARWAY_SOURCE_DIR "/examples/bin_to_shelf.yaml", options_);
    std::string bytes;
    ConfigurationSpace(problem.scene).save(folder_ / "a.cws");
    for (const char* name : {"a.obj", "a.ply", "a.gltf"}) {
      save_mesh(folder_ / name, cube_mesh(1234.5));
      save_mesh(folder_ / "back.stl", load_mesh(folder_ / name));
      bytes += read_file(folder_ / name) + read_file(folder_ / "back.stl");
    }
    return bytes + read_file(folder_ / "a.cws");
  };
  const std::string expected = saved_bytes();
  ASSERT_EQ(shell("localedef -i de_DE -f ISO-8859-1 ./commas"), 0);
  setenv("LOCPATH", (folder_ / "").c_str(), 1);
  std::locale::global(std::locale("commas"));
  EXPECT_STREQ(std::localeconv()->decimal_point, ",");
  EXPECT_TRUE(saved_bytes() == expected);
  std::locale::global(std::locale::classic());
  unsetenv("LOCPATH");
}

}  // namespace
}  // namespace clearway::testing
