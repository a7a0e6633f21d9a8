#include "io/mesh/mesh_file.hpp"

#include <algorithm>

#include "scene/validation.hpp"
#include "util/location.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

bool is_step_file(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  return extension == ".step" || extension == ".stp";
}

MeshFile read_mesh_file(const std::filesystem::path& file, double margin) {
  constexpr std::array formats{".stl",  ".obj", ".ply",  ".off", ".dae",
                               ".gltf", ".glb", ".step", ".stp"};
  constexpr std::array readers{read_stl,     read_obj,  read_ply, read_off,
                               read_collada, read_gltf, read_gltf};
  const Location location{file};
  const auto* const format = std::ranges::find(formats, lower_case(file.extension().string()));
  if (format == formats.end())
    location.fail("a mesh file's name must end in one of " + comma_list(formats));
  std::error_code ignored;
  if (is_regular_file(file, ignored) && is_empty(file, ignored)) location.fail("the file is empty");
  MeshFile content =
      is_step_file(file) ? read_step(file, margin) : readers.at(format - formats.begin())(file);
  location.blame([&] { validate(content.mesh); });
  return content;
}

}  // namespace clearway::detail
