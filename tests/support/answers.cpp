#include "answers.hpp"

#include <fstream>
#include <map>
#include <sstream>

#include "files.hpp"
#include "oracle.hpp"

namespace clearway::testing {
namespace {

struct Row {
  int line;
  std::vector<Eigen::Vector3d> points;
  bool blocked;
  double t;
};

std::map<std::size_t, std::vector<Row>> rows_by_size(const std::string& name) {
  std::ifstream queries(shared_folder() / "answers" / (name + ".queries.csv"));
  std::ifstream expected(shared_folder() / "answers" / (name + ".expected.csv"));
  std::string query;
  std::string answer;
  std::getline(expected, answer);
  std::map<std::size_t, std::vector<Row>> rows;
  for (int line = 1; std::getline(queries, query) && std::getline(expected, answer); ++line) {
    const bool blocked = answer.starts_with("blocked");
    Row row{line, {}, blocked, blocked ? std::stod(answer.substr(answer.find(',') + 1)) : 1};
    std::ranges::replace(query, ',', ' ');
    std::istringstream numbers(query);
    for (Eigen::Vector3d p; numbers >> p.x() >> p.y() >> p.z();) row.points.push_back(p);
    rows[row.points.size()].push_back(row);
  }
  return rows;
}

}  // namespace

Problem shared_problem(const std::string& name) {
  return load_problem(shared_folder() / "problems" / (name + ".yaml"),
                      {.on_warning = [](const std::string&) {}});
}

void expect_shared_answers(const std::string& name, const ConfigurationSpace& space,
                           const Answerer& answer) {
  const Oracle oracle(shared_problem(name).scene);
  std::size_t checked = 0;
  for (const auto& [size, rows] : rows_by_size(name)) {
    std::vector<Eigen::Vector3d> points;
    for (const Row& row : rows) points.insert(points.end(), row.points.begin(), row.points.end());
    const std::vector<Contact> contacts = answer(points, size);
    ASSERT_EQ(contacts.size(), rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i, ++checked) {
      SCOPED_TRACE(name + " line " + std::to_string(rows[i].line));
      EXPECT_EQ(contacts[i].blocked(), rows[i].blocked);
      EXPECT_EQ(space.is_free(rows[i].points), !rows[i].blocked);
      EXPECT_LE(contacts[i].t, rows[i].t + 1e-9);  // The files give nine digits.
      if (contacts[i].obstacle < 0) continue;
      EXPECT_LE(oracle.distance(curve_point(rows[i].points, contacts[i].t),
                                contacts[i].gripper_part, contacts[i].obstacle),
                space.clearance() + space.tolerance() + oracle.error());
    }
  }
  EXPECT_GT(checked, 500U);
}

}  // namespace clearway::testing
