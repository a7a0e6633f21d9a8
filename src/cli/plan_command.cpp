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

Json to_json(const std::vector<JointVector>& states) {
  Json list = Json::array();
  for (const JointVector& state : states) list.push_back(point_json(state));
  return list;
}

Json to_json(const RobotTrajectory& trajectory) {
  Json list = Json::array();
  for (const RobotTrajectoryPiece& piece : trajectory.pieces()) {
    list.push_back({{"duration", piece.duration},
                    {"control_points", to_json(piece.control_points)},
                    {"contact", piece.contact}});
  }
  return list;
}

/// A clearance that is not finite is written as null.
template <class AnyPlan>
Json plan_json(const AnyPlan& plan, const Json& waypoints, double least_clearance) {
  return {{"status", to_string(plan.status)},
          {"waypoints", waypoints},
          {"length", plan.length},
          {"duration", plan.trajectory.duration()},
          {"trajectory", to_json(plan.trajectory)},
          {"contact_at_start", plan.contact_at_start},
          {"contact_at_goal", plan.contact_at_goal},
          {"blocking", plan.blocking},
          {"message", plan.message},
          {"least_clearance", least_clearance},
          {"goal_index", plan.solved() ? Json(plan.goal_index) : Json()}};
}

template <class AnyPlan>
void print_summary(const AnyPlan& plan, double least_clearance, bool has_several_goals) {
  std::cout << to_string(plan.status) << ": ";
  if (plan.solved()) {
    std::cout << plan.length << (std::is_same_v<AnyPlan, Plan> ? " m" : " in joint space")
              << " through " << plan.waypoints.size() << " waypoints in "
              << plan.trajectory.duration() << " s\n";
    if (has_several_goals) std::cout << "it ends at goals[" << plan.goal_index << "]\n";
    if (std::isfinite(least_clearance))
      std::cout << "its least clearance is " << least_clearance << " m\n";
    if (plan.contact_at_start) std::cout << "the first move is in contact\n";
    if (plan.contact_at_goal) std::cout << "the last move is in contact\n";
  } else {
    std::cout << plan.message << "\n";
  }
}

Json to_json(const ConfigurationSpace& /*space*/, const Plan& plan, double least_clearance) {
  return plan_json(plan, to_json(plan.waypoints, plan.angles, plan.orientations), least_clearance);
}

Json to_json(const RobotSpace& space, const RobotPlan& plan, double least_clearance) {
  Json json = plan_json(plan, to_json(plan.waypoints), least_clearance);
  json["joints"] = space.robot().joint_names();
  json["blocking_links"] = plan.blocking_links;
  return json;
}

std::string csv_of(const ConfigurationSpace& space, const Plan& plan, double rate) {
  return detail::trajectory_csv(plan.trajectory, rate, space.turn().kind);
}

std::string csv_of(const RobotSpace& space, const RobotPlan& plan, double rate) {
  return detail::trajectory_csv(plan.trajectory, rate, space.robot().joint_names());
}

template <class Space>
int plan_and_write(const Space& space, const Problem& problem, const PlanArguments& arguments,
                   const CommonOptions& common) {
  PlanOptions options = arguments.options;
  options.memory_limit = common.space.memory_budget;
  const auto result = plan(space, problem, options);
  const double least_clearance = space.least_clearance(result.trajectory);
  const std::string json = result_line(to_json(space, result, least_clearance), *common.warnings);
  for (const std::filesystem::path& output : arguments.outputs) {
    if (format_of(output) == ".html") {
      detail::write_file(
          output, viewer::plan_page(arguments.problem.stem().string(), problem, space, result));
    } else if (!detail::is_mesh_output(output)) {
      detail::write_file(
          output, format_of(output) == ".json" ? json : csv_of(space, result, arguments.rate));
    } else if constexpr (std::is_same_v<Space, ConfigurationSpace>) {
      save_mesh(output, swept_volume(problem.scene, result.trajectory, solid_options(common)).mesh);
    }
  }
  if (common.json) {
    std::cout << json;
  } else {
    print_summary(result, least_clearance, problem.goals.size() > 1);
  }
  return result.solved() ? exit_done : exit_no;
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
  const Problem problem = load_problem(arguments.problem, common.load);
  for (const std::filesystem::path& output : arguments.outputs) {
    if (detail::is_mesh_output(output) &&
        (problem.robot || problem.scene.turn.kind != Turn::Kind::none))
      throw Error(output.string() +
                  ": the swept volume is that of a gripper that does not turn, and this problem "
                  "has " +
                  (problem.robot ? "a 'robot'" : "'turn'"));
  }
  return problem.robot ? plan_and_write(robot_space_of(problem, arguments.problem, common), problem,
                                        arguments, common)
                       : plan_and_write(ConfigurationSpace(problem.scene, common.space), problem,
                                        arguments, common);
}

}  // namespace clearway::cli
