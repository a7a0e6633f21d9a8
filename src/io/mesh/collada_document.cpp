#include "io/mesh/collada_document.hpp"

#include <algorithm>

#include "io/text/mesh_lines.hpp"

namespace clearway::detail {
namespace {

XmlElement mesh_around(XmlElement node) {
  while (!node.empty() && std::string_view(node.name()) != "mesh") node = node.parent();
  return node;
}

}  // namespace

ColladaDocument::ColladaDocument(const std::filesystem::path& file)
    : xml_(read_text(file, CodePage::ignore), file) {
  if (root().empty()) Location{file}.fail("not a DAE file: it has no <COLLADA> element");
  index(root());
}

void ColladaDocument::index(XmlElement element) {
  if (const auto id = element.attribute("id")) ids_.emplace("#" + std::string(id.value()), element);
  for (const XmlElement child : children(element)) index(child);
}

XmlElement ColladaDocument::target(XmlElement element, const char* attribute,
                                   std::string_view kind) const {
  const std::string url = element.attribute(attribute).value();
  const XmlElement mesh = mesh_around(element);
  std::vector<XmlElement> found;
  for (const std::string& spelling : {url, percent_decoded(url)}) {
    for (auto [entry, end] = ids_.equal_range(spelling); entry != end; ++entry) {
      if (!std::string_view(entry->second.name()).ends_with(kind)) continue;
      if (!mesh.empty() && mesh_around(entry->second) == mesh) return entry->second;
      found.push_back(entry->second);
    }
    if (!found.empty()) break;
  }
  if (found.empty())
    place(element).fail("this file has no " + std::string(kind) + " " + in_quotes(url));
  for (std::size_t i = 1; i < found.size(); ++i) {
    if (as_xml(found[i]) != as_xml(found[0]))
      place(found[i]).fail("two different elements have the id " + in_quotes(url.substr(1)));
  }
  return found[0];
}

std::size_t ColladaDocument::count(XmlElement element, const char* attribute,
                                   std::size_t usual) const {
  const pugi::xml_attribute given = element.attribute(attribute);
  return given.empty() ? usual : count_in(given.value(), place(element));
}

std::string ColladaDocument::text_of(XmlElement element) {
  std::string text = text_in(element);
  std::ranges::replace(text, ',', '.');
  return text;
}

std::vector<double> ColladaDocument::numbers(XmlElement element, std::size_t count) const {
  const std::string text = text_of(element);
  const Location location = place(element);
  std::vector<double> values;
  for (const std::string_view word : split_words(text)) values.push_back(number_in(word, location));
  if (values.size() != count)
    location.fail(tag_of(element) + " needs " + std::to_string(count) + " numbers, not " +
                  std::to_string(values.size()));
  return values;
}

}  // namespace clearway::detail
