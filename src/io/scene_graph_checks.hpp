// DAE and glTF hold graphs of nodes. Assimp follows them without limit, trusts their counts, and
// passes over what it cannot find.
#pragma once

#include <filesystem>
#include <string_view>

namespace clearway::detail {

void check_collada(std::string_view text, const std::filesystem::path& file);
void check_gltf(std::string_view text, const std::filesystem::path& file);
void check_glb(std::string_view bytes, const std::filesystem::path& file);

}  // namespace clearway::detail
