#include "io/robot/xacro_file.hpp"

#include <cstdlib>

#include "io/loading/packages.hpp"
#include "io/robot/expand_xacro.hpp"
#include "io/text/child_process.hpp"

namespace clearway::detail {

std::string expand_xacro(const std::filesystem::path& file,
                         const std::map<std::string, std::string>& arguments,
                         LoadContext& context) {
  const LoadOptions& options = context.options();
  const char* variable = std::getenv("CLEARWAY_PYTHON");
  const std::string python = !options.python.empty() ? options.python.string()
                             : variable != nullptr   ? variable
                                                     : "python3";
  std::vector<std::string> command{python, "-c", expand_xacro_py, absolute(file).string()};
  for (const auto& [name, value] : arguments) command.insert(command.end(), {name, value});

  return Location{file}.blame([&] {
    std::optional<ChildProcess> child;
    try {
      child.emplace(command);
    } catch (const Error& error) {
      throw Error(std::string(error.what()) +
                  "; a xacro file needs Python 3.10 or later, with `pip install xacro`");
    }
    while (true) {
      auto [kind, text] = child->receive("xacro");
      if (kind == 'X') return std::move(text);
      if (kind == 'W') {
        context.warn({file}, text);
      } else if (kind == 'F') {
        try {
          child->send({'F', absolute(package_folder(text, file, options.packages)).string()});
        } catch (const Error& error) {
          child->send({'E', error.what()});
        }
      } else {
        throw Error(text);
      }
    }
  });
}

}  // namespace clearway::detail
