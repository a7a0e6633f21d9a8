#include "bindings.hpp"
#include "io/mesh/mesh_file.hpp"

namespace clearway::python {

/// A xacro argument: True and False as xacro spells them, and anything else as its `str`.
struct XacroValue {
  std::string text;
};
template <>
struct Convert<XacroValue> {
  static constexpr auto in = const_name("object");

  static XacroValue from(nb::handle source, const Where& /*where*/) {
    return {source.is(Py_True) ? "true" : source.is(Py_False) ? "false" : nb::str(source).c_str()};
  }
};

/// One factor, or one for each axis.
struct MeshScale {
  Eigen::Vector3d factors;
};
template <>
struct Convert<MeshScale> : AsArray {
  static MeshScale from(nb::handle source, const Where& where) {
    const Numbers numbers(source, where);
    if (numbers.rank() == 0) return {Eigen::Vector3d::Constant(*numbers.doubles())};
    return {from_python<Eigen::Vector3d>(source, where)};
  }
};

/// A list of joints, or the name of an SRDF's group.
struct PlannedJoints {
  std::vector<std::string> joints{};
  std::string group{};
};
template <>
struct Convert<PlannedJoints> {
  static constexpr auto in = const_name("collections.abc.Iterable[str] | str");

  static PlannedJoints from(nb::handle source, const Where& where) {
    if (nb::isinstance<nb::str>(source)) return {.group = from_python<std::string>(source, where)};
    return {from_python<std::vector<std::string>>(source, where)};
  }
};

namespace {

template <class T>
using Named = std::optional<std::map<std::string, T>>;
using Solid = std::optional<bool>;

/// The package depends on xacro, so its own Python has that.
Path own_python;

LoadOptions load_options(const Named<Path>& packages) {
  return {packages.value_or(std::map<std::string, Path>()), keep_warning, own_python};
}

std::map<std::string, std::string> xacro_arguments(const Named<XacroValue>& args) {
  std::map<std::string, std::string> texts;
  for (const auto& [key, value] : args.value_or(std::map<std::string, XacroValue>()))
    texts[key] = value.text;
  return texts;
}

}  // namespace

void bind_loading(nb::module_& module) {
  nb::try_cast(nb::module_::import_("sys").attr("executable"), own_python);
  const auto origin = "position"_a = nb::make_tuple(0, 0, 0);
  const auto upright = "orientation"_a = nb::make_tuple(0, 0, 0, 1);
  const auto packages = "packages"_a = nb::none();
  def_long(
      module, "load_problem",
      "Reads a problem file. `packages` says where `package://NAME/` and `model://NAME/` lead.",
      [](const Path& file, const Named<Path>& folders) {
        return load_problem(file, load_options(folders));
      },
      "file"_a, packages);
  def_long(
      module, "load_mesh", "Reads STL, OBJ, PLY, OFF, DAE, glTF or STEP.",
      [](const Path& file) {
        detail::MeshFile content = detail::read_mesh_file(file);
        for (const std::string& warning : content.warnings) keep_warning(warning);
        return std::move(content.mesh);
      },
      "file"_a);
  def_long(
      module, "load_mesh_part", "The part that a problem file's `mesh` gives for the same keys.",
      [](const Path& file, const std::string& name, const MeshScale& scale, UpAxis up, Solid solid,
         bool hull, const Eigen::Vector3d& position, const Eigen::Quaterniond& orientation) {
        return load_mesh_part(file, {name, scale.factors, up, solid, hull, position, orientation},
                              load_options({}));
      },
      "file"_a, "name"_a = "", "scale"_a = 1.0, "up"_a = "unknown", "solid"_a = nb::none(),
      "hull"_a = false, origin, upright);
  def_long(
      module, "load_urdf",
      "The parts that a problem file's `urdf` gives for the same keys. The code in a .xacro file "
      "is run.",
      [](const Path& file, const std::string& name, const std::string& link,
         const Named<double>& joints, const Named<XacroValue>& args, Solid solid, bool hull,
         const Eigen::Vector3d& position, const Eigen::Quaterniond& orientation,
         const Named<Path>& folders) {
        UrdfChoice choice{name,     link,        joints.value_or(std::map<std::string, double>()),
                          position, orientation, solid,
                          hull};
        choice.args = xacro_arguments(args);
        return load_urdf(file, choice, load_options(folders));
      },
      "file"_a, "name"_a = "", "link"_a = "", "joints"_a = nb::none(), "args"_a = nb::none(),
      "solid"_a = nb::none(), "hull"_a = false, origin, upright, packages);
  def_long(
      module, "load_robot",
      "The description that a problem file's `robot` gives for the same keys. The code in a .xacro "
      "file is run.",
      [](const Path& urdf, const std::optional<Path>& srdf, const std::optional<Path>& limits,
         const std::string& tool, const PlannedJoints& planned, const Named<double>& joints,
         const Named<XacroValue>& args, Solid solid, bool hull, const Eigen::Vector3d& position,
         const Eigen::Quaterniond& orientation, double tolerance, const Named<Path>& folders) {
        return load_robot(urdf,
                          {srdf.value_or(Path()), limits.value_or(Path()), tool, planned.joints,
                           planned.group, joints.value_or(std::map<std::string, double>()),
                           position, orientation, solid, hull, xacro_arguments(args), tolerance},
                          load_options(folders));
      },
      "urdf"_a, "srdf"_a = nb::none(), "limits"_a = nb::none(), "tool"_a = "",
      "planned"_a = nb::tuple(), "joints"_a = nb::none(), "args"_a = nb::none(),
      "solid"_a = nb::none(), "hull"_a = false, origin, upright,
      "tolerance"_a = RobotChoice().tolerance, packages);
  def_long(
      module, "load_sdf", "The parts that a problem file's `sdf` gives for the same keys.",
      [](const Path& file, const std::string& name, Solid solid, bool hull,
         const Eigen::Vector3d& position, const Eigen::Quaterniond& orientation,
         const Named<Path>& folders) {
        return load_sdf(file, {name, position, orientation, solid, hull}, load_options(folders));
      },
      "file"_a, "name"_a = "", "solid"_a = nb::none(), "hull"_a = false, origin, upright, packages);
  def_long(
      module, "load_points",
      "Reads a PLY, PCD or XYZ cloud. Points that are not finite are dropped, with a warning.",
      [](const Path& file) { return load_points(file, load_options({})); }, "file"_a);
  module.def(
      "load_depths",
      [](const Path& file) {
        const DepthImage image = load_depth_image(file);
        const std::vector<std::uint16_t> values(image.depths.begin(), image.depths.end());
        return Out<WholeDepths>(array_of(values.data(), {image.height, image.width}),
                                std::in_place);
      },
      "file"_a, "Reads a grey PNG of 16 bits, for the depths of a `DepthImage`.");
  def_long(module, "save_mesh", "Writes STL, OBJ, PLY or glTF.", save_mesh, "file"_a, "mesh"_a);
  def_long(module, "convex_hull_of", "The convex hull of a mesh's triangles, as a closed mesh.",
           convex_hull_of, "mesh"_a);
}

}  // namespace clearway::python
