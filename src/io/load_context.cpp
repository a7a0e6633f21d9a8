#include "io/load_context.hpp"

#include "geometry/part_builder.hpp"
#include "geometry/validation.hpp"
#include "io/packages.hpp"
#include "support/messages.hpp"

namespace clearway::detail {
namespace {

void validate_scale(const Eigen::Vector3d& scale, const Location& location) {
  if (!scale.allFinite() || scale.prod() == 0) location.fail("a scale must be finite and not zero");
}

}  // namespace

Part as_member(Part part, const std::string& assembly, const Pose& pose) {
  const Pose placed = pose * Pose{part.position, part.orientation};
  return {assembly.empty() ? part.name : assembly + "/" + part.name, std::move(part.shape),
          placed.position, placed.orientation};
}

std::filesystem::path LoadContext::resolve(const std::string& address,
                                           const Location& named_at) const {
  return named_at.blame([&] { return resolve_address(address, named_at.file, options_.packages); });
}

Part LoadContext::part(const std::string& name, Shape shape, const Pose& pose,
                       const Location& location) {
  location.blame([&] {
    validate(shape);
    validate_position(pose.position);
    validate(pose.orientation);
  });
  if (const Mesh* mesh = std::get_if<Mesh>(&shape)) warn_if_open(*mesh, location);
  return {name, std::move(shape), pose.position, pose.orientation.normalized()};
}

Part LoadContext::mesh_part(const std::string& name, const std::string& address,
                            const Eigen::Vector3d& scale, const Pose& pose,
                            const Location& named_at) {
  validate_scale(scale, named_at);
  const std::filesystem::path file = resolve(address, named_at);
  return named_at.blame([&] {
    if (!meshes_.contains(file)) meshes_.emplace(file, load_mesh(file));
    Mesh mesh = meshes_.at(file);
    for (Eigen::Vector3d& vertex : mesh.vertices) vertex = vertex.cwiseProduct(scale);
    return part(name, std::move(mesh), pose, {file});
  });
}

PointCloud LoadContext::cloud(const std::string& address, double radius,
                              const Eigen::Vector3d& scale, const Location& named_at) {
  validate_scale(scale, named_at);
  const std::filesystem::path file = resolve(address, named_at);
  PointCloud cloud{named_at.blame([&] { return load_points(file, options_); }), radius};
  for (Eigen::Vector3d& point : cloud.points) point = point.cwiseProduct(scale);
  return cloud;
}

void LoadContext::warn(const Location& location, const std::string& message) {
  const std::string text = location.describe(message);
  if (warnings_.insert(text).second) detail::warn(options_.on_warning, text);
}

void LoadContext::warn_if_open(const Mesh& mesh, const Location& location) {
  if (mesh.is_surface) return;
  const Index open = count_open_shells(mesh, tolerance_);
  if (open == 0) return;
  warn(location,
       open == 1 ? "1 shell is open, and counts as a surface with no inside"
                 : std::to_string(open) + " shells are open, and count as surfaces with no inside");
}

}  // namespace clearway::detail
