#include "io/mesh_checks.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#include "io/mesh_lines.hpp"
#include "io/mesh_tables.hpp"
#include "io/scene_graph_checks.hpp"
#include "support/messages.hpp"

namespace clearway::detail {
namespace {

namespace fs = std::filesystem;

/// One solid in lower case: Assimp knows no other case, and stops at the first thing it does not
/// know.
std::string checked_ascii_stl(const std::string& text, const fs::path& file) {
  std::string clean = "solid mesh\n";
  bool ended = false;
  int corners = 0;
  for_each_line(lower_case(text), file, [&](const auto& words, const Location& location) {
    ended = words[0] == "endsolid";
    for (std::size_t i = 0; i < words.size() && words[i] != "solid" && words[i] != "endsolid";
         ++i) {
      if (words[i] == "endfacet") {
        if (corners != 3)
          location.fail("a facet has " + std::to_string(corners) + " vertices, not 3");
        clean += "endloop\nendfacet\n";
        corners = 0;
      } else if (words[i] == "vertex") {
        if (i + 3 >= words.size()) location.fail("a vertex needs three numbers");
        for (std::size_t k = 1; k <= 3; ++k) number_in(words[i + k], location);
        if (corners++ == 0) clean += "facet normal 0 0 0\nouter loop\n";
        add_line(clean, {"vertex", words[i + 1], words[i + 2], words[i + 3]});
      }
    }
  });
  if (!ended || corners != 0)
    Location{file}.fail("the file is cut off: it does not end in 'endsolid'");
  return clean + "endsolid mesh\n";
}

std::string checked_stl(std::string bytes, const fs::path& file) {
  constexpr std::size_t header = 84;
  constexpr std::size_t facet = 50;
  std::uint64_t count = 0;
  for (std::size_t i = header; bytes.size() >= header && i > header - 4; --i) {
    count = count << 8 | static_cast<unsigned char>(bytes[i - 1]);
  }
  if (bytes.size() == header + facet * count) return bytes;
  std::string letters = lower_case(bytes.substr(0, 1024));
  std::erase(letters, '\0');
  if (letters.find("solid") != std::string::npos && letters.find("facet") != std::string::npos) {
    return checked_ascii_stl(read_text(file, CodePage::ignore), file);
  }
  Location{file}.fail("not an ASCII STL, and as a binary one its " + std::to_string(count) +
                      " triangles take " + std::to_string(header + facet * count) + " bytes, not " +
                      std::to_string(bytes.size()) + "; is it cut off?");
}

/// Geometry alone, so that materials need not exist.
std::string checked_obj(const fs::path& file) {
  std::string text = read_text(file, CodePage::ignore);
  for (std::size_t at = 0; (at = text.find("\\\n", at)) != std::string::npos;)
    text.replace(at, 2, "  ");
  std::string clean = obj_header;
  for_each_line(text, file, [&](std::vector<std::string_view> words, const Location& location) {
    const std::string keyword = lower_case(std::string(words[0]));
    words[0] = keyword;
    if (keyword == "surf" || keyword == "curv")
      location.fail("free-form geometry is not supported; export triangles");
    if (keyword == "v") {
      if (words.size() < 4) location.fail("a vertex needs three numbers");
      for (std::size_t i = 1; i < words.size(); ++i) number_in(words[i], location);
      words.resize(4);
    } else if (keyword == "f" || keyword == "l" || keyword == "p") {
      if (keyword == "f" && words.size() < 4) location.fail("a face needs three vertices");
      for (std::size_t i = 1; i < words.size(); ++i) {
        words[i] = words[i].substr(0, words[i].find('/'));
        number_in(words[i], location);
      }
    } else {
      return;
    }
    add_line(clean, words);
  });
  return clean;
}

}  // namespace

std::string read_checked_mesh(const fs::path& file, const std::string& format) {
  std::string bytes = read_bytes(file);
  if (bytes.empty()) Location{file}.fail("the file is empty");
  if (format == ".stl") return checked_stl(std::move(bytes), file);
  if (format == ".obj") return checked_obj(file);
  if (format == ".off") return off_as_obj(file);
  if (format == ".ply") return ply_as_obj(bytes, file);
  if (format == ".glb") {
    check_glb(bytes, file);
    return bytes;
  }
  std::string text = read_text(file, CodePage::ignore);
  // An XML declaration may name an encoding that the text no longer has.
  if (text.starts_with("<?xml")) text.erase(0, text.find('>') + 1);
  format == ".dae" ? check_collada(text, file) : check_gltf(text, file);
  return text;
}

}  // namespace clearway::detail
