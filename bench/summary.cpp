#include "summary.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <iomanip>
#include <iostream>
#include <numeric>

namespace clearway::bench {
namespace {

template <class AnySubject>
struct ColumnOf {
  std::string title;
  std::function<double(const AnySubject&)> value;
};
using Column = ColumnOf<Subject>;

template <class AnySubject>
void print_table(const std::string& title, const std::list<AnySubject>& subjects,
                 const std::vector<ColumnOf<AnySubject>>& columns) {
  const auto measured = [&](const AnySubject& s) { return !std::isnan(columns[0].value(s)); };
  if (std::ranges::none_of(subjects, measured)) return;
  std::cout << "\n" << title << "\n\n| problem |";
  for (const auto& column : columns) std::cout << " " << column.title << " |";
  std::cout << "\n|---|";
  for (std::size_t i = 0; i < columns.size(); ++i) std::cout << "--:|";
  for (const AnySubject& subject : subjects) {
    std::cout << "\n| " << subject.name << " |";
    for (const auto& column : columns) {
      const double value = column.value(subject);
      const int decimals = value == std::round(value) || value >= 100 ? 0
                           : value >= 5                               ? 1
                           : value >= 2                               ? 2
                                                                      : 3;
      std::cout << " " << std::fixed << std::setprecision(decimals) << value << " |";
    }
  }
  std::cout << "\n";
}

/// Shows that the contenders answer the same question.
double disagreement(const Subject& subject) {
  const auto sample = std::span(subject.workload.positions).first(2000);
  double worst = 0;
  for (const std::unique_ptr<Peer>& peer : subject.peers) {
    const auto missed = std::ranges::count_if(sample, [&](const Eigen::Vector3d& p) {
      return subject.space.is_free(p) && !peer->is_free(p);
    });
    worst = std::max(worst, static_cast<double>(missed));
  }
  return worst;
}

}  // namespace

void Summary::ReportRuns(const std::vector<Run>& runs) {
  std::vector<Run> shown;
  for (const Run& run : runs) {
    if (run.run_type != Run::RT_Iteration) {
      if (run.aggregate_name == "median") shown.push_back(run);
      continue;
    }
    if (run.counters.empty())
      times_[run.run_name.function_name].push_back(run.GetAdjustedRealTime());
    for (const auto& [name, counter] : run.counters)
      times_[run.run_name.function_name + "/" + name].push_back(counter);
    if (run.repetitions == 1) shown.push_back(run);
  }
  ConsoleReporter::ReportRuns(shown);
}

double Summary::time(const std::string& name) const {
  double least = NAN;
  for (auto [key, values] : times_) {
    if (name.ends_with('_') || name.ends_with('/') ? !key.starts_with(name) : key != name) continue;
    std::ranges::sort(values);
    // The mean of the middle half. A median jumps where a machine has a quick and a slow state.
    const auto middle =
        std::span(values).subspan(values.size() / 4, values.size() - values.size() / 4 * 2);
    least = std::fmin(
        least, std::reduce(middle.begin(), middle.end()) / static_cast<double>(middle.size()));
  }
  return least;
}

void Summary::print(const std::list<RobotSubject>& subjects) const {
  const auto us = [&](const std::string& name, double scale = 1e-3) {
    return [=, this](const RobotSubject& s) { return time(s.name + "/" + name) * scale; };
  };
  for (const std::string measure : {"state", "motion", "near_motion"}) {
    const auto fcl = us(measure + "/fcl_");
    const auto coal = us(measure + "/coal_");
    const auto ours = us(measure + "/clearway");
    print_table("One " + measure + " of a robot, in us", subjects,
                {{"Clearway", ours},
                 {"FCL", fcl},
                 {"Coal", coal},
                 {"times faster",
                  [&](const RobotSubject& s) { return std::fmin(fcl(s), coal(s)) / ours(s); }}});
  }
  print_table("Other queries of a robot, in us", subjects,
              {{"first contact of a motion", us("first_contact/clearway")},
               {"cubic", us("cubic/clearway")},
               {"nearest obstacle", us("nearest/clearway")},
               {"quickest stop", us("stop/clearway")}});
  print_table("Building for a robot, in ms", subjects,
              {{"the robot with its gripper's parts", us("prepare/clearway", 1e-6)},
               {"the scene around it", us("scene/clearway", 1e-6)}});
  print_table("A robot's answers", subjects,
              {{"of 4,096 states, free for Clearway alone", us("disputed_states/value", 1)},
               {"of 512 motions, blocked but free by samples", us("missed_motions/value", 1)}});
}

void Summary::print(const std::list<Subject>& subjects) const {
  const auto ns = [&](const std::string& name, double scale = 1) {
    return [=, this](const Subject& s) { return time(s.name + "/" + name) * scale; };
  };
  const auto ratio = [&](const std::string& a, const std::string& b) {
    return [=](const Subject& s) { return ns(a)(s) / ns(b)(s); };
  };
  const auto lead = [&](const std::string& measure, const std::string& ours) {
    return [=](const Subject& s) {
      return std::fmin(ns(measure + "/fcl_")(s), ns(measure + "/coal_")(s)) /
             ns(ours + "/clearway")(s);
    };
  };
  for (const std::string measure : {"position", "near_position", "motion"}) {
    std::vector<Column> columns{
        {"FCL mesh", ns(measure + "/fcl_mesh")},
        {"FCL convex", ns(measure + "/fcl_convex_")},
        {"Coal", ns(measure + "/coal_")},
        {"Clearway", ns(measure + "/clearway")},
        {"times faster", lead(measure, measure)},
        {"than FCL mesh", ratio(measure + "/fcl_mesh", measure + "/clearway")}};
    if (measure != "near_position")
      columns.push_back({"in a batch", ns(measure + "_batch/clearway")});
    print_table("One " + measure + ", in ns", subjects, columns);
  }
  for (const std::string kind : {"axis", "free"}) {
    std::vector<Column> columns;
    for (const std::string what : {"pose", "motion"}) {
      const std::string measure = std::string(kind).append("_").append(what);
      columns.insert(columns.end(), {{what + ": FCL", ns(measure + "/fcl_")},
                                     {"Coal", ns(measure + "/coal_")},
                                     {"Clearway", ns(measure + "/clearway")},
                                     {"times faster", lead(measure, measure)}});
    }
    columns.push_back({"of 2,000 poses, free for Clearway alone", ns(kind + "_disputed/value")});
    print_table(kind == "axis" ? "Turning about an axis, in ns" : "Turning freely, in ns", subjects,
                columns);
  }
  print_table("A space with an axis", subjects,
              {{"build, ms", ns("axis_build/clearway", 1e-6)},
               {"MB", ns("axis_bytes/value", 1e-6)},
               {"slices", ns("axis_slices/value")}});
  print_table("A plan that turns, in ms", subjects,
              {{"all of `plan`", ns("turning_plan/clearway", 1e-6)},
               {"RRTConnect and simplifier on FCL", ns("turning_plan/rrt_connect_", 1e-6)},
               {"times faster", ratio("turning_plan/rrt_connect_", "turning_plan/clearway")}});
  print_table("One distance, in us", subjects,
              {{"FCL mesh", ns("distance/fcl_mesh", 1e-3)},
               {"Clearway", ns("distance/clearway", 1e-3)},
               {"times faster", ratio("distance/fcl_mesh", "distance/clearway")}});
  for (const std::string measure : {"pairs", "cloud_pairs"}) {
    print_table("Plans between random " + measure + ", in ms", subjects,
                {{"median", ns(measure + "/50", 1e-6)},
                 {"95th percentile", ns(measure + "/95", 1e-6)},
                 {"99th", ns(measure + "/99", 1e-6)},
                 {"no path", ns(measure + "/no_path")},
                 {"no verdict in 2 s", ns(measure + "/undecided")}});
  }
  print_table("The problem's own plan or proof, in ms", subjects,
              {{"`plan`", ns("plan/clearway", 1e-6)}});
  print_table("One motion beside continuous peers, in ns", subjects,
              {{"FCL", ns("sweep/fcl_")},
               {"Bullet", ns("sweep/bullet_")},
               {"times faster than the quicker", ratio("sweep/", "motion/clearway")},
               {"of 2,000 answers, FCL's differ in", ns("sweeps_that_differ/fcl_")},
               {"Bullet's", ns("sweeps_that_differ/bullet_")}});
  const auto speed_up = [&](const std::string& measure) {
    return ratio(measure + "_batch/clearway", measure + "_batch/clearway_all_cores");
  };
  print_table(
      "Batches on all cores, times one core", subjects,
      {{"positions", speed_up("position")},
       {"motions", speed_up("motion")},
       {"cubics", speed_up("cubic")},
       {"two threads that share no work", ratio("machine/one_thread", "machine/two_threads")}});
  const auto with_build = [&](const std::string& peer) {
    return [=](const Subject& s) {
      return ns("build/fcl_mesh", 1e-6)(s) + ns("first_path/" + peer, 1e-6)(s);
    };
  };
  print_table("From loaded geometry to the first plan, in ms", subjects,
              {{"Clearway", ns("first_plan/clearway", 1e-6)},
               {"FCL mesh build and RRTConnect on it", with_build("mesh")},
               {"the same build, with RRTConnect on the fastest set-up", with_build("fastest")}});
  for (const std::string kind : {"obstacles", "triangles"}) {
    print_table("Ten times the " + kind + ", times the original", subjects,
                {{"build", ratio(kind + "_build/clearway", "build/clearway")},
                 {"memory", ns(kind + "_memory/value")},
                 {"position", ratio(kind + "_position/clearway", "position/clearway")},
                 {"motion", ratio(kind + "_motion/clearway", "motion/clearway")}});
  }
  print_table("Other queries, in ns", subjects,
              {{"first contact of a motion", ns("first_contact/clearway")},
               {"times faster than a peer's yes or no", lead("motion", "first_contact")},
               {"cubic", ns("cubic/clearway")},
               {"times a motion", ratio("cubic/clearway", "motion/clearway")}});
  const auto megabytes = [](const Subject& s) {
    return static_cast<double>(s.space.statistics().cell_bytes + s.space.statistics().tree_bytes) /
           1e6;
  };
  const auto mixed = [](const Subject& s) {
    const SpaceStatistics counts = s.space.statistics();
    return 100.0 * static_cast<double>(counts.mixed_voxels) / static_cast<double>(counts.voxels);
  };
  print_table(
      "Build, in ms", subjects,
      {{"FCL mesh", ns("build/fcl_mesh", 1e-6)},
       {"Clearway", ns("build/clearway", 1e-6)},
       {"times as long", ratio("build/clearway", "build/fcl_mesh")},
       {"on all cores", ns("build/clearway_all_cores", 1e-6)},
       {"cells", [](const Subject& s) { return static_cast<double>(s.space.statistics().cells); }},
       {"mixed voxels, %", mixed},
       {"MB", megabytes}});
  print_table("A plan, in ms", subjects,
              {{"RRTConnect and simplifier on FCL", ns("plan/rrt_connect", 1e-6)},
               {"Clearway's taut path", ns("taut_path/clearway", 1e-6)},
               {"times faster", ratio("plan/rrt_connect", "taut_path/clearway")},
               {"smoothing and timing", ns("smoothing/clearway", 1e-6)},
               {"all of `plan`", ns("plan/clearway", 1e-6)},
               {"times faster", ratio("plan/rrt_connect", "plan/clearway")},
               {"times as long with a preferred 2 cm",
                ratio("preferring_plan/clearway", "plan/clearway")}});
  print_table(
      "The plan's quality", subjects,
      {{"length, m", ns("quality/length")},
       {"times BITstar's after 2 s", ratio("quality/length", "quality/bit_star_length")},
       {"duration, s", ns("quality/duration")},
       {"times stopping at each corner", ratio("quality/duration", "quality/stopping_duration")},
       {"straight moves over the optimum, %", ns("quality/straight_excess", 100)}});
  for (const std::string measure : {"position", "motion", "first_contact", "nearest",
                                    "nearest_within_5_cm", "rest_of_trajectory"}) {
    print_table("Latency of " + measure + ", in us", subjects,
                {{"median", ns("latency/" + measure + "/median", 1e-3)},
                 {"99.9th percentile", ns("latency/" + measure + "/tail", 1e-3)},
                 {"maximum", ns("latency/" + measure + "/maximum", 1e-3)}});
  }
  print_table(
      "Edits and penetration, in ms", subjects,
      {{"moving one obstacle", ns("edit/clearway", 1e-6)},
       {"share of a rebuild, %",
        [&](const Subject& s) { return 100 * ratio("edit/clearway", "build/clearway")(s); }},
       {"penetration, median", ns("penetration/median", 1e-6)},
       {"maximum", ns("penetration/maximum", 1e-6)}});
  print_table("A cloud of 100,000 points", subjects,
              {{"FCL's octree build, ms", ns("cloud_build/fcl_octree", 1e-6)},
               {"Clearway's", ns("cloud_build/clearway", 1e-6)},
               {"times as long", ratio("cloud_build/clearway", "cloud_build/fcl_octree")},
               {"a position, us", ns("cloud_position/clearway", 1e-3)},
               {"times faster", ratio("cloud_position/fcl_", "cloud_position/clearway")},
               {"a motion, us", ns("cloud_motion/clearway", 1e-3)},
               {"times faster", ratio("cloud_motion/fcl_", "cloud_motion/clearway")}});
  print_table("Of 2,000 positions", subjects,
              {{"free for Clearway, blocked for any FCL set-up", disagreement}});

  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::cout << "\nPeak memory of the whole process: " << usage.ru_maxrss * 1024 / 1000000
            << " MB. Instruction set: " << system_info().instruction_set << ".\n";
}

}  // namespace clearway::bench
