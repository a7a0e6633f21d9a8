#include "io/robot/urdf_model.hpp"

#include <console_bridge/console.h>
#include <urdf_parser/urdf_parser.h>

#include <mutex>

#include "io/robot/urdf_cleaning.hpp"
#include "io/text/input_limits.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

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

/// urdfdom accepts a link with two parents, and a ring of links, which it then never frees.
void check_tree(XmlElement robot, const XmlFile& xml) {
  std::map<std::string, std::vector<std::string>> below;
  std::set<std::string> unreached;
  for (const XmlElement joint : children(robot, "joint")) {
    const auto link = [&](const char* role) { return joint.child(role).attribute("link").value(); };
    const std::string child = link("child");
    if (child.empty()) continue;  // urdfdom says so.
    if (!unreached.insert(child).second)
      xml.at(joint).fail("link " + in_quotes(child) + " has two parents");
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
    Location{xml.at(robot).file}.fail("the joints form a cycle through " + comma_list(unreached));
}

/// urdfdom's messages give no line, but most name a link or a joint in brackets.
XmlElement element_named_in(const std::string& errors, XmlElement robot) {
  XmlElement named;
  std::size_t earliest = std::string::npos;
  for (const XmlElement element : children(robot)) {
    const std::size_t at = errors.find("[" + std::string(element.attribute("name").value()) + "]");
    if (at < earliest) {
      earliest = at;
      named = element;
    }
  }
  return named;
}

}  // namespace

UrdfModel parse_urdf(const XmlText& source) {
  const std::filesystem::path& file = source.file;
  const std::set<std::string>& macros = source.macros;
  const XmlFile xml(source.text, file);
  const XmlElement robot = xml.root("robot");
  if (robot.empty()) Location{file}.fail("not a URDF: it has no <robot> element");
  refuse_xacro(robot, xml);
  // urdfdom frees a chain of links by recursion.
  if (children(robot, "link").size() > link_limit)
    Location{file}.fail("the robot has more than " + std::to_string(link_limit) + " links");
  check_tree(robot, xml);
  UrdfModel model = clean_urdf(xml, macros);
  if (robot.child("link").empty() && !macros.empty())
    Location{file}.fail("it has no link; if it only defines a macro, name a file that calls that");

  static ErrorLog log;  // Static, since console_bridge keeps a pointer to its previous handler.
  const auto [parsed, errors] = log.parse(as_xml(robot));
  if (!parsed || !errors.empty())
    xml.at(element_named_in(errors, robot)).fail("not a valid URDF: " + errors);
  for (const auto& [name, link] : parsed->links_) {
    const auto noted = model.collisions.find(name);
    if (noted == model.collisions.end() || noted->second.size() != link->collision_array.size())
      Location{file}.fail("urdfdom did not read each <collision> of link " + in_quotes(name));
  }
  model.robot = parsed;
  return model;
}

}  // namespace clearway::detail
