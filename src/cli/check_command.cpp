#include <iostream>

#include "cli/commands.hpp"
#include "cli/json.hpp"
#include "io/problem/query_file.hpp"
#include "io/text/csv.hpp"
#include "util/messages.hpp"

namespace clearway::cli {
namespace {

/// One batch for each number of control points.
template <class Pose>
std::vector<Contact> answer(const ConfigurationSpace& space,
                            const std::vector<std::vector<Pose>>& queries) {
  std::vector<Contact> answers(queries.size());
  for (std::size_t size = 1; size <= max_control_points; ++size) {
    std::vector<std::size_t> rows;
    std::vector<Pose> points;
    for (std::size_t row = 0; row < queries.size(); ++row) {
      if (queries[row].size() != size) continue;
      rows.push_back(row);
      points.insert(points.end(), queries[row].begin(), queries[row].end());
    }
    if (rows.empty()) continue;
    std::vector<Contact> contacts(rows.size());
    space.first_contacts(points, size, contacts);
    for (std::size_t i = 0; i < rows.size(); ++i) answers[rows[i]] = contacts[i];
  }
  return answers;
}

void print_json(const ConfigurationSpace& space, const std::vector<Contact>& answers) {
  Json rows = Json::array();
  for (const Contact& contact : answers) {
    rows.push_back(contact.blocked()
                       ? Json{{"status", "blocked"},
                              {"t", contact.t},
                              {"obstacle", space.obstacle_name(contact)}}
                       : Json{{"status", "free"}, {"t", nullptr}, {"obstacle", nullptr}});
  }
  std::cout << json_line(rows);
}

void print_csv(const ConfigurationSpace& space, const std::vector<Contact>& answers) {
  std::cout << "status,t,obstacle\n";
  for (const Contact& contact : answers) {
    if (contact.blocked()) {
      std::cout << "blocked," << detail::to_text(contact.t) << ','
                << detail::csv_text(space.obstacle_name(contact)) << '\n';
    } else {
      std::cout << "free,,\n";
    }
  }
}

}  // namespace

int run_check(const std::filesystem::path& problem, const std::filesystem::path& queries,
              const CommonOptions& common) {
  std::optional<ConfigurationSpace> space;
  Scene scene;
  if (detail::lower_case(problem.extension().string()) == saved_space_extension) {
    space = ConfigurationSpace::load(problem, common.space);
  } else {
    scene = load_problem(problem, common.load).scene;
  }
  // The rows come before the build, so that a mistake in them shows at once.
  const auto check = [&]<class Pose>() {
    const auto rows = detail::read_queries<Pose>(queries, common.load.on_warning);
    if (!space) space.emplace(scene, common.space);
    (common.json ? print_json : print_csv)(*space, answer(*space, rows));
  };
  const Turn::Kind kind = (space ? space->turn() : scene.turn).kind;
  if (kind == Turn::Kind::none) check.operator()<Eigen::Vector3d>();
  if (kind == Turn::Kind::axis) check.operator()<AxisPose>();
  if (kind == Turn::Kind::free) check.operator()<GripperPose>();
  return exit_done;
}

}  // namespace clearway::cli
