#include <iostream>

#include "cli/commands.hpp"
#include "cli/json.hpp"
#include "io/output_file.hpp"
#include "support/messages.hpp"

namespace clearway::cli {
namespace {

Json to_json(const std::vector<Eigen::Vector3d>& points) {
  Json list = Json::array();
  for (const Eigen::Vector3d& p : points) list.push_back({p.x(), p.y(), p.z()});
  return list;
}

Json to_json(const Plan& plan) {
  return {{"status", to_string(plan.status)},
          {"waypoints", to_json(plan.waypoints)},
          {"length", plan.length},
          {"blocking", plan.blocking},
          {"message", plan.message}};
}

void print_summary(const Plan& plan) {
  std::cout << to_string(plan.status) << ": ";
  if (plan.solved()) {
    std::cout << plan.length << " m through " << plan.waypoints.size() << " waypoints\n";
  } else {
    std::cout << plan.message << "\n";
  }
}

}  // namespace

int run_plan(const PlanArguments& arguments, const CommonOptions& common) {
  for (const std::filesystem::path& output : arguments.outputs) {
    if (detail::lower_case(output.extension().string()) != ".json") {
      throw Error(output.string() + ": a plan can be written as .json");
    }
  }
  const Problem problem = load_problem(arguments.problem, common.load);
  const ConfigurationSpace space(problem.scene, common.space);
  const Plan result = plan(space, problem.start, problem.goal, arguments.options);
  const std::string json = json_line(to_json(result));
  for (const std::filesystem::path& output : arguments.outputs) detail::write_file(output, json);
  if (common.json) {
    std::cout << json;
  } else {
    print_summary(result);
  }
  return result.solved() ? exit_done : exit_no;
}

}  // namespace clearway::cli
