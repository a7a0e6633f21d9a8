#include "journal.hpp"

#include <algorithm>
#include <array>
#include <iostream>
#include <map>
#include <utility>

#include "clearway/error.hpp"

namespace clearway::report {
namespace {

const char* label_of(Verdict::Kind kind) {
  return std::array{"ok      ", "FAILED  ", "skipped "}.at(static_cast<std::size_t>(kind));
}

}  // namespace

Journal::Journal(const Path& folder) : folder_(folder) {
  std::filesystem::create_directories(folder);
  report_.open(folder / "report.txt");
  log_.open(folder / "log.txt");
  if (!report_ || !log_) throw Error(folder.string() + ": cannot write the report there");
}

void Journal::print(const std::string& line) {
  report_ << line << '\n' << std::flush;
  std::cout << line << '\n' << std::flush;
  if (!report_) throw Error((folder_ / "report.txt").string() + ": cannot write to it");
}

void Journal::begin_part(const std::string& name, double deadline) {
  parts_.push_back({name});
  deadline_ = deadline;
  print("\n## " + name);
}

void Journal::step(const std::string& name, const std::function<Verdict()>& run) {
  const double begin = steady_seconds();
  Verdict verdict = failed(is_interrupted() ? "it was cut off" : "there was no time left for it");
  try {
    if (!is_interrupted() && seconds_left() > 0) verdict = run();
  } catch (const std::exception& error) {
    verdict = failed(error.what());
  }
  parts_.back().steps.push_back({name, verdict});
  std::array<char, 32> seconds{};
  std::snprintf(seconds.data(), seconds.size(), "%5.1f s  ", steady_seconds() - begin);
  print(label_of(verdict.kind) + (seconds.data() + name) + (verdict.note.empty() ? "" : ": ") +
        verdict.note);
}

Outcome Journal::run(Command command) {
  command.most_seconds = std::min(command.most_seconds, seconds_left());
  log_ << "\n$";
  for (const std::string& argument : command.arguments) log_ << ' ' << argument;
  log_ << '\n' << std::flush;
  const Outcome outcome = run_command(command);
  // A command that has worked may have printed thousands of answers.
  const std::size_t most = outcome.exit_code == 0 ? 4000 : 100000;
  log_ << outcome.output.substr(0, most) << (outcome.output.size() > most ? "...\n" : "")
       << outcome.errors << outcome.how << '\n'
       << std::flush;
  return outcome;
}

/// One fault can fail every step, so those with the same note share a line, and there are few.
void Journal::print_steps(const Part& part, Verdict::Kind kind) {
  constexpr int most_lines = 6;
  std::map<std::string, int> counts;
  for (const Step& step : part.steps)
    counts[step.verdict.note] += step.verdict.kind == kind ? 1 : 0;
  int lines = 0;
  for (const auto& [name, verdict] : part.steps) {
    const int count = verdict.kind == kind ? std::exchange(counts[verdict.note], 0) : 0;
    if (count == 0 || ++lines > most_lines) continue;
    print("  " + (label_of(kind) + name) +
          (count > 1 ? " and " + std::to_string(count - 1) + " more" : "") + ": " + verdict.note);
  }
  if (lines > most_lines) print("  and others, which report.txt has");
}

void Journal::print_summary() {
  print("\n## Summary");
  for (const std::string& line : summary_) print(line);
  for (const Part& part : parts_) {
    const auto count = [&](Verdict::Kind kind) {
      return std::to_string(
          std::ranges::count(part.steps, kind, [](const Step& step) { return step.verdict.kind; }));
    };
    print(part.name + ": " + count(Verdict::Kind::passed) + " ok, " + count(Verdict::Kind::failed) +
          " failed, " + count(Verdict::Kind::skipped) + " skipped");
    print_steps(part, Verdict::Kind::failed);
    print_steps(part, Verdict::Kind::skipped);
  }
}

bool Journal::has_failure() const {
  return std::ranges::any_of(parts_, [](const Part& part) {
    return std::ranges::any_of(
        part.steps, [](const Step& step) { return step.verdict.kind == Verdict::Kind::failed; });
  });
}

}  // namespace clearway::report
