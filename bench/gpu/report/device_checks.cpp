// The parts that run the project's own tests on the GPU.
#include <array>

#include "parts.hpp"

namespace clearway::report {
namespace {

constexpr const char* no_gpu = "there is no GPU";

bool says(const Outcome& outcome, const char* words) {
  return (outcome.output + outcome.errors).find(words) != std::string::npos;
}

/// The first line of the output that has these words, and the next one.
std::string lines_with(const Outcome& outcome, const char* words) {
  const std::vector<std::string> lines = split(outcome.output + outcome.errors + "\n\n");
  for (std::size_t i = 0; i + 1 < lines.size(); ++i) {
    if (lines[i].find(words) != std::string::npos)
      return (lines[i] + " " + lines[i + 1]).substr(0, 240);
  }
  return outcome.description();
}

Verdict judge_google_tests(const Outcome& outcome) {
  if (outcome.exit_code != 0) return failed(lines_with(outcome, ": Failure"));
  if (says(outcome, "[  SKIPPED ]")) return skipped(lines_with(outcome, ": Skipped"));
  const bool has_run = says(outcome, "[  PASSED  ]") && !says(outcome, "[  PASSED  ] 0 tests");
  return has_run ? passed() : failed("no test has run");
}

Command device_tests(const Setting& setting, const std::string& option) {
  return {{setting.program("clearway_gpu_tests"), option},
          command_seconds,
          {"CLEARWAY_WORKCELLS=" + (setting.kit / "workcells").string()}};
}

}  // namespace

void run_device_tests(const Setting& setting, Journal& journal) {
  std::vector<std::string> names;
  journal.step("the list of tests", [&] {
    const Outcome outcome = journal.run(device_tests(setting, "--gtest_list_tests"));
    std::string suite;
    for (const std::string& line : split(outcome.output)) {
      if (line.ends_with('.')) suite = line;
      if (line.starts_with("  ")) names.push_back(suite + split(line, ' ').at(2));
    }
    if (outcome.exit_code != 0 || names.empty()) return failed(outcome.description());
    return setting.has_gpu ? passed()
                           : skipped(no_gpu + (" for these " + std::to_string(names.size())));
  });
  if (!setting.has_gpu) return;
  // After a fault in a kernel, CUDA fails every later call of its process.
  for (const std::string& name : names) {
    journal.step(name, [&] {
      return judge_google_tests(journal.run(device_tests(setting, "--gtest_filter=" + name)));
    });
  }
}

void run_sanitizer(const Setting& setting, Journal& journal) {
  // The toolkit's programs are often not on the PATH.
  const Path installed = "/usr/local/cuda/bin/compute-sanitizer";
  const std::string sanitizer = exists(installed) ? installed : installed.filename();
  std::string why_not = setting.has_gpu ? "" : no_gpu;
  // Together they launch every kernel. None has shared memory, which is all that racecheck sees.
  for (const auto& run :
       {std::array{"memcheck", "*.BuildsTheSame*:*.IntersectsCurves*"},
        std::array{"memcheck", "*.TakesFloats*:*.AWorkspaceTakesPoses*:*MayEndWhile*"},
        std::array{"memcheck", "*.BlocksAStart*:*AmongHeavyMeshes*"},
        std::array{"synccheck", "*.TakesFloats*:*.BlocksAStart*:*AmongHeavyMeshes*"}}) {
    const std::string tool = run[0];
    journal.step(tool + " " + run[1], [&] {
      if (!why_not.empty()) return skipped(why_not);
      Command command = device_tests(setting, std::string("--gtest_filter=") + run[1]);
      command.arguments.insert(command.arguments.begin(),
                               {sanitizer, "--tool", tool, "--error-exitcode", "3"});
      const Outcome outcome = journal.run(command);
      if (outcome.exit_code == cannot_start) why_not = "compute-sanitizer is not installed";
      if (says(outcome, "Device not supported")) why_not = "compute-sanitizer refuses this device";
      if (!why_not.empty()) return skipped(why_not);
      if (outcome.exit_code == 3) return failed(lines_with(outcome, " at "));
      return judge_google_tests(outcome);
    });
  }
}

void run_python_tests(const Setting& setting, Journal& journal) {
  const auto run_python = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {setting.python, "-B"});
    const char* own_path = std::getenv("PYTHONPATH");
    const std::string path = (setting.kit / "python").string() +
                             (own_path != nullptr ? std::string(":") + own_path : "");
    // The first import of PyTorch can take half a minute.
    return journal.run({arguments,
                        2 * command_seconds,
                        {"PYTHONPATH=" + path, "PYTEST_DISABLE_PLUGIN_AUTOLOAD=1"}});
  };
  std::string why_not = "the package cannot be imported";
  journal.step("the package", [&] {
    const std::vector<std::string> wanted = split(read_bytes(setting.kit / "python/VERSION"));
    const Outcome found =
        run_python({"-c", "import numpy, sys; print('%d.%d' % sys.version_info[:2])"});
    if (split(found.output) != wanted || found.exit_code != 0) {
      why_not =
          setting.python + " is no Python " + wanted.at(0) + " with NumPy; name one with --python";
      return skipped(why_not);
    }
    const Outcome outcome = run_python({"-c", "import clearway; print(clearway.system_info())"});
    if (outcome.exit_code != 0) return failed(outcome.description());
    why_not = setting.has_gpu ? "" : no_gpu;
    return passed();
  });
  for (const std::string library : {"Torch", "CuPy"}) {
    journal.step(library + " arrays", [&] {
      if (!why_not.empty()) return skipped(why_not);
      const Outcome outcome = run_python({"-m", "pytest", "-q", "-ra", "-p", "no:cacheprovider",
                                          "-k", library == "Torch" ? "not CuPy" : "CuPy",
                                          setting.kit / "tests/test_device.py"});
      if (outcome.exit_code != 0) return failed(lines_with(outcome, "FAILED "));
      return says(outcome, "SKIPPED ") ? skipped(lines_with(outcome, "SKIPPED "))
                                       : passed(split(outcome.output).back());
    });
  }
}

}  // namespace clearway::report
