// The primitives of a <mesh>, as the COLLADA 1.4.1 schema lists them.
#include <algorithm>

#include "io/mesh/collada_document.hpp"
#include "io/mesh/face_list.hpp"
#include "io/text/mesh_lines.hpp"

namespace clearway::detail {
namespace {

class ColladaMeshReader {
 public:
  explicit ColladaMeshReader(const ColladaDocument& document) : document_(document) {}

  Mesh read(XmlElement mesh) {
    for (const XmlElement child : children(mesh)) {
      const std::string_view name = child.name();
      if (name == "source" || name == "vertices" || name == "extra") continue;
      // Exporters leave empty primitives, without inputs, for unused materials.
      if (child.first_child().empty() && document_.count(child, "count") == 0) continue;
      if (faces_.vertex_count() == 0) read_vertices(mesh);
      read_primitives(child);
    }
    return document_.place(mesh).blame([&] { return faces_.to_mesh(); });
  }

 private:
  [[noreturn]] void fail(XmlElement element, const std::string& cause) const {
    document_.place(element).fail(cause);
  }

  XmlElement input_of(XmlElement parent, const char* semantic) const {
    for (const XmlElement input : children(parent, "input")) {
      if (input.attribute("semantic").value() == std::string_view(semantic)) return input;
    }
    fail(parent, tag_of(parent) + " has no input " + semantic);
  }

  /// Where x, y and z stand within a stride. A <param> without a name is a value to skip.
  std::vector<std::size_t> coordinate_places(XmlElement accessor) const {
    std::vector<std::size_t> places;
    std::string names;
    const std::vector<XmlElement> params = children(accessor, "param");
    for (std::size_t i = 0; i < params.size() && places.size() < 3; ++i) {
      const char* name = params[i].attribute("name").value();
      if (*name == '\0') continue;
      places.push_back(i);
      names += lower_case(name);
    }
    if (places.empty() && document_.count(accessor, "stride") == 3) return {0, 1, 2};
    // Some readers go by these names and some by their order.
    if (places.size() < 3 ||
        (names != "xyz" && std::ranges::is_permutation(names, std::string("xyz"))))
      fail(accessor, "the <accessor> of positions needs the params X, Y and Z, in that order");
    return places;
  }

  void read_vertices(XmlElement mesh) {
    const std::vector<XmlElement> vertices = children(mesh, "vertices");
    if (vertices.size() != 1) fail(mesh, "a <mesh> needs one <vertices>");
    const XmlElement source =
        document_.target(input_of(vertices[0], "POSITION"), "source", "source");
    const XmlElement accessor = source.child("technique_common").child("accessor");
    if (accessor.empty()) fail(source, "the <source> of positions has no <accessor>");
    const XmlElement array = document_.target(accessor, "source", "_array");
    const std::string text = ColladaDocument::text_of(array);
    const Words words = split_words(text);
    require_count(array, words.size(), "numbers");

    const std::vector<std::size_t> places = coordinate_places(accessor);
    const std::size_t count = document_.count(accessor, "count");
    const std::size_t stride = document_.count(accessor, "stride", 1);
    const std::size_t offset = document_.count(accessor, "offset");
    if (stride <= places[2] ||
        (count > 0 && offset + (count - 1) * stride + places[2] >= words.size()))
      fail(accessor, "the accessor counts more than its array holds");
    const Location location = document_.place(array);
    for (std::size_t i = 0; i < count; ++i) {
      const auto at = [&](int axis) {
        return number_in(words[offset + i * stride + places[axis]], location);
      };
      faces_.add_vertex({at(0), at(1), at(2)});
    }
  }

  void require_count(XmlElement element, std::size_t found, const std::string& items) const {
    const std::size_t count = document_.count(element, "count", found);
    if (count != found)
      fail(element, tag_of(element) + " counts " + std::to_string(count) + " " + items +
                        ", but holds " + std::to_string(found));
  }

  /// Takes the index at `offset` from each `stride`. The others are for normals and textures.
  Ring indices_in(XmlElement list, std::size_t offset, std::size_t stride) const {
    const std::string text = ColladaDocument::text_of(list);
    const Words words = split_words(text);
    const Location location = document_.place(list);
    if (!children(list).empty() || words.size() % stride != 0)
      location.fail("the list does not hold " + std::to_string(stride) +
                    " indices for each corner");
    Ring indices;
    for (std::size_t i = offset; i < words.size(); i += stride)
      indices.push_back(static_cast<Index>(count_in(words[i], location)));
    return indices;
  }

  /// The corners in each child of that name.
  Vector<Ring> lists_in(XmlElement parent, const char* name) const {
    Vector<Ring> lists;
    for (const XmlElement list : children(parent, name))
      lists.push_back(indices_in(list, offset_, stride_));
    return lists;
  }

  Ring all_corners_in(XmlElement primitives) const {
    Ring corners;
    for (const Ring& list : lists_in(primitives, "p")) append(corners, list);
    return corners;
  }

  void read_inputs(XmlElement primitives) {
    offset_ = document_.count(input_of(primitives, "VERTEX"), "offset");
    stride_ = 1;
    for (const XmlElement child : children(primitives)) {
      const std::string name = child.name();
      if (name == "input") {
        stride_ = std::max(stride_, document_.count(child, "offset") + 1);
      } else if (name != "p" && name != "vcount" && name != "extra" &&
                 (name != "ph" || std::string_view(primitives.name()) != "polygons")) {
        fail(child, tag_of(child) + " is not supported in " + tag_of(primitives));
      }
    }
  }

  void read_primitives(XmlElement primitives) {
    const std::string kind = primitives.name();
    const std::map<std::string, void (FaceList::*)(const Ring&)> runs{
        {"linestrips", &FaceList::add_line_strip},
        {"trifans", &FaceList::add_triangle_fan},
        {"tristrips", &FaceList::add_triangle_strip}};
    if (!runs.contains(kind) && kind != "lines" && kind != "triangles" && kind != "polylist" &&
        kind != "polygons")
      fail(primitives, "<" + kind + "> is not supported in a <mesh>; export triangles");
    read_inputs(primitives);
    if (kind == "polylist") {
      read_polylist(primitives);
    } else if (kind == "polygons") {
      read_polygons(primitives);
    } else if (runs.contains(kind)) {
      const Vector<Ring> lists = lists_in(primitives, "p");
      require_run_count(primitives, lists, kind == "linestrips" ? 1 : 2);
      for (const Ring& list : lists) (faces_.*runs.at(kind))(list);
    } else {
      const Ring corners = all_corners_in(primitives);
      // Some exporters count lines wrongly, and ROS reads their files all the same.
      if (kind == "triangles") require_count(primitives, corners.size() / 3, "triangles");
      document_.place(primitives).blame([&] { faces_.add_each(corners, kind == "lines" ? 2 : 3); });
    }
  }

  /// The count is of strips or fans, but some exporters give that of their lines or triangles,
  /// which are `fewer` than the corners in each.
  void require_run_count(XmlElement primitives, const Vector<Ring>& runs, std::size_t fewer) const {
    std::size_t items = 0;
    for (const Ring& run : runs) items += run.size() - std::min(run.size(), fewer);
    if (document_.count(primitives, "count") != items)
      require_count(primitives, runs.size(), "<p>");
  }

  void read_polylist(XmlElement primitives) {
    const Ring sizes = indices_in(primitives.child("vcount"), 0, 1);
    require_count(primitives, sizes.size(), "polygons");
    const Ring corners = all_corners_in(primitives);
    std::size_t total = 0;
    for (const Index size : sizes) total += size;
    if (total != corners.size())
      fail(primitives, "<vcount> counts " + std::to_string(total) + " corners, but <p> holds " +
                           std::to_string(corners.size()));
    auto next = corners.begin();
    for (const Index size : sizes) {
      faces_.add_face({next, next + size});
      next += size;
    }
  }

  void read_polygons(XmlElement primitives) {
    const Vector<Ring> plain = lists_in(primitives, "p");
    const std::vector<XmlElement> with_holes = children(primitives, "ph");
    require_count(primitives, plain.size() + with_holes.size(), "polygons");
    for (const Ring& outline : plain) faces_.add_face(outline);
    for (const XmlElement polygon : with_holes) {
      const Vector<Ring> outlines = lists_in(polygon, "p");
      if (outlines.size() != 1) fail(polygon, "a <ph> needs one <p>");
      faces_.add_face(outlines[0], lists_in(polygon, "h"));
    }
  }

  const ColladaDocument& document_;
  FaceList faces_;
  std::size_t offset_ = 0;  ///< Which of a corner's indices is that of its vertex.
  std::size_t stride_ = 1;  ///< How many indices a corner has.
};

}  // namespace

Mesh read_collada_geometry(const ColladaDocument& document, XmlElement geometry) {
  Mesh mesh;
  for (const XmlElement child : children(geometry)) {
    const std::string name = child.name();
    if (name == "asset" || name == "extra") continue;
    if (name != "mesh")
      document.place(child).fail("this geometry is a <" + name +
                                 ">, not a <mesh>; export triangles");
    if (!mesh.triangles.empty())
      document.place(child).fail("a <geometry> may have only one <mesh>");
    mesh = ColladaMeshReader(document).read(child);
  }
  return mesh;
}

}  // namespace clearway::detail
