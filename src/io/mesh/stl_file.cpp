#include "io/mesh/face_list.hpp"
#include "io/mesh/mesh_file.hpp"
#include "io/text/ply_table.hpp"

namespace clearway::detail {
namespace {

/// Where the facets on a line begin. What follows "solid" or "endsolid" is a name.
std::size_t skip_solid_name(const Words& words, std::size_t at) {
  while (at < words.size() &&
         !(words[at] == "facet" && at + 1 < words.size() && words[at + 1] == "normal"))
    ++at;
  return at;
}

void read_ascii_facets(const std::filesystem::path& file, FaceList& faces) {
  bool has_ended = false;
  Ring corners;
  const auto read_line = [&](const Words& words, const Location& location) {
    for (std::size_t i = 0; i < words.size(); ++i) {
      has_ended = words[i] == "endsolid";
      if (has_ended || words[i] == "solid") {
        i = skip_solid_name(words, i) - 1;
      } else if (words[i] == "endfacet") {
        if (corners.size() != 3)
          location.fail("a facet has " + std::to_string(corners.size()) + " vertices, not 3");
        faces.add_face(corners);
        corners.clear();
      } else if (words[i] == "vertex") {
        corners.push_back(static_cast<Index>(faces.vertex_count()));
        faces.add_vertex(vertex_in(words, i + 1, location));
      }
    }
  };
  for_each_line(lower_case(read_text(file, CodePage::ignore)), file, read_line);
  if (!has_ended || !corners.empty())
    Location{file}.fail("the file is cut off: it does not end in 'endsolid'");
}

bool looks_like_ascii_stl(const std::string& bytes) {
  std::string letters = lower_case(bytes.substr(0, 1024));
  std::erase(letters, '\0');  // The text may be UTF-16.
  return letters.find("solid") != std::string::npos && letters.find("facet") != std::string::npos;
}

}  // namespace

MeshFile read_stl(const std::filesystem::path& file) {
  // A binary file is a title, a count, and facets of a normal, three corners and two spare bytes.
  constexpr std::size_t header = 84;
  constexpr std::size_t facet = 50;
  const std::string bytes = read_bytes(file);
  const auto number_at = [&](std::size_t at, char kind) {
    return ScalarType{kind, 4}.read(std::string_view(bytes).substr(at), false);
  };
  const auto count = static_cast<std::size_t>(bytes.size() < header ? 0 : number_at(80, 'U'));
  FaceList faces;
  const std::size_t size = header + facet * count;
  if (bytes.size() >= size && is_padding(std::string_view(bytes).substr(size))) {
    Ring corners;
    for (std::size_t i = 0; i < 3 * count; ++i) {
      const std::size_t at = header + facet * (i / 3) + 12 * (i % 3 + 1);
      faces.add_vertex({number_at(at, 'F'), number_at(at + 4, 'F'), number_at(at + 8, 'F')});
      corners.push_back(static_cast<Index>(i));
    }
    faces.add_each(corners, 3);
  } else if (looks_like_ascii_stl(bytes)) {
    read_ascii_facets(file, faces);
  } else {
    Location{file}.fail("not an ASCII STL, and as a binary one its " + std::to_string(count) +
                        " triangles take " + std::to_string(size) + " bytes, not " +
                        std::to_string(bytes.size()) + "; is it cut off?");
  }
  return {Location{file}.blame([&] { return faces.to_mesh(); })};
}

}  // namespace clearway::detail
