// An XML file that holds geometry, with the lines of its elements for errors.
#pragma once

#include <pugixml.hpp>

#include "io/text/text_file.hpp"

namespace clearway::detail {

/// A handle, which is false if there is no such element.
using XmlElement = pugi::xml_node;

class XmlFile {
 public:
  /// `text` is UTF-8, and `file` is for the errors.
  XmlFile(const std::string& text, std::filesystem::path file);

  /// False unless the file's one top element has this name.
  XmlElement root(const char* name) const { return document_.child(name); }
  Location at(XmlElement element) const { return at_offset(element.offset_debug()); }

 private:
  Location at_offset(std::ptrdiff_t offset) const;
  void check_below(XmlElement parent, std::size_t depth) const;

  std::filesystem::path file_;
  std::vector<std::ptrdiff_t> line_starts_{0};
  pugi::xml_document document_;
};

/// Those of one name, or all.
std::vector<XmlElement> children(XmlElement parent, std::string_view name = {});

/// The text that stands directly in it, without white space at its ends.
std::string text_in(XmlElement element);

std::string as_xml(XmlElement element);

inline std::string tag_of(XmlElement element) { return "<" + std::string(element.name()) + ">"; }

/// Adds the attribute if it is not there.
void set_attribute(XmlElement element, const char* name, const std::string& value);

}  // namespace clearway::detail
