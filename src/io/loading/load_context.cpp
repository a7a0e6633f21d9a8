#include "io/loading/load_context.hpp"

#include "io/loading/packages.hpp"
#include "io/text/input_limits.hpp"
#include "math/tolerances.hpp"
#include "parts/mesh_warnings.hpp"
#include "parts/part_builder.hpp"
#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

namespace {

void check_scale(const Scale& scale, const Location& named_at) {
  if (!scale.factors.allFinite() || scale.factors.prod() == 0)
    named_at.fail("a scale must be finite and not zero");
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
  Mesh* mesh = std::get_if<Mesh>(&shape);
  const PointCloud* cloud = std::get_if<PointCloud>(&shape);
  const DepthImage* image = std::get_if<DepthImage>(&shape);
  elements_ += mesh != nullptr    ? std::max(mesh->triangles.size(), mesh->vertices.size() / 3)
               : cloud != nullptr ? cloud->points.size()
               : image != nullptr ? image->depths.size()
                                  : 0;
  if (elements_ > element_limit)
    location.fail("the problem has more than " + std::to_string(element_limit) +
                  " triangles and points, with the pixels of its images");
  if (mesh != nullptr) {
    if (inside_.hull) *mesh = location.blame([&] { return convex_hull_of(*mesh); });
    if (inside_.solid) {
      mesh->is_filled = *inside_.solid;
      mesh->is_surface = !*inside_.solid;
    }
    if (!inside_.hull) warn_if_open(*mesh, location);
  }
  return {name, std::move(shape), pose.position, pose.orientation.normalized()};
}

Part LoadContext::mesh_part(const std::string& name, const std::string& address, const Scale& scale,
                            UpAxis up, const Pose& pose, const Location& named_at) {
  const std::filesystem::path file = resolve(address, named_at);
  check_scale(scale, named_at);
  const double stretch = scale.factors.cwiseAbs().maxCoeff();
  const double margin = step_margin_share * tolerance_ / stretch;
  const std::pair key{file, is_step_file(file) ? margin : 0};
  if (!meshes_.contains(key)) {
    meshes_.emplace(key, named_at.blame([&] { return read_mesh_file(file, margin); }));
    for (const std::string& text : meshes_.at(key).warnings)
      detail::warn(options_.on_warning, text);
  }
  warn_if_readers_differ(meshes_.at(key), file, scale, up, named_at);
  Mesh mesh = meshes_.at(key).mesh;
  mesh.margin *= stretch;
  if (up == UpAxis::y) {
    for (Eigen::Vector3d& v : mesh.vertices) v = Eigen::Vector3d(v.x(), -v.z(), v.y());
  }
  apply_scale(mesh.vertices, scale, file, named_at);
  return named_at.blame([&] { return part(name, std::move(mesh), pose, {file}); });
}

void LoadContext::warn_if_readers_differ(const MeshFile& content, const std::filesystem::path& file,
                                         const Scale& scale, UpAxis up, const Location& named_at) {
  const std::string name = file.filename().string();
  if (content.is_gltf && up == UpAxis::unknown) {
    warn(named_at,
         name + " is taken as it is, as MoveIt does, but glTF has y up and RViz turns that to z; " +
             (scale.is_in_problem ? "give it 'up: y' to turn it, or 'up: z' to keep it"
                                  : "convert it to STL, or list it as a 'mesh' part with 'up: y' "
                                    "or 'up: z'"));
  }
  if (content.unit != 1 && scale.is_given && !scale.is_in_problem) {
    warn(named_at, name + " has the unit " + to_text(content.unit) +
                       " m and also gets a scale. Both apply, as in RViz, but MoveIt applies only "
                       "the scale; if one is meant, remove the scale or set the file's unit to 1");
  }
}

PointCloud LoadContext::cloud(const std::string& address, double radius,
                              const std::optional<Eigen::Vector3d>& viewpoint, const Scale& scale,
                              const Location& named_at) {
  const std::filesystem::path file = resolve(address, named_at);
  PointCloud cloud{named_at.blame([&] { return load_points(file, options_); }), radius};
  apply_scale(cloud.points, scale, file, named_at);
  if (viewpoint) cloud.viewpoint = viewpoint->cwiseProduct(scale.factors);
  return cloud;
}

void LoadContext::apply_scale(std::vector<Eigen::Vector3d>& points, const Scale& scale,
                              const std::filesystem::path& file, const Location& named_at) {
  check_scale(scale, named_at);
  Eigen::AlignedBox3d box;
  for (Eigen::Vector3d& point : points) box.extend(point = point.cwiseProduct(scale.factors));
  // In millimetres, an obstacle lies far from where it should, and blocks nothing.
  const double size = box.sizes().norm();
  if (scale.is_given || size < 10 || size < 20 * bounds_size_) return;
  const std::string doubt = file.filename().string() + " is " + to_text(std::round(size)) +
                            " m across, " + to_text(std::round(size / bounds_size_)) +
                            " times the bounds; if it is in millimetres, give it the scale 0.001";
  if (size > 100 && size > 200 * bounds_size_ && scale.is_in_problem)
    named_at.fail(doubt + ", and else the scale 1");
  warn(named_at, doubt);
}

void LoadContext::warn(const Location& location, const std::string& message) {
  const std::string text = location.describe(message);
  if (warnings_.insert(text).second) detail::warn(options_.on_warning, text);
}

void LoadContext::warn_if_open(Mesh& mesh, const Location& location) {
  const std::pair subject{location.describe(""), mesh.is_filled};
  if (mesh.is_surface) return;
  if (!open_meshes_.contains(subject)) {
    const std::string text =
        warning_of(shells_of(mesh, share::weld * tolerance_).leaks, mesh.is_filled);
    if (text.empty()) return;
    open_meshes_.insert(subject);
    warn(location, text);
  }
  mesh.may_be_open = true;
}

}  // namespace clearway::detail
