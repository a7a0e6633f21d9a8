// Plans every request of a folder on one core, with its goal said in other ways.
#include <map>
#include <numbers>
#include <random>

#include "fcl_peers.hpp"
#include "request_set.hpp"
#include "stopwatch.hpp"

namespace clearway::bench {
namespace {

using Eigen::Vector3d;

/// One request, with the two poses of its tool.
struct Task {
  RobotSpace space;
  const detail::MotionRequest& request;
  GripperPose start;
  GripperPose goal;
};

class TaskBenchmarks {
 public:
  TaskBenchmarks(const char* urdf, const char* srdf, const char* top, const char* tool)
      : urdf_(urdf),
        set_(load_request_set(urdf, srdf, top, tool)),
        meshes_(set_.description, Scene(), fcl_narrow_phases().front(), true) {
    const Robot& robot = set_.robot;
    for (const detail::MotionRequest& request : set_.requests) {
      tasks_.push_back({RobotSpace(robot, {.obstacles = request.obstacles}, one_quiet_thread()),
                        request, robot.pose(request.start, robot.tool()),
                        robot.pose(request.goal, robot.tool())});
    }
  }

  void states() {
    plan_all("a state", [](const Task& task) {
      return plan(task.space, task.request.start, task.request.goal);
    });
  }

  void poses() {
    plan_all("a pose",
             [](const Task& task) { return plan(task.space, task.request.start, task.goal); });
  }

  /// The others are the first one, turned by up to half a radian and any twist, and moved by up to
  /// 3 cm each way. They are shuffled.
  void grasps() {
    std::map<const Task*, std::vector<Goal>> grasps;
    std::uniform_real_distribution uniform(-1.0, 1.0);
    const auto vector = [&] {
      return Vector3d(Vector3d::NullaryExpr([&] { return uniform(random_); }));
    };
    for (const Task& task : tasks_) {
      std::vector<Goal>& own = grasps[&task] = {task.goal};
      while (own.size() < 200) {
        const Eigen::AngleAxisd tilt(uniform(random_) / 2, vector().normalized());
        const Eigen::AngleAxisd twist(uniform(random_) * std::numbers::pi, Vector3d::UnitZ());
        own.emplace_back(GripperPose{task.goal.position + 0.03 * vector(),
                                     Eigen::Quaterniond(task.goal.orientation) * tilt * twist});
      }
      std::ranges::shuffle(own, random_);
    }
    plan_all("200 poses", [&](const Task& task) {
      return plan_to_any(task.space, task.request.start, grasps[&task]);
    });
  }

  void approaches() {
    plan_all("a pose, with an approach of 5 cm along the tool's z", [](const Task& task) {
      return plan(task.space, task.request.start, task.goal,
                  {.motion = {.approach = task.goal.orientation * Vector3d(0, 0, 0.05)}});
    });
  }

  /// One axis of the tool points the same way at both ends. Nothing says that a way keeps it so.
  void tilts() {
    plan_all("a pose, with a tilt of 0.1 rad, within 1 s", [](const Task& task) {
      const Eigen::AngleAxisd turn(task.start.orientation.conjugate() * task.goal.orientation);
      return plan(task.space, task.request.start, task.goal,
                  {.time_limit = 1, .motion = {.max_tilt = MaxTilt{turn.axis(), 0.1}}});
    });
  }

  /// Each scene has its goal's pose, and those of ten random free states.
  void inverse_kinematics() {
    const JointLimits& limits = set_.robot.limits();
    std::uniform_real_distribution uniform(0.0, 1.0);
    Results results;
    for (const Task& task : tasks_) {
      JointVector state = task.request.goal;
      for (int count = 0; count <= 10;) {
        if (task.space.is_free(state)) {
          ++count;
          IkResult found;
          const GripperPose pose = set_.robot.pose(state, set_.robot.tool());
          results.seconds.push_back(
              seconds_of([&] { found = task.space.inverse_kinematics(pose); }));
          if (found.solved()) results.lengths.push_back(static_cast<double>(found.states.size()));
        }
        state = limits.min.binaryExpr(limits.max, [&](double least, double most) {
          return std::lerp(std::max(least, -7.0), std::min(most, 7.0), uniform(random_));
        });
      }
    }
    results.print("inverse kinematics, whose length is its count of states");
  }

  /// The hand alone, which turns freely.
  void hand() {
    const SpaceOptions options{
        .threads = 1, .on_warning = one_quiet_thread().on_warning, .effort = Effort::quick};
    Scene scene{.gripper = load_urdf(
                    urdf_, {.link = set_.description.tool, .joints = set_.description.joint_values},
                    {.on_warning = options.on_warning}),
                .turn = {Turn::Kind::free}};
    Results results;
    int stopping = 0;
    std::vector<double> extra_turns;
    for (const Task& task : tasks_) {
      scene.obstacles = task.request.obstacles;
      scene.bounds = {task.start.position.cwiseMin(task.goal.position).array() - 0.7,
                      task.start.position.cwiseMax(task.goal.position).array() + 0.7};
      const ConfigurationSpace space(scene, options);
      Plan result;
      results.seconds.push_back(seconds_of([&] { result = plan(space, task.start, task.goal); }));
      if (!result.solved()) continue;
      results.lengths.push_back(result.length);
      const auto begins_at_rest = [](const TrajectoryPiece& piece) {
        return piece.control_points.size() > 1 &&
               piece.control_points[0] == piece.control_points[1] &&
               piece.angles[0] == piece.angles[1];
      };
      stopping += int{std::ranges::count_if(result.trajectory.pieces(), begins_at_rest) > 1};
      double turn = -task.start.orientation.angularDistance(task.goal.orientation);
      for (std::size_t i = 1; i < result.orientations.size(); ++i)
        turn += result.orientations[i].angularDistance(result.orientations[i - 1]);
      extra_turns.push_back(turn);
    }
    results.print("the hand alone");
    std::cout << "  " << stopping << " stop on the way, "
              << std::ranges::count_if(extra_turns, [](double turn) { return turn > 1e-6; })
              << " turn more than their ends differ, by up to " << std::ranges::max(extra_turns)
              << " rad\n";
  }

 private:
  template <class PlanFor>
  void plan_all(const std::string& name, const PlanFor& plan_for) {
    Results results;
    std::map<std::string_view, int> failures;
    std::vector<RobotPlan> plans(tasks_.size());
    for (std::size_t i = 0; i < tasks_.size(); ++i)
      results.seconds.push_back(seconds_of([&] { plans[i] = plan_for(tasks_[i]); }));
    double duration = 0;
    int contacts = 0;
    for (std::size_t i = 0; i < tasks_.size(); ++i) {
      if (!plans[i].solved()) {
        ++failures[to_string(plans[i].status)];
        continue;
      }
      results.lengths.push_back(plans[i].length);
      duration += plans[i].trajectory.duration();
      meshes_.set_obstacles({.obstacles = tasks_[i].request.obstacles});
      contacts += int{has_contact(meshes_, set_.robot.limits(), plans[i].trajectory)};
    }
    results.print(name);
    std::cout << "  mean duration " << duration / static_cast<double>(results.lengths.size())
              << " s; " << meshes_.name() << " finds contact in " << contacts;
    for (const auto& [status, count] : failures) std::cout << "; " << count << " " << status;
    std::cout << "\n" << std::flush;
  }

  std::filesystem::path urdf_;
  RequestSet set_;
  RobotPeer meshes_;
  std::vector<Task> tasks_;
  std::mt19937_64 random_;  // NOLINT(bugprone-random-generator-seed): a run must repeat.
};

}  // namespace
}  // namespace clearway::bench

int main(int argc, char** argv) try {
  using clearway::bench::TaskBenchmarks;
  const std::map<std::string, void (TaskBenchmarks::*)()> all{
      {"approaches", &TaskBenchmarks::approaches},
      {"grasps", &TaskBenchmarks::grasps},
      {"hand", &TaskBenchmarks::hand},
      {"ik", &TaskBenchmarks::inverse_kinematics},
      {"poses", &TaskBenchmarks::poses},
      {"states", &TaskBenchmarks::states},
      {"tilts", &TaskBenchmarks::tilts}};
  std::vector<std::string> names(argv + std::min(argc, 5), argv + argc);
  if (argc < 5 ||
      !std::ranges::all_of(names, [&](const auto& name) { return all.contains(name); })) {
    std::cerr << "usage: clearway_bench_tasks URDF SRDF FOLDER TOOL [TASK...]\n"
                 "A task is states, poses, grasps, approaches, tilts, ik or hand.\n";
    return 2;
  }
  if (names.empty()) names = {"states", "poses", "grasps", "approaches", "tilts", "ik", "hand"};
  TaskBenchmarks benchmarks(argv[1], argv[2], argv[3], argv[4]);
  for (const std::string& name : names) (benchmarks.*all.at(name))();
  return 0;
} catch (const std::exception& error) {
  std::cerr << "clearway_bench_tasks: " << error.what() << "\n";
  return 2;
}
