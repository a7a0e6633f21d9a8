#include "io/robot/sdf_file.hpp"

#include <nlohmann/json.hpp>

#include "io/robot/sdf_cleaning.hpp"
#include "io/robot/sdf_frames.hpp"
#include "io/text/child_process.hpp"

namespace clearway::detail {
namespace {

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
    if (parts_.size() != clean_.collision_count())
      file_.fail("libsdformat placed " + std::to_string(parts_.size()) + " of its " +
                 std::to_string(clean_.collision_count()) + " collisions");
    if (parts_.empty()) file_.fail("it has no collision geometry");
    return std::move(parts_);
  }

 private:
  using Json = nlohmann::json;

  static Pose pose_of(const Json& element) {
    const auto n = element["pose"].get<std::array<double, 7>>();
    return {{n[0], n[1], n[2]}, {n[6], n[3], n[4], n[5]}};
  }

  void add_model(const Json& model, const std::string& scope, const Pose& parent) {
    const std::string own = scope + unmarked(model["name"]);
    const std::string inner_scope = own.empty() ? "" : own + "::";
    const Pose pose = clean_.state().model_pose(own, parent * pose_of(model));
    for (const Json& link : model["links"]) {
      if (link["collisions"].empty()) continue;
      std::string name = inner_scope + unmarked(link["name"]);
      const Pose link_pose = clean_.state().link_pose(name, pose * pose_of(link));
      for (std::size_t at = 0; (at = name.find("::")) != std::string::npos;)
        name.replace(at, 2, "/");
      for (const Json& collision : link["collisions"])
        add_part(name, clean_.geometry(collision["name"]), link_pose * pose_of(collision));
    }
    for (const Json& inner : model["models"]) add_model(inner, inner_scope, pose);
  }

  void add_part(const std::string& name, const SdfGeometry& geometry, const Pose& pose) {
    if (geometry.primitive) {
      parts_.push_back(
          context_.part(name, *geometry.primitive, pose * geometry.offset, geometry.location));
      return;
    }
    Scale scale = Scale::unless_one(geometry.scale);
    // Gazebo applies both a DAE file's unit and the scale, so there is nothing to settle.
    scale.is_in_problem = scale.is_given;
    parts_.push_back(
        context_.mesh_part(name, geometry.mesh, scale, UpAxis::unknown, pose, geometry.location));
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
