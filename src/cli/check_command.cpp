#include <iostream>

#include "cli/commands.hpp"
#include "cli/json.hpp"
#include "cli/problems.hpp"
#include "cspace/saved/saved_file.hpp"
#include "io/problem/query_file.hpp"
#include "io/text/csv.hpp"
#include "util/messages.hpp"

namespace clearway::cli {
namespace {

struct CheckedRow {
  bool is_blocked;
  double t;
  std::string_view obstacle;
  std::optional<std::string_view> link{};  ///< Only a robot's rows have one.
};

template <class Pose>
std::vector<CheckedRow> answer_batch(const ConfigurationSpace& space,
                                     const std::vector<Pose>& points, std::size_t size) {
  std::vector<Contact> contacts(points.size() / size);
  space.first_contacts(points, size, contacts);
  std::vector<CheckedRow> rows;
  rows.reserve(contacts.size());
  for (const Contact& contact : contacts)
    rows.push_back({contact.blocked(), contact.t, space.obstacle_name(contact)});
  return rows;
}

std::vector<CheckedRow> answer_batch(const RobotSpace& space,
                                     const std::vector<JointVector>& states, std::size_t size) {
  std::vector<double> numbers;
  for (const JointVector& state : states) numbers.insert(numbers.end(), state.begin(), state.end());
  std::vector<RobotContact> contacts(states.size() / size);
  space.first_contacts(numbers, size, contacts);
  std::vector<CheckedRow> rows;
  rows.reserve(contacts.size());
  for (const RobotContact& contact : contacts)
    rows.push_back({contact.blocked(), contact.t, space.obstacle_name(contact),
                    space.link_name(contact.link)});
  return rows;
}

/// One batch for each number of control points.
template <class Space, class Point>
std::vector<CheckedRow> answer(const Space& space, const std::vector<std::vector<Point>>& queries) {
  std::vector<CheckedRow> answers(queries.size());
  for (std::size_t size = 1; size <= max_control_points; ++size) {
    std::vector<std::size_t> rows;
    std::vector<Point> points;
    for (std::size_t row = 0; row < queries.size(); ++row) {
      if (queries[row].size() != size) continue;
      rows.push_back(row);
      points.insert(points.end(), queries[row].begin(), queries[row].end());
    }
    if (rows.empty()) continue;
    const std::vector<CheckedRow> batch = answer_batch(space, points, size);
    for (std::size_t i = 0; i < rows.size(); ++i) answers[rows[i]] = batch[i];
  }
  return answers;
}

void print_json(const std::vector<CheckedRow>& answers) {
  Json rows = Json::array();
  for (const auto& [is_blocked, t, obstacle, link] : answers) {
    rows.push_back(is_blocked ? Json{{"status", "blocked"}, {"t", t}, {"obstacle", obstacle}}
                              : Json{{"status", "free"}, {"t", nullptr}, {"obstacle", nullptr}});
    if (link) rows.back()["link"] = link->empty() ? Json() : Json(*link);
  }
  std::cout << json_line(rows);
}

void print_csv(const std::vector<CheckedRow>& answers, bool has_links) {
  std::cout << "status,t,obstacle" << (has_links ? ",link\n" : "\n");
  for (const auto& [is_blocked, t, obstacle, link] : answers) {
    if (is_blocked) {
      std::cout << "blocked," << detail::to_text(t) << ',' << detail::csv_text(obstacle);
    } else {
      std::cout << "free,,";
    }
    std::cout << (link ? "," + detail::csv_text(*link) : "") << '\n';
  }
}

template <class Space, class Point>
void print_answers(const Space& space, const std::vector<std::vector<Point>>& queries, bool json) {
  const std::vector<CheckedRow> answers = answer(space, queries);
  json ? print_json(answers) : print_csv(answers, std::is_same_v<Space, RobotSpace>);
}

int check_robot(const RobotSpace& space, const std::filesystem::path& queries,
                const CommonOptions& common) {
  print_answers(
      space,
      detail::read_state_queries(queries, space.robot().joint_names(), common.load.on_warning),
      common.json);
  return exit_done;
}

}  // namespace

int run_check(const std::filesystem::path& problem, const std::filesystem::path& queries,
              const CommonOptions& common) {
  std::optional<ConfigurationSpace> space;
  Scene scene;
  if (detail::lower_case(problem.extension().string()) == saved_space_extension) {
    if (detail::holds_saved_robot(problem))
      return check_robot(RobotSpace::load(problem, common.space), queries, common);
    space = ConfigurationSpace::load(problem, common.space);
  } else {
    Problem loaded = load_problem(problem, common.load);
    if (loaded.robot) return check_robot(robot_space_of(loaded, problem, common), queries, common);
    scene = std::move(loaded.scene);
  }
  // The rows come before the build, so that a mistake in them shows at once.
  const auto check = [&]<class Pose>() {
    const auto rows = detail::read_queries<Pose>(queries, common.load.on_warning);
    if (!space) space.emplace(scene, common.space);
    print_answers(*space, rows, common.json);
  };
  const Turn::Kind kind = (space ? space->turn() : scene.turn).kind;
  if (kind == Turn::Kind::none) check.operator()<Eigen::Vector3d>();
  if (kind == Turn::Kind::axis) check.operator()<AxisPose>();
  if (kind == Turn::Kind::free) check.operator()<GripperPose>();
  return exit_done;
}

}  // namespace clearway::cli
