// MoveIt's Semantic Robot Description Format: the pairs of links that are not checked, and groups.
#pragma once

#include "clearway/robot.hpp"
#include "io/loading/load_context.hpp"
#include "io/text/xml_file.hpp"

namespace clearway::detail {

class Srdf {
 public:
  /// `file` is for the errors. The robot's links and joints are read, and it outlives this.
  Srdf(const std::string& text, const std::filesystem::path& file, const RobotDescription& robot,
       LoadContext& context);

  std::vector<std::array<std::string, 2>> disabled_pairs() const;

  /// The group's joints that take a value of their own, in the robot's order.
  std::vector<std::string> joints_of_group(const std::string& name, const Location& named_at) const;

  bool is_passive(const std::string& joint) const { return passive_.contains(joint); }

 private:
  std::string required(XmlElement element, const char* attribute) const;
  bool has_link(const std::string& name) const;
  std::set<std::string> joints_above(XmlElement element, const char* attribute) const;
  void add_member(XmlElement member, std::set<std::string>& joints) const;
  void add_group(const std::string& name, const Location& named_at, std::set<std::string>& seen,
                 std::set<std::string>& joints) const;

  XmlFile xml_;
  XmlElement root_;
  const RobotDescription& robot_;
  LoadContext& context_;
  std::set<std::string> passive_;
};

}  // namespace clearway::detail
