// What every saved space has: a header, its content, and a checksum of those.
#pragma once

#include <filesystem>
#include <functional>

#include "util/bytes.hpp"

namespace clearway::detail {

// The versions of the format.
inline constexpr std::uint32_t saved_translation = 1;
inline constexpr std::uint32_t saved_turning = 2;  ///< It has the turn after the scene.
inline constexpr std::uint32_t saved_robot = 3;    ///< It has a robot there, and no arrays.

struct SavedVersions {
  std::uint32_t format;
  std::uint32_t arrays;
};

/// Replaces the file whole or not at all.
void write_saved(const std::filesystem::path& file, SavedVersions versions,
                 const std::function<void(ByteWriter&)>& put_content);

/// Throws, naming the file, if it is damaged, if `get_content` throws, or if it holds a robot and
/// none is expected, or the other way round.
void read_saved(const std::filesystem::path& file, bool expects_robot,
                const std::function<void(SavedVersions, ByteReader&)>& get_content);

/// By the header alone. It is false for a file that has none.
bool holds_saved_robot(const std::filesystem::path& file);

}  // namespace clearway::detail
