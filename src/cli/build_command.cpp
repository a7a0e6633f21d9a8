#include <iostream>

#include "cli/json.hpp"
#include "cli/problems.hpp"
#include "util/location.hpp"
#include "util/messages.hpp"

namespace clearway::cli {

int run_build(const std::filesystem::path& problem, const std::filesystem::path& output,
              const CommonOptions& common) {
  if (detail::lower_case(output.extension().string()) != saved_space_extension)
    detail::Location{output}.fail(std::string("a saved space's name must end in ") +
                                  saved_space_extension);
  const Problem loaded = load_problem(problem, common.load);
  std::size_t cells = 0;
  if (loaded.robot) {
    robot_space_of(loaded, problem, common).save(output);
  } else {
    const ConfigurationSpace space(loaded.scene, common.space);
    space.save(output);
    cells = space.statistics().cells;
  }
  const std::uintmax_t bytes = std::filesystem::file_size(output);
  if (common.json) {
    std::cout << result_line({{"cells", cells}, {"bytes", bytes}}, *common.warnings);
  } else {
    std::cout << "saved "
              << (loaded.robot ? "the robot and its scene" : std::to_string(cells) + " cells")
              << " in " << bytes << " bytes\n";
  }
  return exit_done;
}

}  // namespace clearway::cli
