// The files are written out here, so that no part of Open CASCADE has a say in what is right.
#include <regex>

#include "fixtures/loading.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

using ::testing::HasSubstr;

class StepFile : public Loading {
 protected:
  /// A ring of radii 3 and 1 about z. An assembly holds it twice: at x = 10, and at y = 20 with its
  /// axis along x. `unit` defines #1, and `from` is replaced by `to`.
  void write_rings(const std::string& unit, const std::string& from = "",
                   const std::string& to = "") {
    std::string text = R"(ISO-10303-21;
HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;
DATA;)" + unit + R"(
#2=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#3=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());
#4=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2,#3))REPRESENTATION_CONTEXT('',''));
#5=APPLICATION_CONTEXT('');#6=PRODUCT_CONTEXT('',#5,'mechanical');#7=PRODUCT_DEFINITION_CONTEXT('',#5,'design');
#10=CARTESIAN_POINT('',(0.,0.,0.));#11=DIRECTION('',(0.,0.,1.));#12=DIRECTION('',(1.,0.,0.));
#13=AXIS2_PLACEMENT_3D('',#10,#11,#12);
#14=CARTESIAN_POINT('',(10.,0.,0.));#15=AXIS2_PLACEMENT_3D('',#14,#11,#12);
#16=CARTESIAN_POINT('',(0.,20.,0.));#17=AXIS2_PLACEMENT_3D('',#16,#12,#11);
#20=TOROIDAL_SURFACE('',#13,3.,1.);#21=CARTESIAN_POINT('',(4.,0.,0.));#22=VERTEX_POINT('',#21);
#23=VERTEX_LOOP('',#22);#24=FACE_BOUND('',#23,.T.);#25=ADVANCED_FACE('',(#24),#20,.T.);
#26=CLOSED_SHELL('',(#25));#27=MANIFOLD_SOLID_BREP('',#26);
#28=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#13,#27),#4);
#30=PRODUCT('ring','ring','',(#6));#31=PRODUCT_DEFINITION_FORMATION('','',#30);#32=PRODUCT_DEFINITION('','',#31,#7);
#33=PRODUCT_DEFINITION_SHAPE('','',#32);#34=SHAPE_DEFINITION_REPRESENTATION(#33,#28);
#40=PRODUCT('pair','pair','',(#6));#41=PRODUCT_DEFINITION_FORMATION('','',#40);#42=PRODUCT_DEFINITION('','',#41,#7);
#43=PRODUCT_DEFINITION_SHAPE('','',#42);#44=SHAPE_REPRESENTATION('',(#13,#15,#17),#4);
#45=SHAPE_DEFINITION_REPRESENTATION(#43,#44);
#50=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',#42,#32,$);#51=PRODUCT_DEFINITION_SHAPE('','',#50);
#52=ITEM_DEFINED_TRANSFORMATION('','',#13,#15);
#53=(REPRESENTATION_RELATIONSHIP('','',#28,#44)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#52)SHAPE_REPRESENTATION_RELATIONSHIP());
#54=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#53,#51);
#60=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','','',#42,#32,$);#61=PRODUCT_DEFINITION_SHAPE('','',#60);
#62=ITEM_DEFINED_TRANSFORMATION('','',#13,#17);
#63=(REPRESENTATION_RELATIONSHIP('','',#28,#44)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#62)SHAPE_REPRESENTATION_RELATIONSHIP());
#64=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#63,#61);
ENDSEC;END-ISO-10303-21;
)";
    folder_.write("rings.step", text.replace(text.find(from), from.size(), to));
  }

  /// At gaps just either side of the thresholds, all over both rings, and inside them.
  void expect_true_rings(const std::string& keys, double unit) {
    Scene scene = load_text(problem_with("{mesh: rings.step" + keys + "}")).scene;
    scene.gripper[0].shape = Sphere{0.1 * unit};
    const ConfigurationSpace space(scene, {.effort = Effort::quick});
    Random random(1);
    for (int i = 0; i < 3000; ++i) {
      const double round = random.between(0, 7);
      const double tube = random.between(0, 7);
      const auto at = [&](double from_core) {
        const double out = 3 * unit + from_core * std::cos(tube);
        const Eigen::Vector3d p(out * std::cos(round), out * std::sin(round),
                                from_core * std::sin(tube));
        return i % 2 == 0 ? Eigen::Vector3d(p.x() + 10 * unit, p.y(), p.z())
                          : Eigen::Vector3d(p.z(), p.y() + 20 * unit, p.x());
      };
      ASSERT_FALSE(space.is_free(at(1.1 * unit - 1e-9))) << i;
      ASSERT_FALSE(space.is_free(at(0.5 * unit))) << i;
      ASSERT_TRUE(space.is_free(at(1.1 * unit + 1.001 * scene.tolerance))) << i;
    }
  }

  std::string millimetre_ = "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));";
};

TEST_F(StepFile, TheGuaranteeHoldsAgainstTheTrueSurfacesOfAnAssembly) {
  write_rings(millimetre_);
  expect_true_rings("", 0.001);
  expect_true_rings(", scale: 5", 0.005);
  EXPECT_THAT(warnings_, ::testing::ElementsAre());
}

TEST_F(StepFile, TakesItsUnitFromTheFile) {
  write_rings(
      "#8=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));#9=LENGTH_MEASURE_WITH_UNIT(LENGTH_"
      "MEASURE(25.4),#8);"
      "#70=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);#1=(CONVERSION_BASED_UNIT('INCH',#9)LENGTH_"
      "UNIT()NAMED_UNIT(#70));");
  expect_true_rings(", scale: 0.2", 0.00508);
}

TEST_F(StepFile, RefusesWhatItWouldLeaveOutOrMisplace) {
  for (const auto& [from, to, words] : std::vector<std::array<const char*, 3>>{
           {"END-ISO-10303-21;", "", "cut off"},
           {"TOROIDAL_SURFACE", "TOROIDAL_SURFAZE", "#2"},
           {"#14=CARTESIAN_POINT('',(10.,0.,0.));", "", "not valid STEP"},
           {"#62=ITEM_DEFINED_TRANSFORMATION('','',#13,#17);", "", "not valid STEP"},
           {"(10.,0.,0.)", "(10.,x,0.)", "not valid STEP"},
           {"(#13,#27)", "(#13)", "face #25"},
           {"LENGTH_UNIT()", "", "no unit"},
           {"GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2,#3))", "", "no unit"},
           {"(#13,#27),#4);", "(#13,#27,#80),#4);#80=NEW_SOLID('');", "item 3 of #28"},
           {"(#13,#27),#4);", "(#13,#27,#80),#4);#80=BLOCK('',#13,1.,1.,1.);", "#80"},
           {"(#13,#27),#4);", "(#13,#27),#80);#80=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);",
            "#28 states no unit"},
           {"(#13,#15,#17),#4);", "(#13,#15,#17,#80),#4);#80=NEW_SOLID('');", "item 4 of #44"},
           {"#64=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#63,#61);", "", "each copy of part 'ring'"},
           {"('','',#13,#17)", "('','',#10,#16)", "#63 mirrors, scales or places"},
           {"#62=ITEM_DEFINED_TRANSFORMATION('','',#13,#17)",
            "#62=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#16,2.,$)", "#63 mirrors"},
           {"#62=ITEM_DEFINED_TRANSFORMATION('','',#13,#17)",
            "#80=DIRECTION('',(0.,-1.,0.));"
            "#62=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',#12,#80,#16,$,#11)",
            "#63 mirrors"},
           {"#5=", "#80=TESSELLATED_SOLID('',(),$);#5=", "TESSELLATED_SOLID is not supported"}}) {
    write_rings(millimetre_, from, to);
    EXPECT_THAT(refusal("{mesh: rings.step}"),
                ::testing::AllOf(HasSubstr("rings.step: "), HasSubstr(words)))
        << from;
  }
}

TEST_F(StepFile, NotesAndDocumentsStopNothing) {
  write_rings(millimetre_, "(#13,#27),#4);",
              "(#13,#80,#27),#4);#80=LEADER_DIRECTED_CALLOUT('',());#81=CIRCLE('',#99,1.);"
              "#82=DOCUMENT_TYPE('');#83=DOCUMENT_FILE('ring.pdf','','',#82,'',$);"
              "#84=APPLIED_DOCUMENT_REFERENCE(#83,'',(#32));");
  expect_true_rings("", 0.001);
}

TEST_F(StepFile, AFaceWhoseEdgesLieOffItIsCoveredAndStaysClosed) {
  const std::string text =
      read_file(CLEARWAY_SOURCE_DIR "/tests/data/faults/step_loose_edges/cell.step");
  // The tube's edges have a radius of 20 mm, and its outer face this one.
  for (const std::string radius : {"19.94", "20.06"}) {
    folder_.write("tube.step",
                  std::regex_replace(text, std::regex("(SURFACE\\('',#\\d+),(19|20)[.0-9]*"),
                                     "$1," + radius));
    Scene scene = load_text(problem_with("{mesh: tube.step}")).scene;
    scene.gripper[0].shape = Sphere{1e-3};
    const ConfigurationSpace space(scene, {.effort = Effort::quick});
    for (int i = 0; i < 500; ++i) {
      const auto at = [&](double gap) {
        const double out = std::stod(radius) * 1e-3 + 1e-3 + gap;
        return Eigen::Vector3d(out * std::cos(i), out * std::sin(i), 0.001 + 1.6e-5 * i);
      };
      ASSERT_FALSE(space.is_free(at(-1e-9)) || space.is_free(at(-0.005))) << radius << " " << i;
      ASSERT_TRUE(space.is_free(at(2.01e-4))) << radius << " " << i;
    }
  }
  EXPECT_THAT(warnings_, ::testing::ElementsAre());
}

}  // namespace
}  // namespace clearway::testing
