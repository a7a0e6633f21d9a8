#include "files.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace clearway::testing {

ScratchFolder::ScratchFolder() {
  std::string pattern = (std::filesystem::temp_directory_path() / "clearway-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path ScratchFolder::write(const std::string& name,
                                           const std::string& content) const {
  std::filesystem::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << content;
  return path_ / name;
}

std::string read_file(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

std::filesystem::path shared_folder() {
  const char* given = std::getenv("CLEARWAY_SHARED");
  return given != nullptr ? given : CLEARWAY_SOURCE_DIR "/../shared";
}

}  // namespace clearway::testing

/// LeakSanitizer asks for this. glibc never frees its copy of LOCPATH.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" const char* __lsan_default_suppressions() { return "leak:__argz_add_sep"; }
