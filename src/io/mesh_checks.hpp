#pragma once

#include <filesystem>
#include <string>

namespace clearway::detail {

/// The content of a mesh file, with text decoded. Refuses the damage that Assimp would pass over,
/// losing faces in silence. `format` is the extension in lower case. OFF and PLY come as OBJ.
std::string read_checked_mesh(const std::filesystem::path& file, const std::string& format);

}  // namespace clearway::detail
