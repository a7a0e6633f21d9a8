#include <tinyxml2.h>

#include <map>

#include "io/input_limits.hpp"
#include "io/mesh_lines.hpp"
#include "io/scene_graph_checks.hpp"
#include "io/xml_children.hpp"

namespace clearway::detail {
namespace {

using tinyxml2::XMLElement;

class ColladaCheck {
 public:
  ColladaCheck(XMLElement& root, const std::filesystem::path& file, std::size_t file_size)
      : file_(file), file_size_(file_size) {
    index(root);
    for (XMLElement* library : children(root, "library_geometries")) check_counts(*library);
    for (XMLElement* library : children(root, "library_visual_scenes")) {
      for (XMLElement* scene : children(*library, "visual_scene")) check_node(*scene, 0);
    }
  }

 private:
  Location place(const XMLElement& element) const { return {file_, element.GetLineNum()}; }

  void index(XMLElement& element) {
    if (const char* id = element.Attribute("id")) ids_.emplace("#" + std::string(id), &element);
    // Assimp reserves room for as many.
    if (count(element, "count") > file_size_)
      place(element).fail("it counts more items than the file holds");
    for (XMLElement* child : children(element)) index(*child);
  }

  XMLElement& target(const XMLElement& element, const char* attribute,
                     std::string_view kind) const {
    const std::string url =
        element.Attribute(attribute) != nullptr ? element.Attribute(attribute) : "";
    for (auto [found, end] = ids_.equal_range(url); found != end; ++found) {
      if (std::string_view(found->second->Name()).ends_with(kind)) return *found->second;
    }
    place(element).fail("this file has no " + std::string(kind) + " " + in_quotes(url));
  }

  std::size_t count(const XMLElement& element, const char* attribute, std::size_t usual = 0) const {
    const char* text = element.Attribute(attribute);
    return text != nullptr ? count_in(text, place(element)) : usual;
  }

  static Words words_of(const XMLElement& element) {
    return split_words(element.GetText() != nullptr ? element.GetText() : "");
  }

  /// Assimp takes a negative one for 0, and never gets past any other character.
  void check_indices(const XMLElement& list) const {
    for (const tinyxml2::XMLNode* node = list.FirstChild(); node != nullptr;
         node = node->NextSibling()) {
      if (node != list.FirstChild() || node->ToText() == nullptr ||
          std::string_view(node->Value()).find_first_not_of("0123456789 \t\r\n") !=
              std::string_view::npos)
        place(list).fail("a list of indices holds something other than whole numbers");
    }
  }

  void check_counts(XMLElement& element) const {
    const std::string_view name = element.Name();
    if (name == "float_array" && words_of(element).size() != count(element, "count"))
      place(element).fail("the array has not as many numbers as it counts");
    if (name == "accessor") {
      const std::size_t size = count(target(element, "source", "_array"), "count");
      const std::size_t stride = count(element, "stride", 1);
      if (stride < std::max<std::size_t>(children(element, "param").size(), 1) ||
          count(element, "offset") + count(element, "count") * stride > size)
        place(element).fail("the accessor runs past the end of its array");
    }
    if (name == "p" || name == "vcount") check_indices(element);
    for (XMLElement* child : children(element)) check_counts(*child);
  }

  void check_geometry(const XMLElement& instance) {
    XMLElement* mesh = target(instance, "url", "geometry").FirstChildElement("mesh");
    if (mesh == nullptr) place(instance).fail("this geometry is not a <mesh>; export triangles");
    for (const XMLElement* primitives : children(*mesh)) faces_ += count(*primitives, "count");
    if (faces_ > element_limit)
      place(instance).fail("the scene has more than " + std::to_string(element_limit) + " faces");
  }

  void check_node(XMLElement& node, std::size_t depth) {
    if (depth > nesting_limit)
      place(node).fail("nodes hold each other, or are nested more than " +
                       std::to_string(nesting_limit) + " deep");
    for (XMLElement* child : children(node)) {
      if (++nodes_ > mesh_node_limit)
        place(node).fail("the scene has more than " + std::to_string(mesh_node_limit) + " nodes");
      const std::string_view name = child->Name();
      if (name == "node") check_node(*child, depth + 1);
      if (name == "instance_node") check_node(target(*child, "url", "node"), depth + 1);
      if (name == "instance_geometry") check_geometry(*child);
      if (name == "instance_controller")
        place(*child).fail("skinned and morphed meshes are not supported; export them at rest");
    }
  }

  const std::filesystem::path& file_;
  std::size_t file_size_;
  std::multimap<std::string, XMLElement*> ids_;
  std::size_t nodes_ = 0;
  std::size_t faces_ = 0;
};

}  // namespace

void check_collada(std::string_view text, const std::filesystem::path& file) {
  tinyxml2::XMLDocument document;
  if (document.Parse(text.data(), text.size()) != tinyxml2::XML_SUCCESS)
    Location{file, document.ErrorLineNum()}.fail("not valid XML: " +
                                                 std::string(document.ErrorName()));
  XMLElement* root = document.FirstChildElement("COLLADA");
  if (root == nullptr) Location{file}.fail("not a DAE file: it has no <COLLADA> element");
  const ColladaCheck check(*root, file, text.size());
}

}  // namespace clearway::detail
