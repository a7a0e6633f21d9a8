#include <sstream>

#include "fixtures/loading.hpp"

namespace clearway::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class UrdfFile : public Loading {
 protected:
  /// With `from` replaced by `to`.
  void write_robot(const std::string& from = "", const std::string& to = "") {
    std::string text = R"(<robot name="r">
      <link name="base"><collision><geometry><box size="1 2 3"/></geometry></collision></link>
      <link name="arm"><visual><geometry><mesh filename="absent.dae"/></geometry></visual>
        <collision><origin xyz="1 0 0"/><geometry><cylinder radius="0.1" length="0.2"/></geometry></collision></link>
      <link name="tip"><collision><geometry><sphere radius="0.3"/></geometry></collision></link>
      <joint name="turn" type="revolute"><parent link="base"/><child link="arm"/><origin xyz="0 0 1"/>
        <axis xyz="0 0 2"/><limit lower="0" upper="2" effort="1" velocity="1"/></joint>
      <joint name="slide" type="prismatic"><parent link="arm"/><child link="tip"/><axis xyz="1 0 0"/>
        <limit lower="0" upper="9" effort="1" velocity="1"/><mimic joint="turn" multiplier="2" offset="0.5"/></joint>
      </robot>)";
    folder_.write("robot.urdf", text.replace(text.find(from), from.size(), to));
  }
};

TEST_F(UrdfFile, PlacesLinksByJointsAndMimics) {
  write_robot();
  const std::vector<Part> parts =
      load("{urdf: robot.urdf, name: r, position: [5, 0, 0], joints: {turn: 1.5707963268}}");
  ASSERT_EQ(parts.size(), 3U);
  EXPECT_EQ(parts[1].name, "r/arm");
  EXPECT_TRUE(near(parts[1].position, {5, 1, 1}));
  EXPECT_TRUE(near(parts[2].position, {5, M_PI + 0.5, 1}));
  EXPECT_EQ(std::get<Cylinder>(parts[1].shape).length, 0.2);
}

TEST_F(UrdfFile, ASubtreeIsInItsLinksFrameAndMimicsAJointAboveIt) {
  write_robot();
  const std::vector<Part> parts = load("{urdf: robot.urdf, link: arm, joints: {turn: 1}}");
  ASSERT_EQ(parts.size(), 2U);
  EXPECT_TRUE(near(parts[0].position, {1, 0, 0}));
  EXPECT_EQ(parts[1].name, "tip");
  EXPECT_TRUE(near(parts[1].position, {2.5, 0, 0}));
}

TEST_F(UrdfFile, AMeshIsRelativeToTheUrdfAndScaled) {
  folder_.write("fin.obj", open_triangle);
  write_robot(R"(<sphere radius="0.3"/>)", R"(<mesh filename="fin.obj" scale="3 1 1"/>)");
  EXPECT_EQ(std::get<Mesh>(load("{urdf: robot.urdf}")[2].shape).vertices[1].x(), 3);
}

TEST_F(UrdfFile, ABadRequestListsWhatThereIs) {
  write_robot();
  EXPECT_THAT(refusal("{urdf: robot.urdf, link: hand}"),
              HasSubstr("workcell.yaml:6: unknown link 'hand'; robot.urdf has arm, base, tip"));
  EXPECT_THAT(refusal("{urdf: robot.urdf, joints: {spin: 1}}"),
              HasSubstr("'spin'; those that take one are: turn"));
  EXPECT_THAT(refusal("{urdf: robot.urdf, joints: {turn: 3}}"), HasSubstr("runs from 0 to 2"));
  EXPECT_THAT(refusal("{urdf: robot.urdf, joints: {slide: 3}}"), HasSubstr("mimics 'turn'"));
}

TEST_F(UrdfFile, NoGeometryIsLostInSilence) {
  for (const auto& [from, to, cause] : std::vector<std::array<std::string, 3>>{
           {"<sphere", "<capsule", "robot.urdf:5: not a valid URDF"},
           {"1 2 3", "1 2", "robot.urdf:2: not a valid URDF"},
           {"0.3", "-0.3", "robot.urdf:5: the radius must be positive"},
           {"0.3", "${r}", "robot.urdf:5: this is an unexpanded xacro"},
           {"<sphere", R"(<box size="1 1 1"/><sphere)", "robot.urdf:5: a <collision> needs one"},
           {R"(mimic joint="turn")", R"(mimic joint="slide")",
            "robot.urdf:8: joints mimic each other"},
           {R"(parent link="base")", R"(parent link="tip")", "form a cycle"},
           {R"(child link="tip")", R"(child link="arm")", "has two parents"},
           {R"(xyz="1 0 0")", R"(pos="1 0 0")", "robot.urdf:4: the attribute 'pos' of <origin>"},
           {R"(xyz="1 0 0")", R"(rpy="0 0 0" quat_xyzw="0 0 0 1")", "both 'rpy' and 'quat_xyzw'"},
           {"<collision>", "<collision><pose>1 0 0 0 0 0</pose>", "<pose> in <collision> is not"},
           {"<axis", R"(<origin xyz="5 0 0"/><axis)", "<joint> has a second <origin>"},
           {"<box", R"(<box scale="2 2 2")", "'scale' of <box>"},
           {"<origin xyz=\"1", "<orgin xyz=\"1", "robot.urdf:4: <orgin> in <collision>"},
           {"<origin xyz=\"0", "<orign xyz=\"0", "robot.urdf:6: <orign> in <joint>"},
           {"<visual>", R"(<origin xyz="0 0 1"/><visual>)", "<origin> in <link>"},
           {"<visual>", "<part><collision/></part><visual>", "<part> in <link>"},
           {"<visual>", "<colision/><visual>", "<colision> in <link>"},
           {"<collision>", R"(<collision xyz="1 0 0">)", "'xyz' of <collision>"},
           {"<collision>", "<collision><shift/>", "<shift> in <collision>"},
           {R"(<origin xyz="1 0 0"/>)", "<origin>1 0 0</origin>", "the text '1 0 0' in <origin>"},
           {R"(xyz="1 0 0")", R"(xyz="1 0 0" xyz="2 0 0")", "has a second 'xyz'"},
           {R"(lower="0")", R"(lowr="1")", "'lowr' of <limit>"},
           {"<sphere", "<drake:sphere", "<drake:sphere> in <geometry>"},
           {"</robot>", "<group><link><collision/></link></group></robot>", "<group> in <robot>"},
           {"</robot>", "</robot><link/>", "<link> follows the end of <robot>"},
           {"<robot", R"(<!DOCTYPE robot [<!ENTITY e SYSTEM "e.xml">]><robot)", "entities"},
           {R"(name="r")", R"(name="r" version="2.0")", "from 1.0 to 1.2"},
           {"</robot>", "", "not valid XML"}}) {
    write_robot(from, to);
    EXPECT_THAT(refusal("{urdf: robot.urdf}"), HasSubstr(cause));
  }
  write_robot(R"(<collision><geometry><sphere radius="0.3"/></geometry></collision>)", "<visual/>");
  EXPECT_EQ(load("{urdf: robot.urdf}").size(), 2U);
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("link 'tip' has visual but no collision geometry")));
}

TEST_F(UrdfFile, AQuaternionTurnsAnOrigin) {
  // The last is a pitch of a quarter turn, at which roll and yaw share an axis.
  for (const Eigen::Quaterniond& turn :
       {Eigen::Quaterniond(0, 0, 0, 1), {0.1, 0.7, -0.5, 0.5}, {0.5, 0.5, 0.5, -0.5}}) {
    std::ostringstream attribute;
    attribute << " quat_xyzw=\"" << turn.coeffs().transpose() << "\"";
    for (const std::string origin : {R"(<origin xyz="1 0 0")", R"(<origin xyz="0 0 1")"}) {
      write_robot(origin, origin + attribute.str());
      EXPECT_LT(load("{urdf: robot.urdf}")[1].orientation.angularDistance(turn), 1e-7)
          << attribute.str();
    }
  }
}

TEST_F(UrdfFile, AJointWhoseRangeExcludesZeroRestsInItsMiddle) {
  write_robot(R"(lower="0" upper="2")", R"(lower="1" upper="2")");
  EXPECT_TRUE(
      near(load("{urdf: robot.urdf, link: arm, joints: {turn: 1}}")[1].position, {2.5, 0, 0}));
  EXPECT_THAT(warnings_, ElementsAre());
  EXPECT_TRUE(
      near(load("{urdf: robot.urdf}")[2].position, {3.5 * std::cos(1.5), 3.5 * std::sin(1.5), 1}));
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("robot.urdf:6: joint 'turn' runs from 1 to 2")));
}

TEST_F(UrdfFile, APackageMayBeAFolderBesideTheFile) {
  folder_.write("meshes/fin.obj", open_triangle);
  write_robot(R"(<sphere radius="0.3"/>)", R"(<mesh filename="package://meshes/fin.obj"/>)");
  EXPECT_EQ(std::get<Mesh>(load("{urdf: robot.urdf}")[2].shape).triangles.size(), 1U);
}

TEST_F(UrdfFile, WhatPlacesNothingNeverStopsALoad) {
  write_robot(R"(effort="1" velocity="1"/>)", R"(effort="strong"/><dynamics damping="?"/>)");
  EXPECT_EQ(load("{urdf: robot.urdf}").size(), 3U);
}

TEST_F(UrdfFile, WhatIsUnknownAndSeemsToPlaceNothingDrawsOneWarning) {
  write_robot("<visual>", R"(<origin xyz="0 0 0"/><shine/><shine/><drake:any/><visual>)");
  EXPECT_EQ(load("{urdf: robot.urdf}").size(), 3U);
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("robot.urdf:3: <shine> in <link> is left out")));
}

TEST_F(UrdfFile, LaterVersionsHaveCapsules) {
  for (const std::string version : {"1.1", "1.2"}) {
    folder_.write("robot.urdf", "<!-- licence --><?xml version='1.0'?><robot version='" + version +
                                    "'><?ignore this?><link name='l'><collision><geometry>"
                                    "<capsule radius='0.1' length='0.4'/></geometry></collision>"
                                    "</link></robot>");
    const Capsule capsule = std::get<Capsule>(load("{urdf: robot.urdf}").at(0).shape);
    EXPECT_EQ(std::pair(capsule.radius, capsule.length), std::pair(0.1, 0.4));
  }
}

TEST_F(UrdfFile, SoftLimitsNarrowTheRangeThatAJointRestsIn) {
  for (const auto& [limits, rest] : std::vector<std::pair<std::string, double>>{
           {R"(soft_lower_limit="0.2" soft_upper_limit="0.4")", 0.3},
           {R"(soft_lower_limit="1" soft_upper_limit="9")", 1.5},
           {R"(soft_lower_limit="-1" soft_upper_limit="1")", 0},
           {R"(k_velocity="5")", 0}}) {
    warnings_.clear();
    write_robot("<axis", "<safety_controller " + limits + "/><axis");
    EXPECT_TRUE(near(load("{urdf: robot.urdf}")[1].position, {std::cos(rest), std::sin(rest), 1}));
    EXPECT_EQ(warnings_.size(), rest != 0 ? 1U : 0U) << limits;
  }
  write_robot("<axis", R"(<safety_controller soft_lower_limit="0,2"/><axis)");
  EXPECT_THAT(error_from([&] { load("{urdf: robot.urdf}"); }),
              ::testing::HasSubstr("soft_lower_limit must be a number"));
}

}  // namespace
}  // namespace clearway::testing
