#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "cli/commands.hpp"
#include "util/messages.hpp"

namespace clearway::cli {
namespace {

/// Given to the program and to each command, so that they may stand on either side of it.
void add_common_options(CLI::App& app, CommonOptions& common) {
  app.add_flag_callback(
      "--json", [&] { common.json = true; }, "Print only JSON on standard output");
  app.add_option_function<std::string>(
         "--backend",
         [&](const std::string& name) {
           common.space.backend = name == "cpu"    ? Backend::cpu
                                  : name == "cuda" ? Backend::cuda
                                                   : Backend::automatic;
         },
         "Where to build and to run batches (default: auto)")
      ->check(CLI::IsMember({"auto", "cpu", "cuda"}));
  app.add_option("--threads", common.space.threads, "How many threads to use (default: all)")
      ->check(CLI::Range(0, 4096));
  app.add_option_function<std::size_t>(
         "--memory", [&](std::size_t megabytes) { common.space.memory_budget = megabytes << 20; },
         "The budget for cells and grid, and again for the search, in MB (default: 256)")
      ->check(CLI::Range(1, 1 << 20));
  app.add_option_function<std::vector<std::string>>(
         "--package",
         [&](const std::vector<std::string>& pairs) {
           for (const std::string& pair : pairs) {
             const std::size_t equals = pair.find('=');
             if (equals == 0 || equals == std::string::npos) {
               throw Error("--package takes NAME=DIR, not " + detail::in_quotes(pair));
             }
             common.load.packages[pair.substr(0, equals)] = pair.substr(equals + 1);
           }
         },
         "Where package://NAME/ leads")
      ->type_name("NAME=DIR")
      ->allow_extra_args(false);
}

CLI::App* add_plan_command(CLI::App& app, PlanArguments& arguments) {
  CLI::App* command = app.add_subcommand("plan", "Plan from a problem's start to its goal");
  command->add_option("PROBLEM", arguments.problem, "A problem file")->required();
  command->add_option("--planner", arguments.options.planner,
                      "One of " + detail::comma_list(planner_names()) +
                          " (default: the first, and RRTConnect for 'turn: free')");
  command->add_option("--seed", arguments.options.seed, "The same seed gives the same path")
      ->capture_default_str();
  command->add_option("--time-limit", arguments.options.time_limit, "In seconds")
      ->capture_default_str();
  command
      ->add_option("-o,--output", arguments.outputs,
                   "Write the plan as .json, its samples as .csv, a page that plays it as .html, "
                   "or what the gripper sweeps as a mesh")
      ->allow_extra_args(false);
  command->add_option("--rate", arguments.rate, "Samples a second in a .csv")
      ->capture_default_str();
  return command;
}

CLI::App* add_bench_command(CLI::App& app, BenchArguments& arguments) {
  CLI::App* command =
      app.add_subcommand("bench", "Compare planners on problems, with OMPL logs and a report");
  campaign::Settings& settings = arguments.settings;
  command->option_defaults()->always_capture_default();
  command
      ->add_option("PROBLEM", arguments.problems,
                   "Problem files, or folders of MoveIt's scenes and motion plan requests")
      ->required()
      ->default_str("");
  command
      ->add_option("--planners", arguments.planners,
                   "Of " + detail::comma_list(planner_names()) +
                       " (default: Complete and RRTConnect, and for 'turn: free' the second)")
      ->default_str("")
      ->delimiter(',')
      ->allow_extra_args(false);
  CLI::Option* robot =
      command
          ->add_option("--robot", arguments.robot,
                       "The robot of those folders: a URDF or xacro file, or a problem file")
          ->default_str("");
  command->add_option("--srdf", arguments.srdf, "Of that URDF")->needs(robot)->default_str("");
  command
      ->add_option("--runs", arguments.runs,
                   "Of each planner on each problem (default: 20), or on each request (default: 1)")
      ->default_str("")
      ->check(CLI::Range(1, 1000000));
  command->add_option("--seed", settings.seed, "The same seed gives the same trials");
  command->add_option("--time-limit", settings.time_limit, "Of a run, in seconds")
      ->check(CLI::Range(1e-6, 1e6));
  command->add_flag("--random-pairs", settings.random_pairs,
                    "Draw a free start and goal for each run");
  command
      ->add_option("--jitter", settings.jitter,
                   "Move each obstacle by up to so many metres along each axis")
      ->check(CLI::Range(0.0, 1e3));
  command->add_option("--jitter-angle", settings.jitter_angle, "Turn each by up to so many radians")
      ->check(CLI::Range(0.0, 3.1416));
  command->add_option("--shard", arguments.shard, "Do part I of N of the campaign")
      ->type_name("I/N");
  command->add_option("-o,--output", arguments.folder, "The folder for the logs and report.html")
      ->required()
      ->default_str("");
  return command;
}

void add_mesh_outputs(CLI::App& command, std::vector<std::filesystem::path>& outputs) {
  command.add_option("-o,--output", outputs, "Write it as .stl, .obj, .ply, .gltf or .glb")
      ->allow_extra_args(false);
}

CLI::App* add_minkowski_command(CLI::App& app, MinkowskiArguments& arguments) {
  CLI::App* command =
      app.add_subcommand("minkowski", "Sum, subtract, erode, open, close or offset solids");
  command->add_option("OPERATION", arguments.operation)
      ->required()
      ->check(CLI::IsMember({"sum", "difference", "erode", "open", "close", "offset"}));
  command->add_option("A", arguments.a, "A mesh file")->required();
  command->add_option("B", arguments.b, "A mesh file, or for offset a distance: negative is inward")
      ->required();
  command->add_option("--tolerance", arguments.tolerance,
                      "Of an offset (default: 0.5% of the distance)");
  add_mesh_outputs(*command, arguments.outputs);
  return command;
}

CLI::App* add_free_space_command(CLI::App& app, FreeSpaceArguments& arguments) {
  CLI::App* command =
      app.add_subcommand("free-space", "Make a problem's free positions a closed mesh");
  command->add_option("PROBLEM", arguments.problem, "A problem file")->required();
  command->add_option("--tolerance", arguments.tolerance,
                      "In place of the problem's: larger is quicker");
  add_mesh_outputs(*command, arguments.outputs);
  return command;
}

CLI::App* add_tool_command(CLI::App& app, const char* name, const char* purpose,
                           ToolArguments& arguments,
                           const char* output = "Draw the results as .svg") {
  CLI::App* command = app.add_subcommand(name, purpose);
  command->add_option("FILE", arguments.file, "One or more YAML documents")->required();
  command->add_option("-o,--output", arguments.outputs, output)->allow_extra_args(false);
  return command;
}

int run(int argc, char** argv) {
  CLI::App app("Plans motions of a robot or its gripper among obstacles.", "clearway");
  app.set_version_flag("--version", version());
  app.require_subcommand(1);

  PlanArguments plan_arguments;
  CLI::App* plan = add_plan_command(app, plan_arguments);
  BenchArguments bench_arguments;
  CLI::App* bench = add_bench_command(app, bench_arguments);
  std::filesystem::path problem;
  std::filesystem::path queries;
  CLI::App* check = app.add_subcommand("check", "Test positions, segments and Bezier curves");
  check->add_option("PROBLEM", problem, "A problem file, or a saved space (.cws)")->required();
  check->add_option("QUERIES", queries, "CSV, with the control points of one query a row")
      ->required();
  std::filesystem::path output;
  CLI::App* build = app.add_subcommand("build", "Build a problem's space and save it");
  build->add_option("PROBLEM", problem, "A problem file")->required();
  build->add_option("-o,--output", output, "The saved space (.cws)")->required();
  MinkowskiArguments minkowski_arguments;
  CLI::App* minkowski = add_minkowski_command(app, minkowski_arguments);
  FreeSpaceArguments free_space_arguments;
  CLI::App* free = add_free_space_command(app, free_space_arguments);
  ToolArguments tool;
  CLI::App* intersect =
      add_tool_command(app, "intersect", "Find where a Bezier curve meets a figure", tool);
  CLI::App* bite =
      add_tool_command(app, "bite", "Measure how far two outlines cut into each other", tool);
  CLI::App* support =
      add_tool_command(app, "support", "Check whether datums hold a part steady", tool);
  support->add_flag("--complete", tool.complete, "Add faces until the support is suitable");
  SeamArguments seam_arguments;
  CLI::App* seam =
      add_tool_command(app, "seam", "Trace where two surfaces meet, or their fillet",
                       seam_arguments, "Write it as .json or .csv, or a fillet as a mesh");
  CLI::Option* workcell =
      seam->add_option("--problem", seam_arguments.problem,
                       "Check that this problem's gripper can follow each branch");
  seam->add_option("--tool-offset", seam_arguments.tool_offset,
                   "From the branch to the gripper's origin")
      ->needs(workcell);
  app.add_subcommand("info", "Show version, instruction set and CUDA devices");
  CommonOptions common;
  common.load.on_warning = common.space.on_warning =
      std::bind_front(&WarningLog::add, common.warnings);
  add_common_options(app, common);
  for (CLI::App* command : app.get_subcommands({})) add_common_options(*command, common);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? exit_done : exit_bad_input;
  }
  if (plan->parsed()) return run_plan(plan_arguments, common);
  if (bench->parsed()) return run_bench(bench_arguments, common);
  if (check->parsed()) return run_check(problem, queries, common);
  if (build->parsed()) return run_build(problem, output, common);
  if (minkowski->parsed()) return run_minkowski(minkowski_arguments, common);
  if (free->parsed()) return run_free_space(free_space_arguments, common);
  if (intersect->parsed()) return run_intersect(tool, common);
  if (bite->parsed()) return run_bite(tool, common);
  if (support->parsed()) return run_support(tool, common);
  if (seam->parsed()) return run_seam(seam_arguments, common);
  return run_info(common);
}

}  // namespace
}  // namespace clearway::cli

int main(int argc, char** argv) {
  // A write past the quota then fails like one to a full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  try {
    const int code = clearway::cli::run(argc, argv);
    if (!std::cout.flush()) throw clearway::Error("standard output cannot be written");
    return code;
  } catch (const std::bad_alloc&) {
    std::cerr << "clearway: out of memory\n";
    return clearway::cli::exit_bad_input;
  } catch (const std::exception& error) {
    std::cerr << "clearway: " << error.what() << "\n";
    return clearway::cli::exit_bad_input;
  }
}
