// Has each problem timed, and sums up the rows.
#include <algorithm>
#include <cmath>
#include <iomanip>
#include <map>

#include "bench/gpu/timing_row.hpp"
#include "parts.hpp"

namespace clearway::report {
namespace {

using bench::Contender;

/// Seconds for each query, by the size of the batch.
using Series = std::map<std::size_t, double>;

struct TimedJob {
  std::string problem;
  std::string name;
  std::array<Series, bench::contender_names.size()> series{};

  const Series& of(Contender contender) const {
    return series.at(static_cast<std::size_t>(contender));
  }

  /// At the largest size that it was timed with, or NaN.
  double seconds(Contender contender) const {
    return of(contender).empty() ? NAN : of(contender).rbegin()->second;
  }

  /// The size from which it stays quicker than the CPU, or infinity. Beyond the largest size that
  /// the CPU had time for, its time for each query is taken to stay the same.
  double wins_from(Contender gpu) const {
    if (of(gpu).empty() || of(Contender::one_core).empty() || of(Contender::all_cores).empty())
      return NAN;
    double from = INFINITY;
    for (const auto& entry : of(gpu)) {
      const auto on = [&](Contender cpu) {
        return std::prev(of(cpu).upper_bound(entry.first))->second;
      };
      const bool wins = entry.second < std::min(on(Contender::one_core), on(Contender::all_cores));
      from = wins ? std::min(from, static_cast<double>(entry.first)) : INFINITY;
    }
    return from;
  }

  bool is_build() const { return of(Contender::one_core).contains(1); }
};

std::vector<TimedJob> read_timings(const Path& file) {
  std::vector<TimedJob> jobs;
  for (const std::string& line : split(read_bytes(file))) {
    const std::vector<std::string> row = split(line, ',');
    if (line == bench::timing_header) continue;
    auto job = std::ranges::find_if(jobs, [&](const TimedJob& known) {
      return known.problem == row.at(0) && known.name == row.at(1);
    });
    if (job == jobs.end()) job = jobs.insert(job, {row.at(0), row.at(1)});
    const std::size_t size = std::stoul(row.at(3));
    job->series.at(std::ranges::find(bench::contender_names, row.at(2)) -
                   bench::contender_names.begin())[size] =
        std::stod(row.at(5)) / static_cast<double>(size);
  }
  return jobs;
}

std::string table_row(const std::string& name, const std::vector<std::string>& cells) {
  std::ostringstream row;
  row << std::left << std::setw(42) << name << std::right;
  for (const std::string& cell : cells) row << std::setw(14) << cell;
  return row.str();
}

std::string figure(double value) {
  if (!std::isfinite(value)) return std::isnan(value) ? "-" : "never";
  std::ostringstream text;
  text << std::fixed << std::setprecision(value < 1 ? 3 : value < 100 ? 1 : 0) << value;
  return text.str();
}

void print_table(const std::vector<TimedJob>& jobs, bool of_builds, Journal& journal) {
  std::vector<std::string> heads(bench::contender_names.begin(), bench::contender_names.end());
  if (!of_builds) heads.insert(heads.end(), {"wins from", "no copies"});
  journal.print("\n" + table_row(of_builds ? "ms" : "ns for a query, in the largest batch", heads));
  for (const TimedJob& job : jobs) {
    if (job.is_build() != of_builds) continue;
    std::vector<std::string> cells;
    cells.reserve(heads.size());
    for (std::size_t i = 0; i < job.series.size(); ++i)
      cells.push_back(figure(job.seconds(static_cast<Contender>(i)) * (of_builds ? 1e3 : 1e9)));
    for (const Contender gpu : {Contender::gpu, Contender::gpu_no_copies}) {
      if (!of_builds) cells.push_back(figure(job.wins_from(gpu)));
    }
    journal.print(table_row(job.problem + " " + job.name, cells));
  }
}

void sum_up_timings(const std::vector<TimedJob>& jobs, Journal& journal) {
  journal.add_to_summary(
      "The median problem: times as fast as all cores, and the batch size from which the GPU wins");
  journal.add_to_summary(table_row("", {"with copies", "wins from", "no copies", "wins from"}));
  std::vector<std::string> done;
  for (const TimedJob& first : jobs) {
    if (std::ranges::count(done, first.name) > 0 || first.name.ends_with("_float")) continue;
    done.push_back(first.name);
    const auto median = [&](const std::function<double(const TimedJob&)>& value_of) {
      std::vector<double> values;
      for (const TimedJob& job : jobs) {
        if (job.name == first.name && !std::isnan(value_of(job))) values.push_back(value_of(job));
      }
      std::ranges::sort(values);
      return figure(values.empty() ? NAN : values[(values.size() - 1) / 2]);
    };
    std::vector<std::string> cells;
    for (const Contender gpu : {Contender::gpu, Contender::gpu_no_copies}) {
      cells.push_back(median([&](const TimedJob& job) {
        return job.seconds(Contender::all_cores) / job.seconds(gpu);
      }));
      cells.push_back(
          median([&](const TimedJob& job) { return job.is_build() ? NAN : job.wins_from(gpu); }));
    }
    journal.add_to_summary(table_row(first.name, cells));
  }
}

}  // namespace

void run_timings(const Setting& setting, Journal& journal) {
  // In seconds. More would add little but repetitions.
  constexpr double most_for_a_problem = 12;
  const Path file = journal.folder() / "timings.csv";
  std::ofstream(file) << bench::timing_header << "\n";
  // A problem with no path shows no other kind of geometry.
  std::vector<Path> problems;
  std::ranges::copy_if(setting.problems, std::back_inserter(problems), has_path);
  problems.emplace_back(bench::plane_curves);
  for (std::size_t i = 0; i < problems.size(); ++i) {
    journal.step(problems[i].stem(), [&] {
      if (lacks_data(setting, problems[i])) return skipped(no_data);
      // One share stays in reserve, since a problem's builds may take more than its own.
      const double share = journal.seconds_left() / static_cast<double>(problems.size() - i + 1);
      const Outcome outcome =
          journal.run({.arguments = {setting.program("clearway_gpu_bench"), problems[i],
                                     std::to_string(std::min(share, most_for_a_problem)),
                                     std::to_string(setting.largest_batch)},
                       .most_seconds = command_seconds,
                       .append_to = file});
      return outcome.exit_code == 0 ? passed() : failed(outcome.description());
    });
  }
  const std::vector<TimedJob> jobs = read_timings(file);
  for (const bool of_builds : {true, false}) print_table(jobs, of_builds, journal);
  if (setting.has_gpu) sum_up_timings(jobs, journal);
}

}  // namespace clearway::report
