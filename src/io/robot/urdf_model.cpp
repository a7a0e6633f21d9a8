#include "io/robot/urdf_model.hpp"

#include <console_bridge/console.h>
#include <tinyxml2.h>
#include <urdf_parser/urdf_parser.h>

#include <mutex>
#include <set>

#include "io/robot/urdf_cleaning.hpp"
#include "io/text/input_limits.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

using tinyxml2::XMLElement;

/// Collects urdfdom's errors, which it only logs, through a process-wide handler.
class ErrorLog final : public console_bridge::OutputHandler {
 public:
  std::pair<urdf::ModelInterfaceSharedPtr, std::string> parse(const std::string& xml) {
    const std::scoped_lock lock(mutex_);
    errors_.clear();
    const console_bridge::LogLevel level = console_bridge::getLogLevel();
    console_bridge::setLogLevel(console_bridge::CONSOLE_BRIDGE_LOG_ERROR);
    console_bridge::useOutputHandler(this);
    urdf::ModelInterfaceSharedPtr robot;
    try {
      robot = urdf::parseURDF(xml);
    } catch (const std::exception& error) {
      errors_ += error.what();
    }
    console_bridge::restorePreviousOutputHandler();
    console_bridge::setLogLevel(level);
    return {robot, errors_};
  }

  void log(const std::string& text, console_bridge::LogLevel /*level*/, const char* /*file*/,
           int /*line*/) override {
    errors_ += (errors_.empty() ? "" : "; ") + text;
  }

 private:
  std::mutex mutex_;
  std::string errors_;
};

std::string name_of(const XMLElement& element) {
  const char* name = element.Attribute("name");
  return name != nullptr ? name : "";
}

void refuse_xacro(XMLElement& element, const std::filesystem::path& file) {
  bool is_macro = std::string_view(element.Name()).starts_with("xacro:");
  for (const auto* a = element.FirstAttribute(); a != nullptr; a = a->Next()) {
    const std::string_view value = a->Value();
    is_macro = is_macro || value.find("${") != std::string_view::npos ||
               value.find("$(") != std::string_view::npos;
  }
  if (is_macro) {
    Location{file, element.GetLineNum()}.fail(
        "this is an unexpanded xacro; only a file whose name ends in .xacro is expanded");
  }
  for (XMLElement* child : children(element)) refuse_xacro(*child, file);
}

/// urdfdom accepts a link with two parents, and a ring of links, which it then never frees.
void check_tree(XMLElement& robot, const std::filesystem::path& file) {
  std::map<std::string, std::vector<std::string>> below;
  std::set<std::string> unreached;
  for (const XMLElement* joint : children(robot, "joint")) {
    const auto link = [joint](const char* role) -> std::string {
      const XMLElement* element = joint->FirstChildElement(role);
      const char* name = element != nullptr ? element->Attribute("link") : nullptr;
      return name != nullptr ? name : "";
    };
    const std::string child = link("child");
    if (child.empty()) continue;  // urdfdom says so.
    if (!unreached.insert(child).second)
      Location{file, joint->GetLineNum()}.fail("link " + in_quotes(child) + " has two parents");
    below[link("parent")].push_back(child);
  }
  std::vector<std::string> reached;
  for (const auto& entry : below) {
    if (!unreached.contains(entry.first)) reached.push_back(entry.first);
  }
  for (std::size_t next = 0; next < reached.size(); ++next) {
    unreached.erase(reached[next]);
    const std::vector<std::string>& links = below[reached[next]];
    reached.insert(reached.end(), links.begin(), links.end());
  }
  if (!unreached.empty())
    Location{file}.fail("the joints form a cycle through " + comma_list(unreached));
}

/// urdfdom's messages give no line, but most name a link or a joint in brackets.
int line_named_in(const std::string& errors, XMLElement& robot) {
  int line = 0;
  std::size_t earliest = std::string::npos;
  for (const XMLElement* element : children(robot)) {
    const std::size_t at = errors.find("[" + name_of(*element) + "]");
    if (at < earliest) {
      earliest = at;
      line = element->GetLineNum();
    }
  }
  return line;
}

}  // namespace

UrdfModel parse_urdf(const std::string& text, const std::filesystem::path& file) {
  tinyxml2::XMLDocument document;
  if (document.Parse(text.c_str()) != tinyxml2::XML_SUCCESS) {
    Location{file, document.ErrorLineNum()}.fail("not valid XML: " +
                                                 std::string(document.ErrorName()));
  }
  XMLElement* robot = document.FirstChildElement("robot");
  if (robot == nullptr) Location{file}.fail("not a URDF: it has no <robot> element");
  refuse_xacro(*robot, file);

  if (children(*robot, "link").empty() && file.string().ends_with(" (expanded)"))
    Location{file}.fail("it has no link; if it only defines a macro, name a file that calls that");
  // urdfdom frees a chain of links by recursion.
  if (children(*robot, "link").size() > link_limit)
    Location{file}.fail("the robot has more than " + std::to_string(link_limit) + " links");
  check_tree(*robot, file);
  UrdfModel model;
  for (XMLElement* link : children(*robot, "link")) {
    const bool has_visuals = link->FirstChildElement("visual") != nullptr;
    const auto& lines = model.collision_lines[name_of(*link)] = clean_link(*link, file);
    if (has_visuals && lines.empty()) model.links_with_visuals_only.push_back(name_of(*link));
  }
  for (XMLElement* joint : children(*robot, "joint")) {
    model.joint_lines[name_of(*joint)] = {file, joint->GetLineNum()};
    clean_joint(*joint, file);
  }
  for (XMLElement* child : children(*robot)) {
    const std::string name = lower_case(child->Name());
    const Location location{file, child->GetLineNum()};
    if (name == "include" || name == "collision")
      location.fail("<" + name + "> is not supported in <robot>");
    if (name != "link" && name != "joint") {
      robot->DeleteChild(child);
    } else if (name != child->Name()) {
      location.fail("<" + name + "> must be in lower case");
    }
  }
  // Older versions of urdfdom refuse 1.1, whose quaternions have just become angles.
  if (robot->Attribute("version", "1.1") != nullptr) robot->DeleteAttribute("version");
  if (name_of(*robot).empty()) robot->SetAttribute("name", "robot");
  tinyxml2::XMLPrinter printer;
  robot->Accept(&printer);
  static ErrorLog log;  // Static, since console_bridge keeps a pointer to its previous handler.
  const auto [parsed, errors] = log.parse(printer.CStr());
  if (!parsed || !errors.empty()) {
    Location{file, line_named_in(errors, *robot)}.fail("not a valid URDF: " + errors);
  }
  model.robot = parsed;
  return model;
}

}  // namespace clearway::detail
