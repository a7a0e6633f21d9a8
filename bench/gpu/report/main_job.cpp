#include <iomanip>
#include <nlohmann/json.hpp>
#include <random>

#include "clearway/configuration_space.hpp"
#include "clearway/problem.hpp"
#include "parts.hpp"

namespace clearway::report {
namespace {

using Json = nlohmann::json;

/// What the guarantee allows as the answer to one query.
struct Allowed {
  bool free;
  bool blocked;
  double earliest;  ///< The contact's parameter lies between these two.
  double latest;
};

struct Queries {
  std::string rows;  ///< As a query file.
  std::vector<Allowed> allowed;
};

/// Two spaces on the CPU, with next to no tolerance, at the two ends of the scene's.
class Bracket {
 public:
  explicit Bracket(const Scene& scene)
      : scene_(scene), inner_(tight(scene, 0)), outer_(tight(scene, scene.tolerance)) {}

  const ConfigurationSpace& inner() const { return inner_; }

  /// Poses, motions and curves. Half of them end within a few tolerances of a contact.
  template <class Pose>
  void add_queries(Queries& queries) {
    constexpr std::size_t count = 600;
    const std::size_t sizes = std::is_same_v<Pose, Eigen::Vector3d> ? 4 : 2;
    for (std::size_t i = 0; i < count; ++i) {
      const Pose from = any<Pose>();
      Pose to = between(from, any<Pose>(), share() * share());
      const Contact contact = inner_.first_contact(from, to);
      if (i % 2 == 0 && contact.blocked() && contact.t > 0) {
        const double length = (position_of(to) - position_of(from)).norm();
        const double beyond = (8 * share() - 4) * scene_.tolerance / length;
        to = between(from, to, std::clamp(contact.t + beyond, 0.0, 1.0));
      }
      std::vector<Pose> query{to};
      const std::size_t size = 1 + i / 2 % sizes;
      while (query.size() + 1 < size)
        query.push_back(between(between(from, to, share()), any<Pose>(), 0.02));
      if (size > 1) query.push_back(from);
      std::ranges::reverse(query);
      add(query, queries);
    }
  }

 private:
  static ConfigurationSpace tight(Scene scene, double more_clearance) {
    scene.clearance += more_clearance;
    scene.tolerance = 1e-6;
    return ConfigurationSpace(scene, {.memory_budget = 64 << 10,
                                      .backend = Backend::cpu,
                                      .on_warning = [](const std::string&) {},
                                      .effort = Effort::quick});
  }

  double share() { return std::uniform_real_distribution<double>()(engine_); }

  template <class Pose>
  Pose any() {
    const Bounds& bounds = scene_.bounds;
    const Eigen::Vector3d shares{share(), share(), share()};
    Eigen::Vector3d position = bounds.min + shares.cwiseProduct(bounds.max - bounds.min);
    if constexpr (std::is_same_v<Pose, AxisPose>) {
      return {position, std::clamp(8 * share() - 4, scene_.turn.min, scene_.turn.max)};
    } else if constexpr (std::is_same_v<Pose, GripperPose>) {
      return {position, PackedQuaternion{share() - 0.5, share() - 0.5, share() - 0.5, share() - 0.5}
                            .normalized()};
    } else {
      return position;
    }
  }

  template <class Pose>
  static Eigen::Vector3d position_of(const Pose& pose) {
    if constexpr (std::is_same_v<Pose, Eigen::Vector3d>) {
      return pose;
    } else {
      return pose.position;
    }
  }

  template <class Pose>
  static Pose between(const Pose& from, const Pose& to, double t) {
    Eigen::Vector3d position = position_of(from) + (position_of(to) - position_of(from)) * t;
    if constexpr (std::is_same_v<Pose, AxisPose>) {
      return {position, std::lerp(from.angle, to.angle, t)};
    } else if constexpr (std::is_same_v<Pose, GripperPose>) {
      return {position, from.orientation.slerp(t, to.orientation)};
    } else {
      return position;
    }
  }

  template <class Pose>
  void add(const std::vector<Pose>& query, Queries& queries) const {
    std::ostringstream row;
    const std::span numbers(reinterpret_cast<const double*>(query.data()),
                            query.size() * sizeof(Pose) / sizeof(double));
    for (const double& number : numbers)
      row << (&number == numbers.data() ? "" : ",") << std::setprecision(17) << number;
    queries.rows += row.str() + "\n";
    std::array<Contact, 1> latest;
    std::array<Contact, 1> earliest;
    inner_.first_contacts(std::span(query), query.size(), latest);
    outer_.first_contacts(std::span(query), query.size(), earliest);
    queries.allowed.push_back(
        {!latest[0].blocked(), earliest[0].blocked(), earliest[0].t, latest[0].t});
  }

  Scene scene_;
  ConfigurationSpace inner_;
  ConfigurationSpace outer_;
  std::mt19937_64 engine_{1};
};

/// Those of the files that lie beside the problem's folder, if it has any.
Queries known_queries(const Path& problem) {
  const std::string stem = problem.parent_path().parent_path() / "answers" / problem.stem();
  if (!exists(Path(stem + ".queries.csv"))) return {};
  Queries queries{read_bytes(stem + ".queries.csv"), {}};
  for (const std::string& row : split(read_bytes(stem + ".expected.csv"))) {
    if (row.starts_with("free")) queries.allowed.push_back({true, false, 0, 1});
    if (row.starts_with("blocked"))
      queries.allowed.push_back({false, true, 0, std::stod(split(row, ',').at(1))});
  }
  return queries;
}

Verdict judge_answers(const Json& answers, const Queries& queries, std::size_t known) {
  constexpr double rounding = 1e-9;  // The files of answers give nine digits.
  if (answers.size() != queries.allowed.size())
    return failed("it gives " + std::to_string(answers.size()) + " answers to " +
                  std::to_string(queries.allowed.size()) + " queries");
  std::array<std::vector<std::size_t>, 3> faults;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Allowed& allowed = queries.allowed[i];
    if (answers[i].at("status") == "free") {
      if (!allowed.free) faults[0].push_back(i);
    } else if (const double t = answers[i].at("t"); t > allowed.latest + rounding) {
      faults[1].push_back(i);
    } else if (!allowed.blocked || t < allowed.earliest - rounding) {
      faults[2].push_back(i);
    }
  }
  const std::array names{" are WRONGLY FREE", " are blocked TOO LATE", " are blocked too soon"};
  for (std::size_t kind = 0; kind < faults.size(); ++kind) {
    if (faults[kind].empty()) continue;
    return failed(std::to_string(faults[kind].size()) + " queries" + names.at(kind) + ", such as " +
                  split(queries.rows).at(faults[kind][0]));
  }
  return passed(std::to_string(known) + " known answers, and " +
                std::to_string(answers.size() - known) + " beside the CPU");
}

TrajectoryPiece piece_of(const Json& given) {
  const auto vector_of = [](const Json& numbers) {
    return Eigen::Vector3d(numbers.at(0), numbers.at(1), numbers.at(2));
  };
  TrajectoryPiece piece{.duration = given.at("duration"), .contact = given.at("contact")};
  for (const Json& point : given.at("control_points")) {
    piece.control_points.push_back(vector_of(point));
    if (point.size() == 4) piece.angles.push_back(point[3]);
  }
  if (piece.angles.empty()) return piece;
  piece.axis = vector_of(given.at("axis"));
  piece.orientation.vec() = vector_of(given.at("orientation"));
  piece.orientation.w() = given.at("orientation").at(3);
  return piece;
}

Verdict judge_plan(const Json& plan, bool should_solve, const ConfigurationSpace& space) {
  const std::string status = plan.at("status");
  if (status != (should_solve ? "solved" : "no_path")) return failed("its status is " + status);
  if (should_solve && plan.at("trajectory").empty()) return failed("it has no trajectory");
  for (const Json& given : plan.at("trajectory")) {
    const TrajectoryPiece piece = piece_of(given);
    if (!piece.contact && !space.is_free(Trajectory({piece})))
      return failed("the CPU finds its trajectory BLOCKED");
  }
  return passed(status);
}

void run_problem(const Setting& setting, const Path& file, Journal& journal) {
  std::optional<Bracket> bracket;
  const auto step = [&](const std::string& command, const std::function<Verdict()>& run) {
    journal.step(command + " " + file.stem().string(), [&] {
      if (lacks_data(setting, file)) return skipped(no_data);
      if (!bracket)
        bracket.emplace(load_problem(file, {.on_warning = [](const std::string&) {}}).scene);
      return run();
    });
  };
  const auto run_program = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), setting.program("clearway"));
    arguments.insert(arguments.end(), {"--json", "--backend", setting.has_gpu ? "cuda" : "cpu"});
    const Outcome outcome = journal.run({arguments, command_seconds});
    // 1 is a clear no.
    if (outcome.exit_code != 0 && outcome.exit_code != 1) throw Error(outcome.description());
    return Json::parse(outcome.output);
  };
  step("plan", [&] {
    return judge_plan(run_program({"plan", file}), has_path(file), bracket->inner());
  });
  step("check", [&] {
    Queries queries = known_queries(file);
    const std::size_t known = queries.allowed.size();
    const Turn::Kind kind = bracket->inner().turn().kind;
    if (kind == Turn::Kind::none) bracket->add_queries<Eigen::Vector3d>(queries);
    if (kind == Turn::Kind::axis) bracket->add_queries<AxisPose>(queries);
    if (kind == Turn::Kind::free) bracket->add_queries<GripperPose>(queries);
    const Path rows = journal.folder() / "queries.csv";
    std::ofstream(rows) << queries.rows;
    return judge_answers(run_program({"check", file, rows}), queries, known);
  });
}

}  // namespace

void run_main_job(const Setting& setting, Journal& journal) {
  journal.print(std::string("With --backend ") + (setting.has_gpu ? "cuda" : "cpu"));
  for (const Path& problem : setting.problems) {
    // The program plans for a robot on the CPU, so the tests and the timings cover its kernels.
    if (read_bytes(problem).find("\nrobot:") == std::string::npos)
      run_problem(setting, problem, journal);
  }
  std::filesystem::remove(journal.folder() / "queries.csv");
}

}  // namespace clearway::report
