#include "campaign/experiment.hpp"

#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/tools/benchmark/Benchmark.h>

#include <chrono>
#include <sstream>

#include "clearway/ompl.hpp"
#include "math/rotation.hpp"
#include "planners/ompl/ompl_states.hpp"
#include "planners/ompl/pose_states.hpp"
#include "util/messages.hpp"

namespace clearway::campaign {
namespace {

namespace ob = ompl::base;
namespace og = ompl::geometric;
using ompl::tools::Benchmark;

ob::PlannerStatus ompl_status(PlanStatus status) {
  if (status == PlanStatus::solved) return ob::PlannerStatus::EXACT_SOLUTION;
  if (status == PlanStatus::no_path) return detail::infeasible();
  if (status == PlanStatus::invalid_start) return ob::PlannerStatus::INVALID_START;
  return status == PlanStatus::invalid_goal ? ob::PlannerStatus::INVALID_GOAL
                                            : ob::PlannerStatus::TIMEOUT;
}

/// Sets the position, and of the angle and the orientation the one that the space's states have.
ob::ScopedState<> state_of(const ConfigurationSpace& space,
                           const ob::SpaceInformationPtr& information, const GripperPose& pose,
                           double angle) {
  ob::ScopedState<> state(information);
  const Turn::Kind kind = space.turn().kind;
  if (kind == Turn::Kind::none) {
    detail::StateMap(space, *information).write(pose.position, state.get());
    return state;
  }
  const detail::PoseMap map(space, *information->getStateSpace());
  kind == Turn::Kind::axis ? map.write(AxisPose{pose.position, angle}, state.get())
                           : map.write(pose, state.get());
  return state;
}

ob::StateSpacePtr states_of(const ConfigurationSpace& space) {
  const Turn& turn = space.turn();
  if (turn.kind == Turn::Kind::none)
    return std::make_shared<ob::RealVectorStateSpace>(detail::is_planar(space.bounds()) ? 2 : 3);
  // So that the log's solution length is nearly the way of the gripper's origin, as in the report.
  constexpr double rotation_weight = 1e-6;
  return detail::make_pose_states(
      space.bounds(),
      turn.kind == Turn::Kind::axis ? detail::RotationSpace::line : detail::RotationSpace::sphere,
      rotation_weight, std::max(turn.min, -detail::largest_angle),
      std::min(turn.max, detail::largest_angle));
}

/// OMPL's benchmark tries random motions within the bounds, so a continuous joint gets a few turns.
ob::StateSpacePtr states_of(const RobotSpace& space, const Problem& task) {
  const JointLimits& limits = space.robot().limits();
  const auto states = std::make_shared<ob::RealVectorStateSpace>();
  for (Eigen::Index j = 0; j < limits.min.size(); ++j) {
    if (std::isfinite(limits.min[j])) {
      states->addDimension(limits.min[j], limits.max[j]);
      continue;
    }
    const auto [least, most] = std::minmax(task.start_state[j], task.goal_state[j]);
    states->addDimension(least - detail::full_turn, most + detail::full_turn);
  }
  return states;
}

ob::ScopedState<> state_of(const ob::SpaceInformationPtr& information, const JointVector& joints) {
  ob::ScopedState<> state(information);
  state = std::vector(joints.begin(), joints.end());
  return state;
}

/// All of `plan` as an OMPL planner, so that what is measured is what users get.
class WholePlan final : public ob::Planner {
 public:
  WholePlan(const ob::SpaceInformationPtr& information, const Trial& trial, Run& run)
      : Planner(information, run.planner), trial_(trial), run_(run) {}

  ob::PlannerStatus solve(const ob::PlannerTerminationCondition& /*stop*/) override {
    PlanOptions options = trial_.options;
    options.planner = run_.planner;
    try {
      return std::visit([&](const auto& space) { return solve_in(space, options); }, trial_.space);
    } catch (...) {
      failure_ = std::current_exception();
      return ob::PlannerStatus::CRASH;
    }
  }

  /// The benchmark would swallow it.
  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  Plan plan_in(const ConfigurationSpace& space, const PlanOptions& options) const {
    return plan(space, trial_.task, options);
  }
  RobotPlan plan_in(const RobotSpace& space, PlanOptions options) const {
    const Problem& task = trial_.task;
    options.motion = task.motion;
    return task.goals.empty() ? plan(space, task.start_state, task.goal_state, options)
                              : plan_to_any(space, task.start_state, task.goals, options);
  }

  template <class Space>
  ob::PlannerStatus solve_in(const Space& space, const PlanOptions& options) {
    const auto begin = std::chrono::steady_clock::now();
    const auto result = plan_in(space, options);
    run_.time = std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count();
    run_.status = to_string(result.status);
    run_.length = result.length;
    run_.duration = result.trajectory.duration();
    if (result.solved()) {
      const auto path = std::make_shared<og::PathGeometric>(si_);
      for (std::size_t i = 0; i < result.waypoints.size(); ++i)
        path->append(waypoint(space, result, i).get());
      pdef_->addSolutionPath(path, false, 0, getName());
    }
    return ompl_status(result.status);
  }

  ob::ScopedState<> waypoint(const ConfigurationSpace& space, const Plan& result,
                             std::size_t i) const {
    GripperPose pose{result.waypoints[i]};
    if (!result.orientations.empty()) pose.orientation = result.orientations[i];
    return state_of(space, si_, pose, result.angles.empty() ? 0 : result.angles[i]);
  }
  ob::ScopedState<> waypoint(const RobotSpace& /*space*/, const RobotPlan& result,
                             std::size_t i) const {
    return state_of(si_, result.waypoints[i]);
  }

  const Trial& trial_;
  Run& run_;
  std::exception_ptr failure_;
};

og::SimpleSetup setup_of(const Trial& trial) {
  const Problem& task = trial.task;
  const auto* gripper = std::get_if<ConfigurationSpace>(&trial.space);
  og::SimpleSetup setup(gripper != nullptr ? states_of(*gripper)
                                           : states_of(std::get<RobotSpace>(trial.space), task));
  const ob::SpaceInformationPtr& information = setup.getSpaceInformation();
  std::visit([&](const auto& space) { use_in_ompl(space, information); }, trial.space);
  if (gripper != nullptr) {
    setup.setStartAndGoalStates(
        state_of(*gripper, information, {task.start, task.start_orientation}, task.start_angle),
        state_of(*gripper, information, {task.goal, task.goal_orientation}, task.goal_angle));
  } else {
    setup.setStartAndGoalStates(state_of(information, task.start_state),
                                state_of(information, task.goal_state));
  }
  return setup;
}

class LogWriter final : public Benchmark {
 public:
  LogWriter(og::SimpleSetup& setup, CompleteExperiment experiment) : Benchmark(setup) {
    exp_ = std::move(experiment);
  }
};

}  // namespace

struct Experiment::Description {
  Benchmark::CompleteExperiment header;
};

Experiment::Experiment(std::string name, const Settings& settings)
    : name_(std::move(name)), settings_(settings) {
  ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
}

Experiment::~Experiment() = default;

Run Experiment::run(const Trial& trial, const std::string& planner) {
  Run run{.trial = trial.number, .planner = planner, .build_time = trial.build_time};
  og::SimpleSetup setup = setup_of(trial);
  const auto whole_plan = std::make_shared<WholePlan>(setup.getSpaceInformation(), trial, run);
  setup.setPlanner(whole_plan);
  Benchmark benchmark(setup, name_);
  benchmark.addPlanner(whole_plan);
  benchmark.addExperimentParameter("random_pairs", "BOOLEAN", settings_.random_pairs ? "1" : "0");
  benchmark.addExperimentParameter("jitter", "REAL", detail::to_text(settings_.jitter));
  benchmark.addExperimentParameter("jitter_angle", "REAL", detail::to_text(settings_.jitter_angle));
  Benchmark::Request request(settings_.time_limit,
                             static_cast<double>(trial.options.memory_limit >> 20), 1);
  request.displayProgress = false;
  request.saveConsoleOutput = false;
  request.simplify = false;
  benchmark.benchmark(request);
  whole_plan->rethrow_failure();

  const Benchmark::CompleteExperiment& recorded = benchmark.getRecordedExperimentData();
  if (recorded.planners.empty() || recorded.planners[0].runs.empty())
    throw Error("OMPL's benchmark recorded no run of " + planner);
  if (!description_) description_ = std::make_unique<Description>(Description{recorded});
  run.log_properties = recorded.planners[0].runs[0];
  // OMPL's own time includes starting and joining a timer thread, which outlasts most plans.
  run.log_properties["time REAL"] = detail::to_text(run.time);
  run.log_properties["build time REAL"] = detail::to_text(run.build_time);
  run.log_properties["trial INTEGER"] = std::to_string(run.trial);
  if (run.solved()) run.log_properties["trajectory duration REAL"] = detail::to_text(run.duration);
  return run;
}

std::string Experiment::log_of(const std::vector<Run>& runs) const {
  Benchmark::CompleteExperiment experiment = description_->header;
  experiment.seed = settings_.seed;
  experiment.runCount = 0;
  experiment.totalDuration = 0;
  std::map<std::string, Benchmark::PlannerExperiment> planners;
  for (const Run& run : runs) {
    Benchmark::PlannerExperiment& planner = planners[run.planner];
    planner.name = "geometric_" + run.planner;
    planner.runs.emplace_back().insert(run.log_properties.begin(), run.log_properties.end());
    experiment.runCount = std::max(experiment.runCount, static_cast<unsigned>(planner.runs.size()));
    experiment.totalDuration += run.time;
  }
  experiment.planners.clear();
  for (auto& [name, planner] : planners) experiment.planners.push_back(std::move(planner));
  og::SimpleSetup unused(std::make_shared<ob::RealVectorStateSpace>(1));
  std::ostringstream log;
  if (!LogWriter(unused, std::move(experiment)).saveResultsToStream(log))
    throw Error("OMPL cannot write the log of " + name_);
  return log.str();
}

}  // namespace clearway::campaign
