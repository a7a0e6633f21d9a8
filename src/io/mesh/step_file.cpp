#include <cstring>

#include "io/mesh/mesh_file.hpp"
#include "io/text/child_process.hpp"
#include "io/text/text_file.hpp"

namespace clearway::detail {
namespace {

/// Whether an entity of this type stands in the text.
bool has_entity(std::string_view text, std::string_view type) {
  for (std::size_t at = 0; (at = text.find(type, at)) != std::string_view::npos;
       at += type.size()) {
    const std::size_t next = text.find_first_not_of(" \t\n", at + type.size());
    if (at > 0 && text[at - 1] != '_' && next != std::string_view::npos && text[next] == '(')
      return true;
  }
  return false;
}

void refuse_what_would_be_left_out(std::string_view text) {
  if (text.find("END-ISO-10303-21") == std::string_view::npos)
    throw Error("not STEP, or cut off: it has no END-ISO-10303-21");
  for (const char* type : {"TESSELLATED_SOLID", "TESSELLATED_SHELL", "TRIANGULATED_SURFACE_SET",
                           "CSG_SOLID", "EXTRUDED_AREA_SOLID", "REVOLVED_AREA_SOLID",
                           "EXTRUDED_FACE_SOLID", "REVOLVED_FACE_SOLID", "SWEPT_DISK_SOLID"}) {
    if (has_entity(text, type))
      throw Error(std::string(type) + " is not supported; export it as a boundary representation");
  }
  if (!has_entity(text, "LENGTH_UNIT") || !has_entity(text, "GLOBAL_UNIT_ASSIGNED_CONTEXT"))
    throw Error("it states no unit of length");
}

template <class T>
std::vector<T> items_in(const std::string& bytes) {
  std::vector<T> items(bytes.size() / sizeof(T));
  if (!items.empty())
    std::memcpy(static_cast<void*>(items.data()), bytes.data(), items.size() * sizeof(T));
  return items;
}

}  // namespace

MeshFile read_step(const std::filesystem::path& file, double margin) {
  const std::string text = read_text(file, CodePage::ignore);
  return Location{file}.blame([&] {
    const std::string program = reader_program("clearway-step", "libocct-data-exchange-dev");
    refuse_what_would_be_left_out(text);
    const ChildProcess child({program});
    child.send({'R', std::string(reinterpret_cast<const char*>(&margin), sizeof margin) + text});
    MeshFile content;
    while (true) {
      const auto [kind, bytes] = child.receive("Open CASCADE");
      if (kind == 'E') throw Error(bytes);
      if (kind == 'W') content.warnings.push_back(Location{file}.describe(bytes));
      if (kind == 'V') content.mesh.vertices = items_in<Eigen::Vector3d>(bytes);
      if (kind == 'T') content.mesh.triangles = items_in<std::array<std::uint32_t, 3>>(bytes);
      if (kind != 'M') continue;
      content.mesh.margin = items_in<double>(bytes).at(0);
      return content;
    }
  });
}

}  // namespace clearway::detail
