#include <sstream>

#include "clearway/configuration_space.hpp"
#include "fixtures/mesh_files.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class MeshFile : public MeshLoading {
 protected:
  /// The sum of all triangles' corners.
  static Vector3d corner_sum(const Mesh& mesh) {
    Vector3d sum = Vector3d::Zero();
    for (const auto& triangle : mesh.triangles) {
      for (const std::uint32_t corner : triangle) sum += mesh.vertices[corner];
    }
    return sum;
  }
  Vector3d corner_sum(const std::string& name, const std::string& content) {
    return corner_sum(load_mesh(folder_.write(name, content)));
  }

  // Each file holds the triangle (1, 0, 0), (0, 2, 0), (0, 0, 3).
  static constexpr std::array<float, 9> corners{1, 0, 0, 0, 2, 0, 0, 0, 3};
  const std::string corner_bytes_{reinterpret_cast<const char*>(corners.data()), sizeof corners};
  const std::string binary_stl_ = "solid" + std::string(75, ' ') + '\1' + std::string(15, '\0') +
                                  corner_bytes_ + std::string(2, '\0');
  const std::string ascii_stl_ =
      "solid a\nfacet normal 0 0 0\nouter loop\nvertex 1 0 0\nvertex 0 2 0\nvertex 0 0 "
      "3\nendloop\nendfacet\nendsolid a\n";
  const std::string table_ = "1 0 0\n0 2 0\n0 0 3\n3 0 1 2\n";
  const std::string ply_header_ =
      " 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
      "element face 1\nproperty list uchar int vertex_indices\nend_header\n";
  const std::string binary_ply_ = "ply\nformat binary_little_endian" + ply_header_ + corner_bytes_ +
                                  std::string("\3\0\0\0\0\1\0\0\0\2\0\0\0", 13);
};

TEST_F(MeshFile, ReadsEachFormat) {
  folder_.write("corners.bin", corner_bytes_);
  for (
      const auto& [name, content] : std::vector<std::pair<std::string, std::string>>{
          {"binary.STL", binary_stl_},
          {"ascii é.stl", "\xEF\xBB\xBF" + ascii_stl_},
          {"upper.stl",
           "SOLID\nFACET NORMAL 0 0 0\nOUTER LOOP\nVERTEX 1 0 0\nVERTEX 0 2 0\nVERTEX 0 0 "
           "3\nENDLOOP\nENDFACET\nENDSOLID"},
          {"a.obj",
           "# caf\xE9\nmtllib none.mtl\nv 1 0 0\nv 0 2 0\n  v 0 0 3\nvn 0 0 1\nf 1//1 2//1 -1//1"},
          {"a.off", "OFF\n3 1 0\n" + table_},
          {"ascii.ply", "ply\nformat ascii" + ply_header_ + table_},
          {"binary.ply", binary_ply_},
          {"a.gltf",
           "\xEF\xBB\xBF"
           R"({"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
              "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
              "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
              "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"uri": "corners.bin", "byteLength": 36}]})"}}) {
    EXPECT_EQ(corner_sum(name, content), Vector3d(1, 2, 3)) << name;
  }
  EXPECT_EQ(corner_sum("two.stl", ascii_stl_ + "\n" + ascii_stl_), Vector3d(2, 4, 6));
}

TEST_F(MeshFile, DaeAppliesUnitAndNodesAndIgnoresTheUpAxis) {
  const Vector3d sum = corner_sum("a.dae", R"(<?xml version="1.0"?><COLLADA version="1.4.1">
    <asset><unit meter="0.5"/><up_axis>Z_UP</up_axis></asset>
    <library_geometries><geometry id="g"><mesh><source id="s"><float_array id="f" count="9">1 0 0 0 2 0 0 0 3</float_array>
    <technique_common><accessor source="#f" count="3" stride="3"><param name="X" type="float"/><param name="Y" type="float"/>
    <param name="Z" type="float"/></accessor></technique_common></source>
    <vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
    <triangles count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles></mesh></geometry></library_geometries>
    <library_visual_scenes><visual_scene id="w"><node><translate>0 0 1</translate><node><scale>2 1 1</scale>
    <instance_geometry url="#g"/></node></node></visual_scene></library_visual_scenes>
    <scene><instance_visual_scene url="#w"/></scene></COLLADA>)");
  EXPECT_EQ(sum, Vector3d(1, 1, 3));
}

TEST_F(MeshFile, DamageIsRefusedRatherThanSkipped) {
  EXPECT_THAT(refused("a.stl", binary_stl_.substr(0, 120)), HasSubstr("a.stl: not an ASCII STL"));
  EXPECT_THAT(refused("a.stl", ascii_stl_ + ascii_stl_.substr(0, 53)), HasSubstr("cut off"));
  EXPECT_THAT(refused("a.obj", "v 1 0 0\nv 0 2,5 0\nv 0 0 3\nf 1 2 3"),
              HasSubstr("a.obj:2: '2,5' is not a finite number"));
  EXPECT_THAT(refused("a.obj", "v 1 0 0\nf 1 2 3"), HasSubstr("a.obj: cannot be read"));
  EXPECT_THAT(refused("a.off", "OFF\n3 2 0\n" + table_), HasSubstr("cut off"));
  EXPECT_THAT(refused("a.off", "OFF\n3 1 0\n1 0 0\n0 2 0\n0 0 3\n3 0 1 7\n"),
              HasSubstr("a.off:6: "));
  EXPECT_THAT(refused("a.off", "OFF\n3 1 0\n1 0 0\n0 2 0\n0 0 3\n3 0 1"), HasSubstr("a.off:6: "));
  EXPECT_THAT(refused("a.ply", "ply\nformat ascii" + ply_header_ + "1 0 0\n"),
              HasSubstr("cut off"));
  EXPECT_THAT(refused("a.ply", binary_ply_.substr(0, binary_ply_.size() - 5)),
              HasSubstr("cut off"));
  EXPECT_THAT(refused("a.iges", "ISO"), HasSubstr("must end in one of .stl"));
}

TEST_F(MeshFile, ScalesMirrorsAndWarnsOnceOfOpenShells) {
  folder_.write("fin.stl", ascii_stl_);
  const std::vector<Part> parts =
      load("{mesh: fin.stl, scale: 2}, {mesh: fin.stl, scale: [1, -1, 3]}");
  EXPECT_EQ(corner_sum(std::get<Mesh>(parts[0].shape)), Vector3d(2, 4, 6));
  EXPECT_EQ(corner_sum(std::get<Mesh>(parts[1].shape)), Vector3d(1, -2, 9));
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("fin.stl: 1 shell is open")));
  EXPECT_THAT(refusal("{mesh: fin.stl, scale: 0}"), HasSubstr("workcell.yaml:6: a scale"));
}

TEST_F(MeshFile, ObjTakesEachWayToWriteANumberOrAFace) {
  for (const char* text : {"v 1. 0 0\nv .0 +2 -.0\nv 0 0 .3e1\nf 1 2 3",
                           "f 1/7/7 2/7/7 3/7/7\nv 1 0 0 1\nv 0 2 0 .5 .5 .5\nv\t0 0 3",
                           "usemtl\nvt oops\nv 1 0 \\\n0\nv 0 2 0\nv 0 0 3\nf 1 2 \\\n 3 # 4"}) {
    EXPECT_EQ(corner_sum("a.obj", text), Vector3d(1, 2, 3)) << text;
  }
  EXPECT_EQ(measure("a.obj", "v 1 0 0\nv 0 2 0\nv 0 0 3\nl 1 2 3\np 1").triangles, 3U);
  EXPECT_THAT(refused("a.obj", std::string(open_triangle) + "surf 0 1 0 1 1 2 3"),
              HasSubstr("a.obj:5: free-form geometry ('surf')"));
}

/// Triangles that all wind as the face does, and have its area in sum, cover just that face.
TEST_F(MeshFile, AConcaveFaceKeepsItsNotches) {
  Random random(1);
  for (int round = 0; round < 60; ++round) {
    // Columns of random heights. Unturned, many corners lie exactly in line.
    const int columns = 2 + random.below(12);
    std::vector<Vector3d> outline{{0, 0, 0}, {1.0 * columns, 0, 0}};
    double area = 0;
    for (int x = columns; x > 0; --x) {
      const double height = 1 + random.below(4);
      outline.insert(outline.end(), {{1.0 * x, height, 0}, {x - 1.0, height, 0}});
      area += height;
    }
    std::rotate(outline.begin(), outline.begin() + random.below(2 * columns), outline.end());
    const Eigen::Quaterniond turn = round % 2 == 0 ? Eigen::Quaterniond::Identity() : random.turn();
    const std::string count = std::to_string(outline.size());
    std::ostringstream table;
    table.precision(17);
    for (const Vector3d& corner : outline) table << (turn * corner).transpose() << "\n";
    table << count;
    for (std::size_t i = 0; i < outline.size(); ++i) table << " " << i;
    const MeshMeasures face =
        round % 3 == 0 ? measure("a.off", "OFF\n" + count + " 1 0\n" + table.str())
                       : measure("a.ply", "ply\nformat ascii" + replaced(ply_header_, "3", count) +
                                              table.str());
    EXPECT_NEAR(face.area, area, 1e-9) << round;
    EXPECT_TRUE(near(face.vector_area, turn * Vector3d(0, 0, area))) << round;
  }
}

class InsideKeys : public Loading {
 protected:
  InsideKeys() {
    save_mesh(folder_ / "bin.obj", without_side(box_mesh({0.6, 0.8, 1}), {0, 0, 1}));
    save_mesh(folder_ / "cube.obj", cube_mesh(1));
    save_mesh(folder_ / "cup.obj", cup_mesh(0.5, 1, 0.1, 8));
    folder_.write("bin.urdf", R"(<robot name="r"><link name="l"><collision><geometry>
      <mesh filename="bin.obj"/></geometry></collision></link></robot>)");
    folder_.write(
        "bin.yaml",
        "world: {collision_objects: [{id: a, meshes: [{resource: bin.obj}], mesh_poses: [{}]}]}");
  }

  /// Also once the space has been saved and opened.
  bool leaves_middle_free(const std::string& parts) {
    const ConfigurationSpace space(load_text(problem_with(parts)).scene);
    space.save(folder_ / "a.cws");
    const ConfigurationSpace opened = ConfigurationSpace::load(folder_ / "a.cws");
    EXPECT_EQ(opened.is_free(Vector3d::Zero()), space.is_free(Vector3d::Zero()));
    EXPECT_EQ(ConfigurationSpace(opened.scene()).is_free(Vector3d::Zero()),
              space.is_free(Vector3d::Zero()));
    return space.is_free(Vector3d::Zero());
  }
};

TEST_F(InsideKeys, SolidAndHullSettleWhatIsInside) {
  for (const std::string part : {"{mesh: bin.obj", "{urdf: bin.urdf", "{moveit: bin.yaml"}) {
    EXPECT_FALSE(leaves_middle_free(part + ", solid: true}")) << part;
    EXPECT_FALSE(leaves_middle_free(part + ", hull: true}")) << part;
    EXPECT_TRUE(leaves_middle_free(part + ", solid: false}")) << part;
  }
  EXPECT_TRUE(leaves_middle_free("{mesh: cube.obj, solid: false}"));
  EXPECT_FALSE(leaves_middle_free("{mesh: cup.obj, hull: true}"));
  EXPECT_TRUE(
      leaves_middle_free("{mesh: cup.obj, hull: true, position: [0, 0, 2]}, {mesh: cup.obj}"));
  EXPECT_THAT(warnings_, ElementsAre());
  EXPECT_THAT(refusal("{box: [1, 1, 1], solid: true}"), HasSubstr("'solid' goes with 'mesh'"));
}

TEST_F(InsideKeys, TheWarningGivesTheLargestOpeningAndTheKey) {
  EXPECT_TRUE(leaves_middle_free("{mesh: bin.obj}"));
  EXPECT_THAT(warnings_, ElementsAre(::testing::AllOf(HasSubstr("bin.obj: 1 shell is open"),
                                                      HasSubstr("is 1 m across, at [0, 0, 0.5]"),
                                                      HasSubstr("'solid: true' closes it"))));
}

}  // namespace
}  // namespace clearway::testing
