#include "io/load_context.hpp"

#include "geometry/part_builder.hpp"
#include "geometry/validation.hpp"
#include "io/input_limits.hpp"
#include "io/packages.hpp"
#include "support/messages.hpp"

namespace clearway::detail {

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
  const Mesh* mesh = std::get_if<Mesh>(&shape);
  const PointCloud* cloud = std::get_if<PointCloud>(&shape);
  elements_ += mesh != nullptr    ? std::max(mesh->triangles.size(), mesh->vertices.size() / 3)
               : cloud != nullptr ? cloud->points.size()
                                  : 0;
  if (elements_ > element_limit)
    location.fail("the problem has more than " + std::to_string(element_limit) +
                  " triangles and points");
  if (mesh != nullptr) warn_if_open(*mesh, location);
  return {name, std::move(shape), pose.position, pose.orientation.normalized()};
}

Part LoadContext::mesh_part(const std::string& name, const std::string& address, const Scale& scale,
                            const Pose& pose, const Location& named_at) {
  const std::filesystem::path file = resolve(address, named_at);
  Mesh mesh = named_at.blame([&] {
    if (!meshes_.contains(file)) meshes_.emplace(file, load_mesh(file));

    return meshes_.at(file);
  });
  apply_scale(mesh.vertices, scale, file, named_at);
  return named_at.blame([&] { return part(name, std::move(mesh), pose, {file}); });
}

PointCloud LoadContext::cloud(const std::string& address, double radius, const Scale& scale,
                              const Location& named_at) {
  const std::filesystem::path file = resolve(address, named_at);
  PointCloud cloud{named_at.blame([&] { return load_points(file, options_); }), radius};
  apply_scale(cloud.points, scale, file, named_at);
  return cloud;
}

void LoadContext::apply_scale(std::vector<Eigen::Vector3d>& points, const Scale& scale,
                              const std::filesystem::path& file, const Location& named_at) {
  if (!scale.factors.allFinite() || scale.factors.prod() == 0)
    named_at.fail("a scale must be finite and not zero");
  Eigen::AlignedBox3d box;
  for (Eigen::Vector3d& point : points) box.extend(point = point.cwiseProduct(scale.factors));
  // In millimetres, an obstacle lies far from where it should, and blocks nothing.
  const double size = box.sizes().norm();
  if (scale.is_given || size < 10 || size < 20 * bounds_size_) return;
  const std::string doubt = file.filename().string() + " is " + to_text(std::round(size)) +
                            " m across, " + to_text(std::round(size / bounds_size_)) +
                            " times the bounds; if it is in millimetres, give it the scale 0.001";
  if (size > 100 && size > 200 * bounds_size_ && scale.may_be_one)
    named_at.fail(doubt + ", and else the scale 1");
  warn(named_at, doubt);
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
