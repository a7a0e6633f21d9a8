#include "io/robot/xacro_file.hpp"

#include <cstdlib>

#include "io/loading/packages.hpp"
#include "io/robot/expand_xacro.hpp"
#include "io/text/child_process.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

namespace {

XmlText expand_xacro(const std::filesystem::path& file,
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

}  // namespace

XacroExpander::XacroExpander(const std::map<std::string, std::string>& arguments,
                             LoadContext& context)
    : arguments_(arguments), context_(context) {
  for (const auto& argument : arguments) unused_.insert(argument.first);
}

XmlText XacroExpander::text_of(const std::filesystem::path& file) {
  if (lower_case(file.extension().string()) != ".xacro") return {read_text(file), file};
  XmlText text = expand_xacro(file, arguments_, context_);
  std::erase_if(unused_, [&](const auto& name) { return !text.unused_arguments.contains(name); });
  has_expanded_ = true;
  return text;
}

void XacroExpander::require_all_arguments_used(const std::filesystem::path& file) const {
  if (unused_.empty()) return;
  Location{file}.fail(has_expanded_ ? "it has no argument " + in_quotes(*unused_.begin())
                                    : "'args' goes with a file whose name ends in .xacro");
}

XmlText answer_xacro(const std::filesystem::path& file,
                     const std::function<ReaderMessage()>& receive,
                     const std::function<void(const ReaderMessage&)>& send, LoadContext& context) {
  std::set<std::string> macros{"macro",  "property", "arg",          "include", "if",
                               "unless", "call",     "insert_block", "element", "attribute"};
  std::set<std::string> unused;
  while (true) {
    const auto [kind, text] = Location{file}.blame(receive);
    // The lines in errors are not those of the file, which this name says.
    if (kind == 'X') return {text, file.string() + " (expanded)", macros, unused};
    if (kind == 'W') {
      context.warn({file}, text);
    } else if (kind == 'M') {
      macros.insert(text);
    } else if (kind == 'U') {
      unused.insert(text);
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

void refuse_xacro(XmlElement element, const XmlFile& xml) {
  bool is_macro = std::string_view(element.name()).starts_with("xacro:");
  for (const pugi::xml_attribute attribute : element.attributes()) {
    const std::string_view value = attribute.value();
    is_macro = is_macro || value.find("${") != std::string_view::npos ||
               value.find("$(") != std::string_view::npos;
  }
  if (is_macro) {
    xml.at(element).fail(
        "this is an unexpanded xacro; only a file whose name ends in .xacro is expanded");
  }
  for (const XmlElement child : children(element)) refuse_xacro(child, xml);
}

}  // namespace clearway::detail
