// The program clearway-sdf. It takes a file's path, and gives its models, links and collisions as
// JSON, in CBOR. Each pose is in the frame of what holds it, as x, y, z and a quaternion's x, y, z
// and w.
#include <nlohmann/json.hpp>
#include <sdf/sdf.hh>

#include "io/readers/reader_main.hpp"

namespace clearway::detail {
namespace {

using nlohmann::json;

void check(const sdf::Errors& errors) {
  for (const sdf::Error& error : errors) {
    if (error.Code() != sdf::ErrorCode::MODEL_WITHOUT_LINK)
      throw std::runtime_error(error.Message());
  }
}

template <class Element>
json placed(const Element& element) {
  std::remove_cvref_t<decltype(element.RawPose())> pose;
  check(element.SemanticPose().Resolve(pose));
  const auto& q = pose.Rot();
  return {{"name", element.Name()},
          {"pose", {pose.X(), pose.Y(), pose.Z(), q.X(), q.Y(), q.Z(), q.W()}}};
}

json model_json(const sdf::Model& model) {
  json result = placed(model);
  result["links"] = result["models"] = json::array();
  for (std::uint64_t i = 0; i < model.LinkCount(); ++i) {
    const sdf::Link& link = *model.LinkByIndex(i);
    json& collisions = result["links"].emplace_back(placed(link))["collisions"] = json::array();
    for (std::uint64_t k = 0; k < link.CollisionCount(); ++k)
      collisions.push_back(placed(*link.CollisionByIndex(k)));
  }
  for (std::uint64_t i = 0; i < model.ModelCount(); ++i)
    result["models"].push_back(model_json(*model.ModelByIndex(i)));
  return result;
}

void send_models(const std::string& file, const SendMessage& send) try {
  sdf::Root root;
  check(root.Load(file));
  json models = json::array();
  if (root.Model() != nullptr) models.push_back(model_json(*root.Model()));
  for (std::uint64_t i = 0; root.WorldCount() > 0 && i < root.WorldByIndex(0)->ModelCount(); ++i)
    models.push_back(model_json(*root.WorldByIndex(0)->ModelByIndex(i)));
  const std::vector<std::uint8_t> bytes = json::to_cbor(models);
  send({'J', {bytes.begin(), bytes.end()}});
} catch (const sdf::Exception& error) {
  throw std::runtime_error(error.GetErrorStr());
}

}  // namespace
}  // namespace clearway::detail

int main() {
  // libsdformat would keep a log in the home folder.
  unsetenv("HOME");
  return clearway::detail::run_reader(clearway::detail::send_models);
}
