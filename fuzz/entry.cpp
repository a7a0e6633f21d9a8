// libFuzzer's way in. CLEARWAY_FUZZ_READER names the reader, whose input goes to the working
// folder.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <iostream>

#include "readers.hpp"

namespace {

const clearway::fuzz::Reader& chosen_reader() {
  const char* name = std::getenv("CLEARWAY_FUZZ_READER");
  for (const clearway::fuzz::Reader& reader : clearway::fuzz::readers()) {
    if (name != nullptr && reader.name == name) return reader;
  }
  std::cerr << "CLEARWAY_FUZZ_READER must name a folder of fuzz/corpus\n";
  std::_Exit(2);
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const clearway::fuzz::Reader& reader = chosen_reader();
  const std::string refusal = reader.refusal_of({reinterpret_cast<const char*>(data), size}, ".");
  if (!refusal.empty() && !refusal.starts_with("./input.")) {
    std::cerr << "a refusal does not name its file: " << refusal << "\n";
    std::abort();
  }
  return 0;
}
