// Every reader of users' files, behind one signature: for libFuzzer, and for the test that replays
// its seeds and finds.
#pragma once

#include <filesystem>
#include <span>
#include <string_view>

namespace clearway::fuzz {

struct Reader {
  std::string_view name;  ///< Also the folder of its inputs, in fuzz/corpus.
  std::string_view extension;
  void (*read)(const std::filesystem::path& file);

  /// Reads the bytes from a file in `folder`. Returns the message of a refusal, which is empty if
  /// there is none. Any other exception is a fault.
  std::string refusal_of(std::string_view bytes, const std::filesystem::path& folder) const;
};

std::span<const Reader> readers();

}  // namespace clearway::fuzz
