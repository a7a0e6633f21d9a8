#include "fixtures/loading.hpp"

namespace clearway::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class SdfFile : public Loading {
 protected:
  static constexpr const char* ball = "<sphere><radius>0.1</radius></sphere>";
  static std::string link(const std::string& shape = ball, const std::string& more = "") {
    return "<link name='l'>" + more + "<collision name='c'><geometry>" + shape +
           "</geometry></collision></link>";
  }
  void write(const std::string& name, const std::string& content,
             const std::string& version = "1.9") {
    std::filesystem::create_directories((folder_ / name).parent_path());
    folder_.write(name, "<sdf version='" + version + "'>\n" + content + "</sdf>");
  }
  std::vector<Part> parts_of(const std::string& content) {
    write("cell.sdf", content);
    return load("{sdf: cell.sdf}");
  }
};

TEST_F(SdfFile, PlacesNestedModelsByFramesAndJoints) {
  const std::vector<Part> parts = parts_of(
      "<model name='a'><pose degrees='true'>1 0 0 0 0 90</pose><frame name='f'><pose>0 2 0 0 0 "
      "0</pose></frame>" +
      link() +
      "<joint name='j' type='revolute'><parent>l</parent><child>b::l</child><pose>0 0 5 0 0 "
      "0</pose></joint>"
      "<model name='b'><pose relative_to='f'>1 0 0 0 0 0</pose>" +
      link() +
      "</model>"
      "<model name='c'><pose relative_to='j' rotation_format='quat_xyzw'>0 0 0 0 0 1 0</pose>" +
      link("<box><size>1 2 3</size></box>", "<pose>1 0 0 0 0 0</pose>") + "</model></model>");
  ASSERT_EQ(parts.size(), 3U);
  EXPECT_EQ(parts[1].name, "a/b/l");
  EXPECT_TRUE(near(parts[0].position, {1, 0, 0}));
  EXPECT_TRUE(near(parts[1].position, {-1, 1, 0}));
  EXPECT_TRUE(near(parts[2].position, {-1, 0, 5}));
  EXPECT_TRUE(near(parts[2].orientation * Eigen::Vector3d::UnitX(), {0, -1, 0}));
  EXPECT_TRUE(near(std::get<Box>(parts[2].shape).size, {1, 2, 3}));
}

TEST_F(SdfFile, TakesAPoseThatIsWrittenTwiceOnlyIfBothAgree) {
  const auto twice = [](const std::string& second) {
    return "<model name='a'><pose>1.0 0.0 0 0 0 0</pose>" + link() + "<pose>" + second +
           "</pose></model>";
  };
  EXPECT_TRUE(near(parts_of(twice("1 0 0 0 -0 0")).at(0).position, {1, 0, 0}));
  EXPECT_THAT(error_from([&] { parts_of(twice("2 0 0 0 0 0")); }), HasSubstr("a second <pose>"));
}

TEST_F(SdfFile, IncludesModelsFromBesideTheWorldAndHasAGroundPlane) {
  write("models/crate/old.sdf", "<model name='crate'>" + link() + "</model>", "1.4");
  write("models/crate/new.sdf",
        "<model name='crate'><pose>9 9 9 0 0 0</pose>" +
            link("<mesh><uri>model://crate/m.obj</uri><scale>2 2 2</scale></mesh>",
                 "<inertial><mass>-1</mass></inertial><visual><geometry><mesh><uri>absent</uri></"
                 "mesh></geometry></visual>") +
            "</model>",
        "1.11");
  folder_.write("models/crate/m.obj", open_triangle);
  folder_.write("models/crate/model.config",
                "<model><sdf version='1.11'>new.sdf</sdf><sdf version='1.4'>old.sdf</sdf></model>");
  write("worlds/w.world",
        "<world "
        "name='w'><include><uri>model://sun</uri></include><include><uri>model://ground_plane</"
        "uri></include>"
        "<include><uri>model://crate</uri><name>one</name><pose>0 0 0.5 0 0 0</pose></include>"
        "<include><uri>https://example.invalid/1.0/owner/models/crate</uri></include></world>",
        "1.6");
  const Scene scene =
      load_text(problem_with("{sdf: worlds/w.world, name: hall, solid: false}")).scene;
  ASSERT_EQ(scene.obstacles.size(), 3U);
  EXPECT_EQ(scene.obstacles[1].name, "hall/one/l");
  EXPECT_TRUE(near(scene.obstacles[1].position, {0, 0, 0.5}));
  EXPECT_TRUE(near(scene.obstacles[2].position, {9, 9, 9}));
  EXPECT_TRUE(near(std::get<Mesh>(scene.obstacles[1].shape).vertices[1], {2, 0, 0}));
  const ConfigurationSpace space(scene);
  EXPECT_TRUE(space.is_free({-0.9, 0.9, 0.011}));
  EXPECT_FALSE(space.is_free({-0.9, 0.9, 0.009}));
  EXPECT_FALSE(space.is_free({-0.9, 0.9, -0.9}));
  EXPECT_THAT(warnings_, ElementsAre());
}

TEST_F(SdfFile, ASavedStateMovesModelsAndLinks) {
  const std::vector<Part> parts =
      parts_of("<world name='w'><model name='a'>" + link() + "</model><model name='b'>" + link() +
               "</model><state world_name='w'>"
               "<model name='a'><pose>1 0 0 0 0 0</pose><scale>1 1 1</scale></model>"
               "<model name='b'><pose>2 0 0 0 0 0</pose><link name='l'><pose frame=''>0 3 0 0 0 "
               "0</pose></link></model></state></world>");
  EXPECT_TRUE(near(parts.at(0).position, {1, 0, 0}));
  EXPECT_TRUE(near(parts.at(1).position, {0, 3, 0}));
}

TEST_F(SdfFile, AJointsSavedPositionNeedsTheLinksSavedPose) {
  const auto saved = [&](const std::string& state) {
    return parts_of("<world name='w'><model name='a'>" + link() +
                    "</model><state world_name='w'><model name='a'>" + state +
                    "</model></state></world>");
  };
  const std::string turned = "<joint name='j'><angle axis='0'>0.5</angle></joint>";
  EXPECT_THAT(error_from([&] { saved(turned); }), HasSubstr("a joint's position is not supported"));
  EXPECT_TRUE(near(saved(turned + "<link name='l'><pose>0 3 0 0 0 0</pose></link>").at(0).position,
                   {0, 3, 0}));
  EXPECT_EQ(saved("<joint name='j'><angle axis='0'>0</angle></joint>").size(), 1U);
}

TEST_F(SdfFile, JointsAndNamesThatPlaceNothingNeverStopALoad) {
  const auto joint = [](const std::string& name, const std::string& child) {
    return "<joint name='" + name + "' type='ball'><parent>l</parent><child>" + child +
           "</child></joint>";
  };
  const std::string model = "<model name='a'><link name='world'/>" + link() + joint("world", "l") +
                            joint("l", "world") + joint("j", "absent") + joint("j", "l") +
                            "</model>";
  for (const std::string version : {"1.4", "1.6", "1.12"}) {
    write("cell.sdf",
          std::string("<world name='w'>").append(model).append(model).append("</world>"), version);
    const std::vector<Part> parts = load("{sdf: cell.sdf}");
    ASSERT_EQ(parts.size(), 2U) << version;
    EXPECT_EQ(parts[1].name, "a/l");
  }
}

TEST_F(SdfFile, AWorldMergesAnIncludeAndNamesItsFrames) {
  write("rack/model.sdf",
        "<model name='rack'><frame name='top'><pose>0 0 2 0 0 0</pose></frame>"
        "<model name='post'><pose>1 0 0 0 0 0</pose>" +
            link() + "</model></model>",
        "1.10");
  write("cell.sdf",
        "<world name='w'><include merge='true'><uri>model://rack</uri>"
        "<pose relative_to='world'>0 5 0 0 0 0</pose></include>"
        "<model name='box'><pose relative_to='top'/>" +
            link("<drake:ellipsoid><a>1</a><b>2</b><c>3</c></drake:ellipsoid>") +
            "</model></world>",
        "1.10");
  std::vector<Part> parts = load("{sdf: cell.sdf}");
  ASSERT_EQ(parts.size(), 2U);
  std::ranges::sort(parts, {}, &Part::name);
  EXPECT_EQ(parts[1].name, "post/l");
  EXPECT_TRUE(near(parts[1].position, {1, 5, 0}));
  EXPECT_TRUE(near(parts[0].position, {0, 5, 2}));
  EXPECT_TRUE(near(std::get<Ellipsoid>(parts[0].shape).radii, {1, 2, 3}));
}

TEST_F(SdfFile, AnEllipsoidIsWithinTheTolerance) {
  write("cell.sdf", "<model name='a'>" +
                        link("<ellipsoid><radii>0.01 0.02 0.04</radii></ellipsoid>") + "</model>");
  const ConfigurationSpace space(load_text(problem_with("{sdf: cell.sdf}")).scene);
  for (const Eigen::Vector3d& tip : {Eigen::Vector3d(0.02, 0, 0), {0, 0.03, 0}, {0, 0, 0.05}}) {
    EXPECT_FALSE(space.is_free(tip));
    EXPECT_TRUE(space.is_free(Eigen::Vector3d(tip + 2.01e-4 * tip.normalized())));
  }
}

TEST_F(SdfFile, RefusesByNameWhatWouldChangeTheGeometry) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {link("<heightmap/>"), "cell.sdf:2: <heightmap> in <geometry> is not supported"},
      {link("<mesh><uri>a.stl</uri><submesh/></mesh>"), "<submesh> in <mesh>"},
      {link("<box><sise>1 1 1</sise></box>"), "<sise> in <box>"},
      {link("<box><size>1 1</size></box>"), "<size> needs 3 numbers, not 2"},
      {link("<box/><sphere/>"), "a second shape"},
      {link(ball, "<pose>0,1 0 0 0 0 0</pose>"), "'0,1' for a number"},
      {link(ball, "<pose relative-to='x'/>"), "attribute 'relative-to' of <pose>"},
      {link(ball, "<pose relative_to='nowhere'/>"), "nowhere"},
      {link("<mesh><uri>model://absent/a.stl</uri></mesh>"), "nothing is downloaded"},
      {link("<box/>"), "<box> has no <size>"},
      {link("<cylinder><radius>1</radius></cylinder>"), "<cylinder> has no <length>"},
      {link("<sphere radius='2'><radius>1</radius></sphere>"), "'radius' of <sphere>"},
      {link(""), "no <geometry> with a shape"},
      {link("<other:torus/>"), "<other:torus> in <geometry>"},
      {link(ball, "<colision/>"), "<colision> in <link>"},
      {link(ball, "<other:part><geometry/></other:part>"), "<other:part> in <link>"},
      {link(ball, "<origin xyz='1 0 0'/>"), "<origin> in <link>"},
      {link(ball, "<pose><xyz>1 0 0</xyz></pose>"), "<xyz> in <pose>"},
      {link(ball, "<pose frame='l'/>"), "by 'relative_to'"},
      {"<scale>2 2 2</scale>" + link(), "<scale> in <model>"},
      {"<include><uri>cell.sdf</uri></include>", "it includes itself"},
      {"<link name='l'/>", "no collision geometry"}};
  for (const auto& [content, words] : cases)
    EXPECT_THAT(
        error_from([&, inner = content] { parts_of("<model name='a'>" + inner + "</model>"); }),
        HasSubstr(words));
  EXPECT_THAT(error_from([&] { parts_of("<world name='w'><population/></world>"); }),
              HasSubstr("<population>"));
  parts_of("<model name='a'>" + link(ball, "<shine/>") + "</model>");
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("<shine> in <link> is left out")));
}

TEST_F(SdfFile, AMissingReaderSaysWhatToInstall) {
  folder_.write("part.step", "ISO-10303-21;");
  folder_.write("hand.xacro", "<robot/>");
  options_.python = "absent-python";
  setenv("CLEARWAY_READERS", (folder_ / "").c_str(), 1);
  EXPECT_THAT(error_from([&] { parts_of("<model name='a'>" + link() + "</model>"); }),
              HasSubstr("install libsdformat-dev"));
  EXPECT_THAT(refusal("{mesh: part.step}"), HasSubstr("install libocct-data-exchange-dev"));
  EXPECT_THAT(refusal("{urdf: hand.xacro}"), HasSubstr("pip install xacro"));
  unsetenv("CLEARWAY_READERS");
}

}  // namespace
}  // namespace clearway::testing
