#include <cstring>

#include "io/mesh/mesh_file.hpp"
#include "io/text/child_process.hpp"
#include "io/text/text_file.hpp"

namespace clearway::detail {
namespace {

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
    const ChildProcess child({reader_program("clearway-step", "libocct-data-exchange-dev")});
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
