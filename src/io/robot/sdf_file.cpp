#include "io/robot/sdf_file.hpp"

#include <nlohmann/json.hpp>

#include "clearway/solids.hpp"
#include "io/robot/sdf_cleaning.hpp"
#include "io/text/child_process.hpp"

namespace clearway::detail {
namespace {

/// In metres. Gazebo's planes have no end, whatever their size says, and block all below them.
constexpr double least_plane_size = 200;
constexpr double plane_depth = 10;

class SdfReader {
 public:
  SdfReader(const std::filesystem::path& file, LoadContext& context)
      : file_{file}, context_(context), clean_(file, context) {}

  std::vector<Part> read() {
    const ReaderMessage answer = file_.blame([&] {
      const ChildProcess child({reader_program("clearway-sdf", "libsdformat-dev")});
      child.send({'R', clean_.top().string()});
      return child.receive("libsdformat");
    });
    if (answer.kind != 'J')
      file_.fail("not valid SDFormat: " + clean_.as_of_originals(answer.bytes));
    for (const Json& model : Json::from_cbor(answer.bytes)) add_model(model, "", {});
    if (parts_.empty()) file_.fail("it has no collision geometry");
    return std::move(parts_);
  }

 private:
  using Json = nlohmann::json;

  static Eigen::Vector3d vector_of(const Json& n) {
    return {n[0].get<double>(), n[1].get<double>(), n[2].get<double>()};
  }

  static Pose pose_of(const Json& element) {
    const auto n = element["pose"].get<std::array<double, 7>>();
    return {{n[0], n[1], n[2]}, {n[6], n[3], n[4], n[5]}};
  }

  Pose as_saved(const std::string& name, const Pose& pose) const {
    const auto state = clean_.states().find(name);
    return state != clean_.states().end() ? state->second : pose;
  }

  void add_model(const Json& model, const std::string& scope, const Pose& parent) {
    const std::string own = scope + model["name"].get<std::string>();
    const Pose pose = as_saved(own, parent * pose_of(model));
    for (const Json& link : model["links"]) {
      std::string name = own + "::" + link["name"].get<std::string>();
      const Pose link_pose = as_saved(name, pose * pose_of(link));
      for (std::size_t at = 0; (at = name.find("::")) != std::string::npos;)
        name.replace(at, 2, "/");
      for (const Json& collision : link["collisions"])
        add_shape(name, collision, link_pose * pose_of(collision));
    }
    for (const Json& inner : model["models"]) add_model(inner, own + "::", pose);
  }

  /// A ball's mesh holds the ball, and so does any stretch of both.
  Mesh ellipsoid(const Eigen::Vector3d& radii) const {
    if (!(radii.minCoeff() > 0)) throw Error("an ellipsoid's radii must be positive");
    const double margin = step_margin_share * context_.tolerance();
    Mesh mesh = to_mesh(Sphere{radii.maxCoeff()}, margin);
    for (Eigen::Vector3d& vertex : mesh.vertices)
      vertex = vertex.cwiseProduct(radii) / radii.maxCoeff();
    mesh.margin = margin;
    return mesh;
  }

  void add_shape(const std::string& name, const Json& shape, const Pose& pose) {
    const CleanSdf::Collision& source = clean_.collision(shape["name"]);
    const Location& location = source.location;
    const auto add = [&](Shape own, const Pose& offset = {}) {
      parts_.push_back(context_.part(name, std::move(own), pose * offset, location));
    };
    if (shape.contains("box")) add(Box{vector_of(shape["box"])});
    if (shape.contains("sphere")) add(Sphere{shape["sphere"]});
    if (shape.contains("cylinder")) add(Cylinder{shape["cylinder"][0], shape["cylinder"][1]});
    if (shape.contains("capsule")) add(Capsule{shape["capsule"][0], shape["capsule"][1]});
    if (shape.contains("ellipsoid"))
      add(location.blame([&] { return ellipsoid(vector_of(shape["ellipsoid"])); }));
    if (shape.contains("plane")) {
      const Eigen::Vector3d up = vector_of(shape["plane"]).normalized();
      if (!(up.norm() > 0.5)) location.fail("the plane's normal has no length");
      const double size = std::max(shape["size"].get<double>(), least_plane_size);
      add(Box{{size, size, plane_depth}},
          {up * -plane_depth / 2,
           Eigen::Quaterniond::FromTwoVectors(Eigen::Vector3d::UnitZ(), up)});
    }
    if (shape.contains("mesh")) {
      Scale scale = Scale::unless_one(vector_of(shape["mesh"]));
      // Gazebo applies both a DAE file's unit and the scale, so there is nothing to settle.
      scale.is_in_problem = scale.is_given;
      parts_.push_back(
          context_.mesh_part(name, source.mesh.string(), scale, UpAxis::unknown, pose, location));
    }
  }

  Location file_;
  LoadContext& context_;
  CleanSdf clean_;
  std::vector<Part> parts_;
};

}  // namespace

std::vector<Part> read_sdf(const std::filesystem::path& file, LoadContext& context) {
  return SdfReader(file, context).read();
}

}  // namespace clearway::detail
