#include <chrono>
#include <iostream>

#include "cli/json.hpp"
#include "cli/problems.hpp"
#include "io/mesh/mesh_file.hpp"
#include "io/output/mesh_output.hpp"
#include "io/text/text_file.hpp"
#include "tools/exact/grid_mesh.hpp"
#include "util/messages.hpp"

namespace clearway::cli {
namespace {

/// A mesh file, or an empty result of an earlier operation.
Mesh load_operand(const std::filesystem::path& file, const CommonOptions& common) {
  detail::MeshFile content;
  if (!detail::is_empty_mesh_output(file)) content = detail::read_mesh_file(file);
  for (const std::string& warning : content.warnings) detail::warn(common.load.on_warning, warning);
  Mesh mesh = std::move(content.mesh);
  if (mesh.triangles.empty()) {
    detail::warn(common.load.on_warning, detail::Location{file}.describe("the mesh is empty"));
  } else if (const auto open = detail::shells_of_operand(mesh).leaks.open_shells; open > 0) {
    detail::warn(
        common.load.on_warning,
        detail::Location{file}.describe("has " + std::to_string(open) +
                                        " open shells, which count as surfaces with no inside"));
  }
  return mesh;
}

int report_solid(const Polyhedron& solid, const std::vector<std::filesystem::path>& outputs,
                 const CommonOptions& common) {
  for (const std::filesystem::path& output : outputs) save_mesh(output, solid.mesh);
  const PairCounts& pairs = solid.pairs;
  if (common.json) {
    std::cout << result_line({{"volume", solid.volume},
                              {"shells", solid.shells},
                              {"triangles", solid.mesh.triangles.size()},
                              {"pairs",
                               {{"all", pairs.all},
                                {"wrong_dimension", pairs.wrong_dimension},
                                {"concave_or_flat", pairs.concave_or_flat},
                                {"parallel", pairs.parallel},
                                {"cones_apart", pairs.cones_apart},
                                {"hidden", pairs.hidden},
                                {"on_boundary", pairs.on_boundary}}}},
                             *common.warnings);
  } else if (solid.shells == 0) {
    std::cout << "the result is empty\n";
  } else {
    std::cout << "volume " << solid.volume << " in " << solid.shells
              << (solid.shells == 1 ? " shell of " : " shells of ") << solid.mesh.triangles.size()
              << " triangles\n";
  }
  return exit_done;
}

}  // namespace

SolidOptions solid_options(const CommonOptions& common) {
  using Clock = std::chrono::steady_clock;
  return {.threads = common.space.threads,
          .on_progress = [last = Clock::now()](double share) mutable {
            if (Clock::now() - last < std::chrono::seconds(2)) return;
            last = Clock::now();
            std::cerr << "clearway: " << static_cast<int>(100 * share) << "% done\n";
          }};
}

int run_minkowski(const MinkowskiArguments& arguments, const CommonOptions& common) {
  for (const std::filesystem::path& output : arguments.outputs) detail::require_mesh_output(output);
  const SolidOptions options = solid_options(common);
  const Mesh a = load_operand(arguments.a, common);
  if (arguments.operation == "offset") {
    const std::optional<double> distance = detail::parse_number(arguments.b);
    if (!distance) throw Error("offset takes a distance, not " + detail::in_quotes(arguments.b));
    return report_solid(
        offset(a, *distance,
               arguments.tolerance.value_or(std::max(std::abs(*distance) / 200, 1e-300)), options),
        arguments.outputs, common);
  }
  if (arguments.tolerance) throw Error("--tolerance goes with offset only");
  const Mesh b = load_operand(arguments.b, common);
  const std::string& name = arguments.operation;
  return report_solid(name == "sum"          ? minkowski_sum(a, b, options)
                      : name == "difference" ? minkowski_difference(a, b, options)
                      : name == "erode"      ? erosion(a, b, options)
                      : name == "open"       ? opening(a, b, options)
                                             : closing(a, b, options),
                      arguments.outputs, common);
}

int run_free_space(const FreeSpaceArguments& arguments, const CommonOptions& common) {
  for (const std::filesystem::path& output : arguments.outputs) detail::require_mesh_output(output);
  Scene scene = load_gripper_problem(arguments.problem, common).scene;
  scene.tolerance = arguments.tolerance.value_or(scene.tolerance);
  return report_solid(detail::Location{arguments.problem}.blame(
                          [&] { return free_space(scene, solid_options(common)); }),
                      arguments.outputs, common);
}

}  // namespace clearway::cli
