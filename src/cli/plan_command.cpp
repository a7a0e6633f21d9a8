#include <iostream>

#include "cli/json.hpp"
#include "cli/problems.hpp"
#include "io/output/mesh_output.hpp"
#include "io/output/trajectory_csv.hpp"
#include "util/binary_file.hpp"
#include "util/messages.hpp"
#include "viewer/plan_page.hpp"

namespace clearway::cli {
namespace {

/// Each pose has its angle, or its orientation, if there are any.
Json to_json(const std::vector<Eigen::Vector3d>& points, const std::vector<double>& angles,
             const std::vector<PackedQuaternion>& orientations = {}) {
  Json list = Json::array();
  for (std::size_t i = 0; i < points.size(); ++i) {
    Json pose = point_json(points[i]);
    if (!angles.empty()) {
      pose.push_back(angles[i]);
    } else if (!orientations.empty()) {
      for (const double value : orientations[i].coeffs()) pose.push_back(value);
    }
    list.push_back(pose);
  }
  return list;
}

Json to_json(const Trajectory& trajectory) {
  Json list = Json::array();
  for (const TrajectoryPiece& piece : trajectory.pieces()) {
    list.push_back({{"duration", piece.duration},
                    {"control_points", to_json(piece.control_points, piece.angles)},
                    {"contact", piece.contact}});
    if (piece.angles.empty()) continue;
    list.back()["axis"] = point_json(piece.axis);
    list.back()["orientation"] = point_json(piece.orientation.coeffs());
  }
  return list;
}

std::string format_of(const std::filesystem::path& file) {
  return detail::lower_case(file.extension().string());
}

/// A clearance that is not finite is written as null.
Json to_json(const Plan& plan, double least_clearance) {
  return {{"status", to_string(plan.status)},
          {"waypoints", to_json(plan.waypoints, plan.angles, plan.orientations)},
          {"length", plan.length},
          {"duration", plan.trajectory.duration()},
          {"trajectory", to_json(plan.trajectory)},
          {"contact_at_start", plan.contact_at_start},
          {"contact_at_goal", plan.contact_at_goal},
          {"blocking", plan.blocking},
          {"message", plan.message},
          {"least_clearance", least_clearance}};
}

void print_summary(const Plan& plan, double least_clearance) {
  std::cout << to_string(plan.status) << ": ";
  if (plan.solved()) {
    std::cout << plan.length << " m through " << plan.waypoints.size() << " waypoints in "
              << plan.trajectory.duration() << " s\n";
    if (std::isfinite(least_clearance))
      std::cout << "its least clearance is " << least_clearance << " m\n";
    if (plan.contact_at_start) std::cout << "the first move is in contact\n";
    if (plan.contact_at_goal) std::cout << "the last move is in contact\n";
  } else {
    std::cout << plan.message << "\n";
  }
}

}  // namespace

int run_plan(const PlanArguments& arguments, const CommonOptions& common) {
  for (const std::filesystem::path& output : arguments.outputs) {
    if (format_of(output) != ".json" && format_of(output) != ".csv" &&
        format_of(output) != ".html" && !detail::is_mesh_output(output)) {
      throw Error(output.string() +
                  ": a plan can be written as .json, .csv or .html, and what it sweeps as " +
                  detail::comma_list(detail::mesh_output_formats));
    }
  }
  if (!(arguments.rate > 0 && std::isfinite(arguments.rate)))
    throw Error("--rate must be positive, not " + detail::to_text(arguments.rate));
  const Problem problem = load_gripper_problem(arguments.problem, common);
  for (const std::filesystem::path& output : arguments.outputs) {
    if (detail::is_mesh_output(output) && problem.scene.turn.kind != Turn::Kind::none)
      throw Error(output.string() +
                  ": the swept volume is that of a gripper that does not turn, and this problem "
                  "has 'turn'");
  }
  const ConfigurationSpace space(problem.scene, common.space);
  PlanOptions options = arguments.options;
  options.memory_limit = common.space.memory_budget;
  const Plan result = plan(space, problem, options);
  const double least_clearance = space.least_clearance(result.trajectory);
  const std::string json = result_line(to_json(result, least_clearance), *common.warnings);
  for (const std::filesystem::path& output : arguments.outputs) {
    if (detail::is_mesh_output(output)) {
      save_mesh(output, swept_volume(problem.scene, result.trajectory, solid_options(common)).mesh);
    } else if (format_of(output) == ".html") {
      detail::write_file(
          output, viewer::plan_page(arguments.problem.stem().string(), problem, space, result));
    } else {
      detail::write_file(output, format_of(output) == ".json"
                                     ? json
                                     : detail::trajectory_csv(result.trajectory, arguments.rate,
                                                              problem.scene.turn.kind));
    }
  }
  if (common.json) {
    std::cout << json;
  } else {
    print_summary(result, least_clearance);
  }
  return result.solved() ? exit_done : exit_no;
}

}  // namespace clearway::cli
