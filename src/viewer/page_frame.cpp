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
