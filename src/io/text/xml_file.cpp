#include "io/text/xml_file.hpp"

#include <algorithm>
#include <set>
#include <sstream>

#include "io/text/input_limits.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

XmlFile::XmlFile(const std::string& text, std::filesystem::path file) : file_(std::move(file)) {
  for (std::size_t at = 0; (at = text.find('\n', at)) != std::string::npos;)
    line_starts_.push_back(static_cast<std::ptrdiff_t>(++at));
  const pugi::xml_parse_result result = document_.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  if (!result) at_offset(result.offset).fail("not valid XML: " + lower_case(result.description()));
  if (const std::vector<XmlElement> tops = children(document_); tops.size() > 1)
    at(tops[1]).fail("not valid XML: " + tag_of(tops[1]) + " follows the end of " +
                     tag_of(tops[0]));
  check_below(document_, 0);
}

Location XmlFile::at_offset(std::ptrdiff_t offset) const {
  return {file_,
          static_cast<int>(std::ranges::upper_bound(line_starts_, offset) - line_starts_.begin())};
}

// pugixml passes these flaws, and each would lose something.
void XmlFile::check_below(XmlElement parent, std::size_t depth) const {
  if (depth > xml_nesting_limit)
    at(parent).fail("elements are nested more than " + std::to_string(xml_nesting_limit) + " deep");
  for (const XmlElement node : parent) {
    if (node.type() == pugi::node_doctype &&
        std::string_view(node.value()).find("<!ENTITY") != std::string_view::npos)
      at(node).fail("entities are not supported; write out what they stand for");
    std::set<std::string_view> names;
    for (const pugi::xml_attribute attribute : node.attributes()) {
      if (!names.insert(attribute.name()).second)
        at(node).fail("not valid XML: " + tag_of(node) + " has a second " +
                      in_quotes(attribute.name()));
    }
    check_below(node, depth + 1);
  }
}

std::vector<XmlElement> children(XmlElement parent, std::string_view name) {
  std::vector<XmlElement> elements;
  for (const XmlElement node : parent) {
    if (node.type() == pugi::node_element && (name.empty() || node.name() == name))
      elements.push_back(node);
  }
  return elements;
}

std::string text_in(XmlElement element) {
  std::string text;
  for (const XmlElement node : element) text += node.value();
  std::ranges::replace(text, '\r', ' ');
  return std::string(trimmed(text));
}

std::string as_xml(XmlElement element) {
  std::ostringstream text;
  element.print(text, "", pugi::format_raw);
  return text.str();
}

void set_attribute(XmlElement element, const char* name, const std::string& value) {
  element.remove_attribute(name);
  element.append_attribute(name) = value.c_str();
}

}  // namespace clearway::detail
