#include "robot_benchmarks.hpp"

#include <random>

namespace clearway::bench {
namespace {

constexpr std::size_t robot_state_count = 4096;
constexpr std::size_t robot_motion_count = 256;

using States = std::span<const JointVector>;

/// Each iteration asks every query of the list, so that all contenders get the same ones.
template <class Ask>
void add_all_of(const RobotSubject& subject, const std::string& measure,
                const std::string& contender, States states, std::size_t stride, Ask ask) {
  subject.add(measure, contender, states.size() / stride, [=] {
    for (std::size_t i = 0; i < states.size(); i += stride)
      benchmark::DoNotOptimize(ask(states.subspan(i, stride)));
  });
}

template <class Checker>
void add_states_and_motions(const RobotSubject& subject, const std::string& contender,
                            const Checker& checker) {
  add_all_of(subject, "state", contender, subject.states, 1,
             [&](States s) { return checker.is_free(s[0]); });
  const auto ask = [&](States s) { return checker.is_free(s[0], s[1]); };
  add_all_of(subject, "motion", contender, subject.motions, 2, ask);
  add_all_of(subject, "near_motion", contender, subject.near_motions, 2, ask);
}

/// Shows that the contenders answer the same question.
void add_robot_counts(const RobotSubject& subject) {
  const RobotSpace& space = subject.space;
  subject.add_figure("disputed_states", [&] {
    return std::ranges::count_if(subject.states, [&](const JointVector& state) {
      return space.is_free(state) &&
             !std::ranges::all_of(subject.peers,
                                  [&](const RobotPeer& peer) { return peer.is_free(state); });
    });
  });
  subject.add_figure("missed_motions", [&] {
    int count = 0;
    for (const auto* list : {&subject.motions, &subject.near_motions}) {
      for (std::size_t i = 0; i < list->size(); i += 2) {
        const States s = States(*list).subspan(i, 2);
        count += int{!space.is_free(s) && subject.peers.front().is_free(s[0], s[1])};
      }
    }
    return count;
  });
}

}  // namespace

RobotSubject::RobotSubject(const std::filesystem::path& file, Problem given)
    : NamedSubject{file.stem().string()},
      problem(std::move(given)),
      space(Robot(*problem.robot), problem.scene, one_core) {
  for (const std::vector<NarrowPhase>& libraries : {fcl_narrow_phases(), coal_narrow_phases()}) {
    for (const NarrowPhase& library : libraries) {
      for (const bool hulls_first : {false, true})
        peers.emplace_back(*problem.robot, problem.scene, library, hulls_first);
    }
  }
  const JointLimits& limits = space.robot().limits();
  const auto within = [](const JointVector& ends, double angle) -> JointVector {
    return ends.array().isFinite().select(ends, angle);
  };
  const JointVector min = within(limits.min, -std::numbers::pi);
  const JointVector max = within(limits.max, std::numbers::pi);
  std::mt19937_64 random(1);
  const auto between = [&](const JointVector& low, const JointVector& high) -> JointVector {
    return low.binaryExpr(
        high, [&](double a, double b) { return std::uniform_real_distribution(a, b)(random); });
  };
  const auto fill_with_free = [&](std::vector<JointVector>& list, const JointVector& low,
                                  const JointVector& high) {
    constexpr int most_tries = 10000000;
    for (int tries = 0; list.size() < 2 * robot_motion_count; ++tries) {
      if (tries == most_tries) throw Error(name + " has too few free states");
      if (const JointVector state = between(low, high); space.is_free(state)) list.push_back(state);
    }
  };
  while (states.size() < robot_state_count) states.push_back(between(min, max));
  fill_with_free(motions, min, max);
  const double half_width = 0.5 / std::sqrt(min.size());
  fill_with_free(near_motions, min.cwiseMax((problem.goal_state.array() - half_width).matrix()),
                 max.cwiseMin((problem.goal_state.array() + half_width).matrix()));
}

void add_robot_benchmarks(const RobotSubject& subject) {
  const RobotSpace& space = subject.space;
  add_states_and_motions(subject, "clearway", space);
  for (const RobotPeer& peer : subject.peers) add_states_and_motions(subject, peer.name(), peer);
  add_robot_counts(subject);
  add_all_of(subject, "first_contact", "clearway", subject.motions, 2,
             [&](States s) { return space.first_contact(s).t; });
  add_all_of(subject, "cubic", "clearway", subject.motions, 4,
             [&](States s) { return space.is_free(s); });
  add_all_of(subject, "nearest", "clearway", subject.motions, 1,
             [&](States s) { return space.nearest(s[0], unlimited, Pairs::obstacles).distance; });
  add_all_of(subject, "stop", "clearway", subject.motions, 2, [&](States s) {
    const JointVector way = s[1] - s[0];
    const JointVector velocity =
        way / (2 * way.cwiseQuotient(space.robot().limits().velocity).cwiseAbs().maxCoeff());
    return space.quickest_stop({s[0], velocity, 0 * velocity}).is_free();
  });

  const SpaceOptions quiet{.threads = 1, .on_warning = [](const std::string&) {}};
  subject.add("prepare", "clearway", 1, [&subject, quiet] {
    benchmark::DoNotOptimize(
        RobotSpace(Robot(*subject.problem.robot, quiet), {subject.problem.scene.gripper}, quiet));
  });
  subject.add("scene", "clearway", 1, [&subject, quiet] {
    benchmark::DoNotOptimize(RobotSpace(subject.space.robot(), subject.problem.scene, quiet));
  });
}

}  // namespace clearway::bench
