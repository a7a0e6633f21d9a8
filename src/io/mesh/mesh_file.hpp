// The readers of mesh files. Each reads what shapes the geometry or refuses it by name, and never
// looks at materials, textures or normals.
#pragma once

#include <filesystem>

#include "clearway/scene.hpp"

namespace clearway::detail {

struct MeshFile {
  Mesh mesh{};
  double unit = 1;       ///< In metres, as a DAE file states it. The mesh has it applied.
  bool is_gltf = false;  ///< That format has y up.
  std::vector<std::string> warnings{};
};

/// With this share of the tolerance each, twice the margins of two bodies still fit within it.
inline constexpr double step_margin_share = 0.2;

bool is_step_file(const std::filesystem::path& file);

/// Chooses the reader by the file's extension, and returns a valid mesh. `margin` is for STEP.
MeshFile read_mesh_file(const std::filesystem::path& file,
                        double margin = step_margin_share * Scene().tolerance);

/// Its curved faces lie within the mesh's margin, which is at most the one given, in metres.
MeshFile read_step(const std::filesystem::path& file, double margin);
MeshFile read_stl(const std::filesystem::path& file);
MeshFile read_obj(const std::filesystem::path& file);
MeshFile read_off(const std::filesystem::path& file);
MeshFile read_ply(const std::filesystem::path& file);
MeshFile read_collada(const std::filesystem::path& file);
MeshFile read_gltf(const std::filesystem::path& file);

}  // namespace clearway::detail
