// The GPU kit's `report`. docs/gpu.md describes it.
#include <CLI/CLI.hpp>
#include <iostream>
#include <nlohmann/json.hpp>

#include "parts.hpp"

namespace clearway::report {
namespace {

struct ReportPart {
  const char* name;
  void (*run)(const Setting&, Journal&);
  double reserve;  ///< The share of all time that earlier parts must leave to it.
};

constexpr std::array report_parts{
    ReportPart{"main", run_main_job, 0}, ReportPart{"tests", run_device_tests, 0.12},
    ReportPart{"sanitizer", run_sanitizer, 0.06}, ReportPart{"python", run_python_tests, 0.1},
    ReportPart{"timings", run_timings, 0.3}};

/// Finds out whether there is a GPU. Returns the line that says so.
std::string describe_system(Setting& setting, Journal& journal) {
  if (const Path version = setting.kit / "VERSION"; exists(version)) {
    for (const std::string& line : split(read_bytes(version))) journal.print(line);
  }
  for (const std::string& line : split(read_bytes("/proc/cpuinfo"))) {
    if (!line.starts_with("model name")) continue;
    journal.add_to_summary("CPU" + line.substr(line.find(':')));
    break;
  }
  std::string gpu = "It is unknown whether there is a GPU.";
  journal.step("clearway info", [&] {
    const Outcome outcome =
        journal.run({{setting.program("clearway"), "info", "--json"}, command_seconds});
    if (outcome.exit_code != 0) return failed(outcome.description());
    const auto info = nlohmann::json::parse(outcome.output);
    setting.has_gpu = !info.at("cuda_devices").empty();
    gpu = setting.has_gpu ? "GPU: " + info["cuda_devices"][0].get<std::string>()
                          : "There is no GPU: " + info.at("why_no_cuda").get<std::string>();
    return passed(info.at("threads").dump() + " threads, " +
                  info.at("instruction_set").get<std::string>());
  });
  journal.print(gpu);
  if (!setting.has_gpu) return gpu;
  const Outcome card = journal.run(
      {{"nvidia-smi", "--query-gpu=name,compute_cap,driver_version,memory.total", "--format=csv"},
       10});
  for (const std::string& line : split(card.output)) journal.print(line);
  return gpu;
}

void run_parts(const Setting& setting, const std::vector<std::string>& wanted, double seconds,
               double deadline, Journal& journal) {
  std::vector<ReportPart> parts;
  std::ranges::copy_if(report_parts, std::back_inserter(parts), [&](const ReportPart& part) {
    return wanted.empty() || std::ranges::count(wanted, part.name) > 0;
  });
  for (std::size_t i = 0; i < parts.size(); ++i) {
    double reserved = 0;
    for (const ReportPart& later : std::span(parts).subspan(i + 1)) reserved += later.reserve;
    journal.begin_part(parts[i].name, deadline - reserved * seconds);
    try {
      parts[i].run(setting, journal);
    } catch (const std::exception& error) {
      journal.step("the rest", [&] { return failed(error.what()); });
    }
  }
}

int run_report(int argc, char** argv) {
  const double begin = steady_seconds();
  Setting setting{std::filesystem::read_symlink("/proc/self/exe").parent_path()};
  Path folder = "gpu-report";
  double seconds = 450;
  std::vector<std::string> wanted;
  std::vector<std::string> names;
  names.reserve(std::size(report_parts));
  for (const ReportPart& part : report_parts) names.emplace_back(part.name);
  CLI::App app(
      "Tests and times Clearway on this machine's GPU. It exits with 1 if there is none, or if a "
      "step fails.");
  app.add_option("parts", wanted, "Run only these")->check(CLI::IsMember(names));
  app.add_option("-o,--output", folder, "The folder for report.txt, timings.csv and log.txt")
      ->capture_default_str();
  app.add_option("--problem", setting.problems,
                 "A problem file, or the name of one in the kit, in place of all those")
      ->allow_extra_args(false);
  app.add_option("--seconds", seconds, "For the whole report")
      ->check(CLI::PositiveNumber)
      ->capture_default_str();
  app.add_option("--largest-batch", setting.largest_batch, "In queries")
      ->check(CLI::Range(256, 1 << 24))
      ->capture_default_str();
  app.add_option("--python", setting.python, "The Python that has PyTorch or CuPy")
      ->capture_default_str();
  app.add_option("--kit", setting.kit, "The kit's folder, if this program is not in it")
      ->check(CLI::ExistingDirectory);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  setting.kit = absolute(setting.kit);
  const Path own_problems = setting.kit / "workcells/problems";
  for (Path& problem : setting.problems) {
    if (is_regular_file(problem)) continue;
    const Path own = own_problems / (problem.string() + ".yaml");
    if (!exists(own)) throw std::runtime_error(problem.string() + ": there is no such problem");
    problem = own;
  }
  if (setting.problems.empty()) {
    for (const auto& entry : std::filesystem::directory_iterator(own_problems)) {
      if (entry.path().extension() == ".yaml") setting.problems.push_back(entry);
    }
    std::ranges::sort(setting.problems);
  }

  catch_interruptions();
  Journal journal(folder);
  journal.begin_part("system", begin + seconds);
  const std::string gpu = describe_system(setting, journal);
  run_parts(setting, wanted, seconds, begin + seconds, journal);
  journal.print_summary();
  journal.print("It took " + std::to_string(static_cast<int>(steady_seconds() - begin)) +
                " s, and is kept in " + folder.string());
  journal.print(gpu);
  journal.print(is_interrupted()        ? "The report was CUT OFF."
                : journal.has_failure() ? "The report has FAILURES."
                : setting.has_gpu       ? "No step has failed."
                                        : "No step has failed, but only the CPU was tested.");
  return setting.has_gpu && !journal.has_failure() && !is_interrupted() ? 0 : 1;
}

}  // namespace
}  // namespace clearway::report

int main(int argc, char** argv) try {
  return clearway::report::run_report(argc, argv);
} catch (const std::exception& error) {
  std::cerr << "report: " << error.what() << "\n";
  return 2;
}
