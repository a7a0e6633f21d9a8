#include "planners/ompl/ompl_search.hpp"

#include <ompl/base/ScopedState.h>
#include <ompl/base/goals/GoalStates.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/base/samplers/informed/RejectionInfSampler.h>
#include <ompl/geometric/PathSimplifier.h>
#include <ompl/util/Console.h>
#include <ompl/util/Exception.h>

#include <algorithm>
#include <mutex>

#include "clearway/ompl.hpp"
#include "math/eigen.hpp"
#include "planners/ompl/joint_states.hpp"
#include "planners/ompl/ompl_planners.hpp"
#include "planners/ompl/ompl_states.hpp"
#include "planners/ompl/pose_adapters.hpp"

namespace clearway::detail {
namespace {

namespace ob = ompl::base;
namespace og = ompl::geometric;

/// How long an optimizing planner goes on after its first path. A count, unlike a time, repeats.
constexpr int refinement_iterations = 2000;
/// Most trees that find a path at all do so sooner.
constexpr double first_restart_iterations = 20000;

/// Guards OMPL's process-wide seed and log level.
std::mutex ompl_globals;

/// OMPL reports its progress on standard output, and calls every reseeding an error.
class OmplSilence {
 public:
  OmplSilence() {
    const std::scoped_lock lock(ompl_globals);
    if (holders++ > 0) return;
    former_level = ompl::msg::getLogLevel();
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
  }
  OmplSilence(const OmplSilence&) = delete;
  OmplSilence& operator=(const OmplSilence&) = delete;
  ~OmplSilence() {
    const std::scoped_lock lock(ompl_globals);
    if (--holders == 0) ompl::msg::setLogLevel(former_level);
  }

 private:
  static inline int holders = 0;
  static inline ompl::msg::LogLevel former_level = ompl::msg::LOG_NONE;
};

// OMPL 1.7 renamed shortcutPath.
template <class Simplifier>
bool shortcut(Simplifier& simplifier, og::PathGeometric& path) {
  if constexpr (requires { simplifier.partialShortcutPath(path); }) {
    return simplifier.partialShortcutPath(path, 100, 50);
  } else {
    return simplifier.shortcutPath(path, 100, 50);
  }
}

/// OMPL samples the shorter paths directly in a few state spaces only.
class LengthByRejection final : public ob::PathLengthOptimizationObjective {
 public:
  using PathLengthOptimizationObjective::PathLengthOptimizationObjective;

  ob::InformedSamplerPtr allocInformedStateSampler(const ob::ProblemDefinitionPtr& problem,
                                                   unsigned calls) const override {
    return std::make_shared<ob::RejectionInfSampler>(problem, calls);
  }
};

class Search {
 public:
  /// Makes every random generator that the search will use, while no other search reseeds. The
  /// information has its checks, and is not set up yet.
  Search(const ConfigurationSpace* space, ob::SpaceInformationPtr information,
         const ob::ScopedState<>& start, View<ob::ScopedState<>> goals, const OmplPlanner& kind,
         std::uint32_t seed)
      : information_(std::move(information)), kind_(kind), seed_(seed) {
    const std::scoped_lock lock(ompl_globals);
    ompl::RNG::setSeed(seed_ + 1);  // OMPL refuses 0.
    information_->setup();
    problem_ = std::make_shared<ob::ProblemDefinition>(information_);
    problem_->setStartAndGoalStates(start, goals[0]);
    if (goals.size() > 1) {
      const auto all = std::make_shared<ob::GoalStates>(information_);
      for (const ob::ScopedState<>& goal : goals) all->addState(goal);
      problem_->setGoal(all);
    }
    problem_->setOptimizationObjective(
        information_->getStateSpace()->isCompound()
            ? std::make_shared<LengthByRejection>(information_)
            : std::make_shared<ob::PathLengthOptimizationObjective>(information_));
    problem_->setIntermediateSolutionCallback([this](const ob::Planner*,
                                                     const std::vector<const ob::State*>&,
                                                     ob::Cost) { has_path_ = true; });
    simplifier_ = std::make_shared<og::PathSimplifier>(information_);
    planner_ = kind.make(space, information_);
    planner_->setProblemDefinition(problem_);
    planner_->setup();
    make_samplers();
  }

  std::optional<og::PathGeometric> run(const StopTest& stop) {
    double patience = kind_.restarts ? first_restart_iterations : infinity;
    while (kind_.optimizes || !problem_->hasExactSolution()) {
      double searched = 0;
      solve_until([&, refined = 0]() mutable {
        return (has_path_ ? ++refined > refinement_iterations : ++searched > patience) || stop();
      });
      if (searched <= patience || problem_->hasExactSolution()) break;
      restart();
      patience *= 1.5;
    }
    if (!problem_->hasExactSolution()) return {};
    og::PathGeometric path = *problem_->getSolutionPath()->as<og::PathGeometric>();
    simplify(path);
    return path;
  }

 private:
  /// Planners make them when they first run, from the process-wide seed.
  void make_samplers() {
    solve_until([checks = 0]() mutable { return ++checks > 2; });
  }

  void restart() {
    const std::scoped_lock lock(ompl_globals);
    seed_ += 7919;  // Apart from the seeds of neighbouring runs.
    ompl::RNG::setSeed(seed_ + 1);
    planner_->clear();
    problem_->clearSolutionPaths();
    make_samplers();
  }

  void solve_until(const ob::PlannerTerminationConditionFn& stop) {
    planner_->solve(ob::PlannerTerminationCondition(stop));
  }

  /// A shortcut ends inside a segment, and within the tolerance a part of a free segment may be
  /// judged blocked. So each round is checked again.
  void simplify(og::PathGeometric& path) const {
    for (int round = 0; round < 8; ++round) {
      og::PathGeometric shorter = path;
      if (round > 0) shortcut(*simplifier_, shorter);
      simplifier_->reduceVertices(shorter, 100, 50);
      if (shorter.check()) path = shorter;
    }
  }

  ob::SpaceInformationPtr information_;
  OmplPlanner kind_;
  std::uint_fast32_t seed_;
  bool has_path_ = false;
  ob::ProblemDefinitionPtr problem_;
  og::PathSimplifierPtr simplifier_;
  ob::PlannerPtr planner_;
};

const OmplPlanner& planner_named(std::string_view name) {
  return *std::ranges::find(ompl_planners(), name, &OmplPlanner::name);
}

/// `write(point, state)` and `read(state)` convert.
template <class Point, class Write, class Read>
SearchResultOf<Point> run_search(const ConfigurationSpace* space,
                                 const ob::SpaceInformationPtr& information, const Point& start,
                                 std::type_identity_t<View<Point>> goals, std::string_view planner,
                                 std::uint32_t seed, const StopTest& stop, const Write& write,
                                 const Read& read) {
  const OmplSilence silence;
  try {
    ob::ScopedState<> first(information);
    Vector<ob::ScopedState<>> last(goals.size(), first);
    write(start, first.get());
    for (std::size_t i = 0; i < goals.size(); ++i) write(goals[i], last[i].get());
    auto path = Search(space, information, first, last, planner_named(planner), seed).run(stop);
    if (!path) return {};
    SearchResultOf<Point> result{SearchOutcome::found};
    for (const ob::State* state : path->getStates()) result.path.push_back(read(state));
    return result;
  } catch (const ompl::Exception& error) {
    throw Error(std::string(planner) + " cannot plan here: " + error.what());
  }
}

template <class Point>
SearchResultOf<Point> search_poses(const PoseSpace<Point>& space, const ob::StateSpacePtr& states,
                                   const Point& start, std::type_identity_t<View<Point>> goals,
                                   std::string_view planner, std::uint32_t seed,
                                   const StopTest& stop) {
  if (space.is_free(start, goals[0])) return {SearchOutcome::found, {start, goals[0]}};
  const ConfigurationSpace& whole = space.whole().whole();
  const auto information = std::make_shared<ob::SpaceInformation>(states);
  use_in_ompl(whole, information);
  install_pose_checks(whole, *information, space.margin(), space.whole().tilt());
  const PoseMap map(whole, *states);
  const auto read = [&](const ob::State* state) {
    auto pose = to_public(start);
    map.read(state, pose);
    if constexpr (std::is_same_v<Point, Vec4>) {
      return from_eigen(pose);
    } else {
      return pose;
    }
  };
  return run_search(
      &whole, information, start, goals, planner, seed, stop,
      [&](const Point& pose, ob::State* state) { map.write(to_public(pose), state); }, read);
}

}  // namespace

bool ompl_planner_turns(std::string_view planner) { return planner_named(planner).turns; }

std::vector<std::string> ompl_planner_names() {
  std::vector<std::string> names;
  for (const OmplPlanner& planner : ompl_planners()) names.emplace_back(planner.name);
  return names;
}

StopTest stop_within(Patience patience, const StopTest& stop) {
  if (patience.is_endless()) return stop;
  const double steps = 2000 * greater(1.0 * patience.rounds, 0.25);
  return [left = std::make_shared<double>(steps), &stop] { return --*left < 0 || stop(); };
}

SearchResult search_with_ompl(const ConfigurationSpace& space, Vec3 start, View<Vec3> goals,
                              std::string_view planner, std::uint32_t seed, const StopTest& stop) {
  if (space.is_free(to_eigen(start), to_eigen(goals[0])))
    return {SearchOutcome::found, {start, goals[0]}};
  const auto information = std::make_shared<ob::SpaceInformation>(
      std::make_shared<ob::RealVectorStateSpace>(is_planar(space.bounds()) ? 2 : 3));
  use_in_ompl(space, information);
  const StateMap map(space, *information);
  return run_search(
      &space, information, start, goals, planner, seed, stop,
      [&](Vec3 position, ob::State* state) { map.write(to_eigen(position), state); },
      [&](const ob::State* state) { return from_eigen(map.read(state)); });
}

SearchResultOf<Vec4> search_with_ompl(const PoseSpace<Vec4>& space, const Vec4& start,
                                      View<Vec4> goals, bool any_turns, std::string_view planner,
                                      std::uint32_t seed, const StopTest& stop) {
  Vector<Vec4> ends(goals.begin(), goals.end());
  const Interval angles = angles_of(start, goals);
  for (Vec4& end : ends) {
    if (any_turns) end.angle = nearest_alike(end.angle, start.angle);
  }
  const Interval stops = space.whole().stops();
  const auto states = make_pose_states(
      space.whole().whole().bounds(), any_turns ? RotationSpace::circle : RotationSpace::line,
      space.rotation_weight(), greater(angles.begin - full_turn, stops.begin),
      lesser(angles.end + full_turn, stops.end));
  SearchResultOf<Vec4> result = search_poses(space, states, start, ends, planner, seed, stop);
  Vector<Vec4>& path = result.path;
  if (!any_turns || path.empty()) return result;
  path.front() = start;
  path.back() = goals[nearest_goal(goals, path.back(), true)];
  for (std::size_t i = 1; i < path.size(); ++i)
    path[i].angle = nearest_alike(path[i].angle, path[i - 1].angle);
  return result;
}

SearchResultOf<GripperPose> search_with_ompl(const PoseSpace<GripperPose>& space,
                                             const GripperPose& start, View<GripperPose> goals,
                                             std::string_view planner, std::uint32_t seed,
                                             const StopTest& stop) {
  const auto states = make_pose_states(space.whole().whole().bounds(), RotationSpace::sphere,
                                       space.rotation_weight());
  return search_poses(space, states, start, goals, planner, seed, stop);
}

JointSearchResult search_with_ompl(const JointCoordinates& space, const Joints& start,
                                   View<Joints> goals, const Joints& periods,
                                   std::string_view planner, std::uint32_t seed,
                                   const StopTest& stop) {
  Vector<Joints> ends;
  for (const Joints& goal : goals) ends.push_back(nearest_alike(goal, start, periods));
  if (Vector<Joints> way = space.way_between(start, ends[0]); !way.empty())
    return {SearchOutcome::found, std::move(way)};
  const JointStates states(space, start, ends, periods);
  SearchResultOf<Joints> result = run_search(
      nullptr, states.information(), start, ends, planner, seed, stop,
      [&](const Joints& joints, ob::State* state) { states.write(joints, state); },
      [&](const ob::State* state) { return states.read(state); });
  Vector<Joints>& path = result.path;
  if (path.empty()) return {};
  path.front() = start;
  path.back() = nearest_goal(goals, path.back(), periods);
  for (std::size_t i = 1; i < path.size(); ++i)
    path[i] = nearest_alike(path[i], path[i - 1], periods);
  space.add_corners(path);
  if (path.empty()) return {};
  return {SearchOutcome::found, std::move(path)};
}

}  // namespace clearway::detail
