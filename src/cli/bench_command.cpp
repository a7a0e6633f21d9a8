#include <algorithm>
#include <iostream>

#include "campaign/experiment.hpp"
#include "campaign/ledger.hpp"
#include "campaign/report.hpp"
#include "campaign/statistics.hpp"
#include "cli/commands.hpp"
#include "cli/interruption.hpp"
#include "cli/json.hpp"
#include "io/text/text_file.hpp"
#include "planners/planner_choice.hpp"
#include "util/messages.hpp"

namespace clearway::cli {
namespace {

using campaign::Ledger;
using campaign::PlannerStatistics;
using campaign::ProblemRuns;

struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;

  std::string name() const {
    return count == 1 ? ""
                      : std::to_string(index == 0 ? count : index) + "-of-" + std::to_string(count);
  }
};

/// Job arrays count from 0 or from 1, so 0/N and N/N are the same shard.
Shard parse_shard(const std::string& text) {
  const std::vector<std::string_view> halves = detail::split(text, '/');
  const double index = detail::parse_number(halves.front()).value_or(-1);
  const double count = detail::parse_number(halves.back()).value_or(-1);
  if (halves.size() != 2 || index < 0 || index > count || count < 1 || count > 1e9 ||
      index != std::floor(index) || count != std::floor(count)) {
    throw Error("--shard takes I/N, with I from 1 to N or from 0 to N - 1, not " +
                detail::in_quotes(text));
  }
  return {static_cast<std::size_t>(std::fmod(index, count)), static_cast<std::size_t>(count)};
}

/// One word, as OMPL's logs need it, with no dot, and unlike the names that are taken.
std::string experiment_name(const std::filesystem::path& title, std::set<std::string>& taken) {
  std::string stem = Json::parse(json_line(title.string()));
  std::ranges::replace_if(
      stem, [](unsigned char c) { return c <= ' ' || c == '.' || c == 127; }, '_');
  std::string name = stem;
  for (int copy = 2; !taken.insert(name).second; ++copy) name = stem + "-" + std::to_string(copy);
  return name;
}

/// True once in so long a time.
class Metronome {
 public:
  explicit Metronome(double seconds) : period_(seconds) {}

  bool ticks() {
    if (std::chrono::steady_clock::now() - last_ < period_) return false;
    last_ = std::chrono::steady_clock::now();
    return true;
  }

 private:
  std::chrono::duration<double> period_;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

/// A problem file, or a folder of requests.
struct Subject {
  std::filesystem::path path;
  std::shared_ptr<campaign::Setup> setup;
  std::vector<std::filesystem::path> inputs;  ///< A change of these files makes another campaign.
  std::vector<detail::MotionRequest> requests{};
};

std::vector<Subject> subjects_of(const BenchArguments& arguments, const CommonOptions& common) {
  std::vector<Subject> subjects;
  std::shared_ptr<campaign::Setup> robot;
  for (const std::filesystem::path& path : arguments.problems) {
    if (!std::filesystem::is_directory(path)) {
      subjects.push_back(
          {path,
           std::make_shared<campaign::Setup>(campaign::Setup{load_problem(path, common.load)}),
           {path}});
      continue;
    }
    if (arguments.robot.empty())
      detail::Location{path}.fail("a folder of requests needs its robot; give that with --robot");
    for (const detail::RequestFolder& folder : detail::find_requests(path)) {
      if (!robot)
        robot = std::make_shared<campaign::Setup>(campaign::Setup{detail::load_request_robot(
            arguments.robot, arguments.srdf, folder.files[0].request, common.load)});
      Subject& subject =
          subjects.emplace_back(Subject{folder.folder,
                                        robot,
                                        {arguments.robot},
                                        load_requests(folder, *robot->problem.robot, common.load)});
      if (!arguments.srdf.empty()) subject.inputs.push_back(arguments.srdf);
      for (const auto& [request, scene] : folder.files)
        subject.inputs.insert(subject.inputs.end(), {request, scene});
    }
  }
  if (!robot && !arguments.robot.empty())
    throw Error("--robot goes with a folder of requests; a problem file names its own robot");
  return subjects;
}

struct Job {
  Subject subject;
  std::string name;
  Ledger ledger;
  std::vector<std::pair<std::size_t, std::string>> pending{};  ///< Trials and planners.
};

std::vector<std::string> planners_for(const std::vector<std::string>& named,
                                      const Problem& problem) {
  std::vector<std::string> planners;
  for (const std::string& wanted :
       named.empty() ? std::vector<std::string>{"", "RRTConnect"} : named) {
    const std::string planner = problem.robot
                                    ? detail::resolve_robot_planner(wanted)
                                    : detail::resolve_planner(wanted, problem.scene.turn.kind);
    if (std::ranges::count(planners, planner) == 0) planners.push_back(planner);
  }
  return planners;
}

std::vector<Job> jobs_of(const BenchArguments& arguments, const CommonOptions& common) {
  constexpr std::size_t usual_runs = 20;
  const Shard shard = parse_shard(arguments.shard);
  // An unknown name is refused before anything is read or made.
  planners_for(arguments.planners, {});
  std::error_code error;
  std::filesystem::create_directories(arguments.folder, error);
  if (error) detail::Location{arguments.folder}.fail("cannot be made: " + error.message());

  std::vector<Job> jobs;
  std::set<std::string> names;
  std::size_t dealt = 0;
  std::size_t finished = 0;
  for (Subject& subject : subjects_of(arguments, common)) {
    const std::size_t requests = subject.requests.size();
    const std::string name = experiment_name(
        requests > 0 ? std::filesystem::canonical(subject.path).filename() : subject.path.stem(),
        names);
    const std::vector<std::string> planners = detail::Location{subject.path}.blame(
        [&] { return planners_for(arguments.planners, subject.setup->problem); });
    Ledger ledger(arguments.folder, name, shard.name(), subject.inputs, arguments.settings);
    Job job{std::move(subject), name, std::move(ledger)};
    const std::size_t trials =
        requests > 0 ? requests * arguments.runs.value_or(1) : arguments.runs.value_or(usual_runs);
    for (std::size_t trial = 0; trial < trials; ++trial) {
      if (++dealt % shard.count != shard.index) continue;
      for (const std::string& planner : planners) {
        finished += job.ledger.has(trial, planner) ? 1 : 0;
        if (!job.ledger.has(trial, planner)) job.pending.emplace_back(trial, planner);
      }
    }
    jobs.push_back(std::move(job));
  }
  if (finished > 0)
    std::cerr << "clearway: keeping " << counted(finished, "run") << " that the folder has\n";
  return jobs;
}

void run_job(Job& job, const campaign::Settings& settings, const SpaceOptions& options,
             const Interruption& interruption) {
  campaign::TrialMaker maker(*job.subject.setup, job.subject.requests, settings, options);
  campaign::Experiment experiment(job.name, settings);
  std::optional<campaign::Trial> trial;
  Metronome saving(0.5);
  Metronome telling(2);
  std::size_t done = 0;
  const auto save = [&] {
    if (done > 0) job.ledger.save(experiment.log_of(job.ledger.own_runs()));
  };
  for (const auto& task : job.pending) {
    if (interruption.happened()) break;
    try {
      campaign::Run run = detail::Location{job.subject.path}.blame([&] {
        if (!trial || trial->number != task.first) trial = maker.make(task.first);
        trial->options.cancel = interruption.token();
        return experiment.run(*trial, task.second);
      });
      if (interruption.happened()) break;
      job.ledger.add(std::move(run));
    } catch (const Error&) {
      save();
      throw;
    }
    ++done;
    if (saving.ticks()) save();
    if (telling.ticks() || done == job.pending.size())
      std::cerr << "clearway: " << job.name << ": " << done << " of " << job.pending.size()
                << " runs\n";
  }
  save();
}

Json summary_json(const std::vector<ProblemRuns>& problems) {
  Json rows = Json::array();
  for (const ProblemRuns& problem : problems) {
    for (const PlannerStatistics& planner : campaign::statistics_of(problem.runs)) {
      rows.push_back({{"problem", problem.name},
                      {"planner", planner.planner},
                      {"runs", planner.runs()},
                      {"success_rate", planner.success_rate()},
                      {"outcomes", planner.outcomes},
                      {"time", planner.times.percentile(0.5)},
                      {"time_90", planner.times.percentile(0.9)},
                      {"time_99", planner.times.percentile(0.99)},
                      {"build_time", planner.build_times.percentile(0.5)},
                      {"length", planner.lengths.percentile(0.5)},
                      {"duration", planner.durations.percentile(0.5)},
                      {"mean_length", planner.lengths.mean()}});
    }
  }
  return rows;
}

void print_medians(const std::vector<ProblemRuns>& problems) {
  for (const ProblemRuns& problem : problems) {
    for (const PlannerStatistics& planner : campaign::statistics_of(problem.runs)) {
      std::cout << problem.name << ", " << planner.planner << ": "
                << planner.lengths.values().size() << " of " << planner.runs() << " solved, median "
                << campaign::three_digits(1e3 * planner.times.percentile(0.5)) << " ms\n";
    }
  }
}

}  // namespace

int run_bench(const BenchArguments& arguments, const CommonOptions& common) {
  std::vector<Job> jobs = jobs_of(arguments, common);
  const Interruption interruption;
  for (Job& job : jobs) run_job(job, arguments.settings, common.space, interruption);

  std::vector<ProblemRuns> problems;
  problems.reserve(jobs.size());
  for (const Job& job : jobs) {
    problems.push_back(job.ledger.all_runs());
    problems.back().has_robot = job.subject.setup->problem.robot.has_value();
  }
  const std::filesystem::path report = arguments.folder / "report.html";
  detail::write_file(report, campaign::report_html(problems, arguments.settings));
  if (interruption.happened())
    std::cerr << "clearway: interrupted; the same command goes on from here\n";
  Interruption::pass_on();
  if (common.json) {
    std::cout << result_line({{"report", report.string()}, {"results", summary_json(problems)}},
                             *common.warnings);
  } else {
    print_medians(problems);
    std::cout << "the report is " << report.string() << "\n";
  }
  return exit_done;
}

}  // namespace clearway::cli
