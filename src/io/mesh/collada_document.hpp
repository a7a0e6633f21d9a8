// The elements of a DAE file, and the references between them.
#pragma once

#include <map>

#include "clearway/scene.hpp"
#include "io/text/xml_file.hpp"

namespace clearway::detail {

class ColladaDocument {
 public:
  explicit ColladaDocument(const std::filesystem::path& file);

  XmlElement root() const { return xml_.root("COLLADA"); }
  Location place(XmlElement element) const { return xml_.at(element); }

  /// The element that an attribute points to, among those whose name ends in `kind`. One in the
  /// same <mesh> comes first, since exporters repeat ids.
  XmlElement target(XmlElement element, const char* attribute, std::string_view kind) const;

  /// An attribute that is a whole number, or `usual` without it.
  std::size_t count(XmlElement element, const char* attribute, std::size_t usual = 0) const;

  /// All the text in an element, with decimal commas as points.
  static std::string text_of(XmlElement element);
  /// Throws unless the element holds just so many numbers.
  std::vector<double> numbers(XmlElement element, std::size_t count) const;

 private:
  void index(XmlElement element);

  XmlFile xml_;
  std::multimap<std::string, XmlElement> ids_;
};

/// A <geometry>, in its own frame and the file's unit.
Mesh read_collada_geometry(const ColladaDocument& document, XmlElement geometry);

}  // namespace clearway::detail
