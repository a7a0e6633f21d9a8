#include "viewer/page_frame.hpp"

#include <algorithm>

#include "clearway/solids.hpp"
#include "viewer/assets.hpp"

namespace clearway::viewer {
namespace {

/// With no "<" in it, so that no name can end its element.
std::string script_text(const json& data) {
  std::string text;
  for (const char c : data.dump(-1, ' ', false, json::error_handler_t::replace))
    c == '<' ? text += "\\u003c" : text += c;
  return text;
}

/// The page shows an image as the points of at most 320 pixels a side.
PointCloud cloud_of(const DepthImage& image) {
  constexpr std::size_t most_per_side = 320;
  const std::size_t step = (std::max(image.width, image.height) - 1) / most_per_side + 1;
  PointCloud cloud;
  double depths = 0;
  for (std::size_t v = 0; v < image.height; v += step) {
    for (std::size_t u = 0; u < image.width; u += step) {
      const double depth = image.depths[v * image.width + u] * image.scale;
      if (!(depth > 0 && std::isfinite(depth))) continue;
      cloud.points.emplace_back(depth * (static_cast<double>(u) - image.cx) / image.fx,
                                depth * (static_cast<double>(v) - image.cy) / image.fy, depth);
      depths += depth;
    }
  }
  if (depths > 0)
    cloud.radius = depths / static_cast<double>(cloud.points.size()) * static_cast<double>(step) /
                   image.fx / 2;
  return cloud;
}

}  // namespace

PageFrame::PageFrame(const Bounds& bounds)
    : origin_((bounds.min + bounds.max) / 2),
      unit_(std::max((bounds.max - bounds.min).norm(), 1e-3) * 1e-6) {}

json PageFrame::points(const std::vector<Eigen::Vector3d>& list) const {
  return placed(list, Eigen::Isometry3d(Eigen::Translation3d(-origin_)));
}

json PageFrame::surface(const Mesh& mesh) const {
  return {{"vertices", points(mesh.vertices)}, {"triangles", mesh.triangles}};
}

json PageFrame::obstacle(const Part& part) const {
  return shape(part, Eigen::Isometry3d(Eigen::Translation3d(-origin_)));
}

json PageFrame::shape(const Part& part, const Eigen::Isometry3d& frame) const {
  const Eigen::Isometry3d pose =
      frame * Eigen::Translation3d(part.position) * part.orientation.normalized();
  if (const auto* cloud = std::get_if<PointCloud>(&part.shape))
    return {{"name", part.name},
            {"vertices", placed(cloud->points, pose)},
            {"radius", cloud->radius / unit_}};
  if (const auto* image = std::get_if<DepthImage>(&part.shape))
    return shape({part.name, cloud_of(*image), part.position, part.orientation}, frame);
  const Mesh mesh = to_mesh(part.shape, 300 * unit_);
  return {{"name", part.name},
          {"vertices", placed(mesh.vertices, pose)},
          {"triangles", mesh.triangles}};
}

json PageFrame::description() const {
  return {{"origin", {origin_.x(), origin_.y(), origin_.z()}}, {"unit", unit_}};
}

json PageFrame::placed(const std::vector<Eigen::Vector3d>& list,
                       const Eigen::Isometry3d& pose) const {
  std::vector<std::int64_t> numbers;
  for (const Eigen::Vector3d& point : list) {
    for (const double value : (pose * point / unit_).eval()) numbers.push_back(std::llround(value));
  }
  return numbers;
}

void add_quaternion(const Eigen::Quaterniond& turn, std::vector<double>& numbers) {
  for (const double value : turn.coeffs()) numbers.push_back(std::round(value * 1e6) / 1e6);
}

std::string page_around(const json& data) {
  std::string page(page_html);
  std::string scripts =
      R"(<script id="data" type="application/json">)" + script_text(data) + "</script>\n";
  for (const std::string_view script : {three_js, orbit_controls_js, joint_plots_js, page_js})
    scripts.append("<script>\n").append(script).append("</script>\n");
  return page.insert(page.rfind("</body>"), scripts);
}

}  // namespace clearway::viewer
