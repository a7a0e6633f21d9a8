#include "viewer/plan_page.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "clearway/solids.hpp"
#include "viewer/assets.hpp"
#include "viewer/blocked_surface.hpp"

namespace clearway::viewer {
namespace {

using nlohmann::json;

constexpr double surface_samples = 600000;
constexpr int motion_samples = 1000;

/// The page's coordinates count millionths of the bounds' diagonal from their centre. That keeps
/// the file short, and WebGL's floats accurate far from the origin.
class PageFrame {
 public:
  explicit PageFrame(const Bounds& bounds)
      : origin_((bounds.min + bounds.max) / 2),
        unit_(std::max((bounds.max - bounds.min).norm(), 1e-3) * 1e-6) {}

  json points(const std::vector<Eigen::Vector3d>& list) const {
    return placed(list, Eigen::Isometry3d(Eigen::Translation3d(-origin_)));
  }

  json surface(const Mesh& mesh) const {
    return {{"vertices", points(mesh.vertices)}, {"triangles", mesh.triangles}};
  }

  json obstacle(const Part& part) const {
    return shape(part, Eigen::Isometry3d(Eigen::Translation3d(-origin_)));
  }

  json shape(const Part& part, const Eigen::Isometry3d& frame) const {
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

  json description() const {
    return {{"origin", {origin_.x(), origin_.y(), origin_.z()}}, {"unit", unit_}};
  }

 private:
  json placed(const std::vector<Eigen::Vector3d>& list, const Eigen::Isometry3d& pose) const {
    std::vector<std::int64_t> numbers;
    for (const Eigen::Vector3d& point : list) {
      for (const double value : (pose * point / unit_).eval())
        numbers.push_back(std::llround(value));
    }
    return numbers;
  }

  Eigen::Vector3d origin_;
  double unit_;
};

/// Adds the quaternion that turns the gripper from how it is drawn, at the scene's orientation.
void add_turn(const Scene& scene, const PackedQuaternion& orientation,
              std::vector<double>& numbers) {
  const Eigen::Quaterniond turn =
      Eigen::Quaterniond(orientation.normalized()) * scene.orientation.normalized().conjugate();
  for (const double value : turn.coeffs()) numbers.push_back(std::round(value * 1e6) / 1e6);
}

std::vector<double> end_turns(const Problem& problem) {
  const Scene& scene = problem.scene;
  std::vector<double> turns;
  if (scene.turn.kind == Turn::Kind::free) {
    add_turn(scene, problem.start_orientation, turns);
    add_turn(scene, problem.goal_orientation, turns);
  } else if (scene.turn.kind == Turn::Kind::axis) {
    const Eigen::Vector3d axis = scene.turn.axis.stableNormalized();
    for (const double angle : {problem.start_angle, problem.goal_angle})
      add_turn(scene, Eigen::AngleAxisd(angle, axis) * Eigen::Quaterniond(scene.orientation),
               turns);
  }
  return turns;
}

json motion_json(const PageFrame& frame, const Scene& scene, const ConfigurationSpace& space,
                 const Trajectory& trajectory) {
  std::vector<Eigen::Vector3d> positions;
  std::vector<double> speeds;
  std::vector<double> clearances;
  std::vector<double> turns;
  std::vector<double> angles;
  for (int i = 0; i <= motion_samples && !trajectory.pieces().empty(); ++i) {
    const TrajectoryState state = trajectory.at(trajectory.duration() * i / motion_samples);
    positions.push_back(state.position);
    speeds.push_back(state.velocity.norm());
    clearances.push_back(state.turn
                             ? space.distance(GripperPose{state.position, state.turn->orientation})
                             : space.distance(state.position));
    if (!state.turn) continue;
    add_turn(scene, state.turn->orientation, turns);
    if (scene.turn.kind == Turn::Kind::axis) angles.push_back(state.turn->angle);
  }
  return {{"duration", trajectory.duration()},
          {"positions", frame.points(positions)},
          {"turns", turns},
          {"angles", angles},
          {"speeds", speeds},
          {"clearances", clearances},
          {"leastClearance", space.least_clearance(trajectory)}};
}

/// With no "<" in it, so that no name can end its element.
std::string script_text(const json& data) {
  std::string text;
  for (const char c : data.dump(-1, ' ', false, json::error_handler_t::replace))
    c == '<' ? text += "\\u003c" : text += c;
  return text;
}

}  // namespace

std::string plan_page(const std::string& title, const Problem& problem,
                      const ConfigurationSpace& space, const Plan& plan) {
  const Scene scene = space.scene();
  const PageFrame frame(scene.bounds);
  const Limits& limits = problem.motion.limits;
  json data{{"title", title},
            {"status", to_string(plan.status)},
            {"message", plan.message},
            {"length", plan.length},
            {"speedLimit", limits.axis_velocity ? limits.axis_velocity->norm() : limits.velocity},
            {"preferredClearance", problem.motion.preferred_clearance},
            {"frame", frame.description()},
            {"bounds", frame.points({scene.bounds.min, scene.bounds.max})},
            {"ends", frame.points({problem.start, problem.goal})},
            {"endTurns", end_turns(problem)},
            {"motion", motion_json(frame, scene, space, plan.trajectory)},
            {"blocking", plan.blocking},
            {"gripper", json::array()},
            {"obstacles", json::array()}};
  for (const Part& part : scene.gripper)
    data["gripper"].push_back(frame.shape(part, Eigen::Isometry3d(scene.orientation.normalized())));
  for (const Part& part : scene.obstacles) data["obstacles"].push_back(frame.obstacle(part));
  for (const auto& [obstacle, mesh] : blocked_surface(space, surface_samples))
    data["obstacles"][obstacle]["blocked"] = frame.surface(mesh);

  std::string page(page_html);
  std::string scripts =
      R"(<script id="data" type="application/json">)" + script_text(data) + "</script>\n";
  for (const std::string_view script : {three_js, orbit_controls_js, page_js})
    scripts.append("<script>\n").append(script).append("</script>\n");
  return page.insert(page.rfind("</body>"), scripts);
}

}  // namespace clearway::viewer
