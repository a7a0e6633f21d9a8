#include "io/robot/xacro_file.hpp"

#include <cstdlib>

#include "io/loading/packages.hpp"
#include "io/robot/expand_xacro.hpp"
#include "io/text/child_process.hpp"

namespace clearway::detail {

UrdfModel read_xacro(const std::filesystem::path& file,
                     const std::map<std::string, std::string>& arguments, LoadContext& context) {
  const LoadOptions& options = context.options();
  const char* variable = std::getenv("CLEARWAY_PYTHON");
  const std::string python = !options.python.empty() ? options.python.string()
                             : variable != nullptr   ? variable
                                                     : "python3";
  std::vector<std::string> command{python, "-c", expand_xacro_py, absolute(file).string()};
  for (const auto& [name, value] : arguments) command.insert(command.end(), {name, value});

  std::optional<ChildProcess> child;
  try {
    child.emplace(command);
  } catch (const Error& error) {
    Location{file}.fail(std::string(error.what()) +
                        "; a xacro file needs Python 3.10 or later, with `pip install xacro`");
  }
  return answer_xacro(
      file, [&] { return child->receive("xacro"); },
      [&](const ReaderMessage& message) { child->send(message); }, context);
}

UrdfModel answer_xacro(const std::filesystem::path& file,
                       const std::function<ReaderMessage()>& receive,
                       const std::function<void(const ReaderMessage&)>& send,
                       LoadContext& context) {
  std::set<std::string> macros{"macro",  "property", "arg",          "include", "if",
                               "unless", "call",     "insert_block", "element", "attribute"};
  while (true) {
    const auto [kind, text] = Location{file}.blame(receive);
    // The lines in errors are not those of the file, which this name says.
    if (kind == 'X') return parse_urdf(text, file.string() + " (expanded)", macros);
    if (kind == 'W') {
      context.warn({file}, text);
    } else if (kind == 'M') {
      macros.insert(text);
    } else if (kind == 'F') {
      try {
        send({'F', absolute(package_folder(text, file, context.options().packages)).string()});
      } catch (const Error& error) {
        send({'E', error.what()});
      }
    } else {
      Location{file}.fail(text);
    }
  }
}

}  // namespace clearway::detail
