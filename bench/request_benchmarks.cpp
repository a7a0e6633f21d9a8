// Plans every request of a folder on one core, beside OMPL's RRTConnect and simplifier on FCL or
// Coal.
#include <ompl/base/DiscreteMotionValidator.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include <fstream>
#include <iostream>
#include <list>
#include <nlohmann/json.hpp>

#include "clearway/clearway.hpp"
#include "coal_peers.hpp"
#include "fcl_peers.hpp"
#include "request_set.hpp"
#include "stopwatch.hpp"

namespace clearway::bench {
namespace {

namespace ob = ompl::base;
using detail::MotionRequest;

JointVector joints_of(const ob::State* state, Eigen::Index count) {
  return Eigen::VectorXd::Map(state->as<ob::RealVectorStateSpace::StateType>()->values, count);
}

class SampledMotions final : public ob::DiscreteMotionValidator {
 public:
  SampledMotions(const ob::SpaceInformationPtr& information, const RobotPeer& peer)
      : DiscreteMotionValidator(information), peer_(peer) {}

  using DiscreteMotionValidator::checkMotion;
  bool checkMotion(const ob::State* from, const ob::State* to) const override {
    const Eigen::Index count = si_->getStateDimension();
    return peer_.is_free(joints_of(from, count), joints_of(to, count));
  }

 private:
  const RobotPeer& peer_;
};

/// A peer, and the longest step of its trees. For 0, OMPL takes a fifth of the joints' extent.
struct PlanningPeer {
  RobotPeer* checks;
  double range;

  std::string name() const {
    return "RRTConnect on " + checks->name() + (range > 0 ? " with short steps" : "");
  }

  /// Its time leaves out building the scene.
  void plan(const JointLimits& limits, const MotionRequest& request, Results& results) const {
    checks->set_obstacles({.obstacles = request.obstacles});
    const auto states = std::make_shared<ob::RealVectorStateSpace>();
    for (Eigen::Index j = 0; j < limits.min.size(); ++j)
      states->addDimension(std::max(limits.min[j], -7.0), std::min(limits.max[j], 7.0));
    ompl::geometric::SimpleSetup setup(states);
    const auto state_at = [&](const JointVector& joints) {
      ob::ScopedState<> state(states);
      state = std::vector(joints.begin(), joints.end());
      return state;
    };
    setup.setStartAndGoalStates(state_at(request.start), state_at(request.goal));
    setup.setStateValidityChecker([&](const ob::State* state) {
      return checks->is_free(joints_of(state, limits.min.size()));
    });
    const ob::SpaceInformationPtr& information = setup.getSpaceInformation();
    information->setMotionValidator(std::make_shared<SampledMotions>(information, *checks));
    const auto planner = std::make_shared<ompl::geometric::RRTConnect>(information);
    planner->setRange(range);
    setup.setPlanner(planner);
    setup.setup();
    results.seconds.push_back(seconds_of([&] {
      // This form of the limit starts no thread.
      setup.solve(ob::timedPlannerTerminationCondition(PlanOptions().time_limit));
      if (setup.haveExactSolutionPath()) setup.simplifySolution();
    }));
    if (setup.haveExactSolutionPath()) results.lengths.push_back(setup.getSolutionPath().length());
  }
};

/// Every set-up gets the same sample of the requests.
PlanningPeer fastest_of(std::list<RobotPeer>& peers, const JointLimits& limits,
                        const std::vector<MotionRequest>& requests) {
  constexpr std::size_t stride = 17;
  PlanningPeer fastest{};
  double least = INFINITY;
  for (RobotPeer& checks : peers) {
    for (const double range : {0.0, 1.0}) {
      const PlanningPeer peer{&checks, range};
      Results results;
      for (std::size_t i = 0; i < requests.size(); i += stride)
        peer.plan(limits, requests[i], results);
      if (results.milliseconds(0.5) >= least) continue;
      least = results.milliseconds(0.5);
      fastest = peer;
    }
  }
  return fastest;
}

nlohmann::json json_of(const JointLimits& limits, const RobotPlan& plan) {
  const auto list = [](const JointVector& joints) {
    return std::vector(joints.begin(), joints.end());
  };
  nlohmann::json json{{"velocity", list(limits.velocity)},
                      {"acceleration", list(limits.acceleration)},
                      {"jerk", list(limits.jerk)},
                      {"waypoints", plan.waypoints.size()}};
  for (const RobotTrajectoryPiece& piece : plan.trajectory.pieces()) {
    nlohmann::json& entry =
        json["trajectory"].emplace_back(nlohmann::json{{"duration", piece.duration}});
    for (const JointVector& point : piece.control_points)
      entry["control_points"].push_back(list(point));
  }
  return json;
}

void run(const char* urdf, const char* srdf, const char* top, const char* plans_file) {
  const RequestSet set = load_request_set(urdf, srdf, top);
  const Robot& robot = set.robot;
  const std::vector<MotionRequest>& requests = set.requests;
  const SpaceOptions options = one_quiet_thread();

  Results own;
  std::vector<RobotPlan> plans;
  plans.reserve(requests.size());
  for (const MotionRequest& request : requests) {
    const Scene scene{.obstacles = request.obstacles};
    own.seconds.push_back(seconds_of([&] {
      plans.push_back(plan(RobotSpace(robot, scene, options), request.start, request.goal));
    }));
    if (plans.back().solved()) own.lengths.push_back(plans.back().length);
  }
  own.print("Clearway");

  std::list<RobotPeer> peers;
  for (const std::vector<NarrowPhase>& libraries : {fcl_narrow_phases(), coal_narrow_phases()}) {
    for (const NarrowPhase& library : libraries) {
      for (const bool hulls_first : {false, true})
        peers.emplace_back(set.description, Scene(), library, hulls_first);
    }
  }
  std::ofstream lines(plans_file);
  int contacts = 0;
  for (std::size_t i = 0; i < plans.size(); ++i) {
    if (!plans[i].solved()) continue;
    peers.front().set_obstacles({.obstacles = requests[i].obstacles});
    contacts += int{has_contact(peers.front(), robot.limits(), plans[i].trajectory)};
    lines << json_of(robot.limits(), plans[i]) << "\n";
  }
  if (!lines.flush()) throw Error(std::string(plans_file) + " cannot be written");
  std::cout << peers.front().name() << " finds contact in " << contacts << " of them\n"
            << std::flush;

  const PlanningPeer peer = fastest_of(peers, robot.limits(), requests);
  Results others;
  for (const MotionRequest& request : requests) peer.plan(robot.limits(), request, others);
  others.print(peer.name());
  std::cout << "Clearway's median is " << others.milliseconds(0.5) / own.milliseconds(0.5)
            << " times faster\n";
}

}  // namespace
}  // namespace clearway::bench

int main(int argc, char** argv) {
  if (argc != 5) {
    std::cerr << "usage: clearway_bench_plans URDF SRDF FOLDER PLANS\n";
    return 2;
  }
  try {
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    clearway::bench::run(argv[1], argv[2], argv[3], argv[4]);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "clearway_bench_plans: " << error.what() << "\n";
    return 2;
  }
}
