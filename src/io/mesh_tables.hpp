// OFF and PLY count their elements in a header. Assimp makes up whatever a file then lacks.
#pragma once

#include <filesystem>
#include <string>

namespace clearway::detail {

std::string checked_off(const std::filesystem::path& file);
std::string checked_ply(std::string bytes, const std::filesystem::path& file);

}  // namespace clearway::detail
