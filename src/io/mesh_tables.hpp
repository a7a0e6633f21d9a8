// OFF and PLY count their elements in a header. Assimp would make up whatever a file then lacks, so
// it gets them as OBJ, and only splits their polygons.
#pragma once

#include <filesystem>
#include <string>

namespace clearway::detail {

/// Assimp refuses an OBJ file that is very short.
inline constexpr const char* obj_header = "o mesh_read_by_clearway\n";

std::string off_as_obj(const std::filesystem::path& file);
std::string ply_as_obj(std::string_view bytes, const std::filesystem::path& file);

}  // namespace clearway::detail
