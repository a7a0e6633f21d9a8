#include "io/output_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "io/text_file.hpp"

namespace clearway::detail {

void write_file(const std::filesystem::path& file, std::string_view content) {
  const std::string draft = file.string() + "." + std::to_string(getpid()) + ".tmp";
  int error = 0;
  const auto require = [&](bool worked) {
    if (!worked && error == 0) error = errno;
  };
  std::FILE* stream = std::fopen(draft.c_str(), "wbx");
  require(stream != nullptr);
  if (stream != nullptr) {
    require(std::fwrite(content.data(), 1, content.size(), stream) == content.size());
    require(std::fflush(stream) == 0 && fsync(fileno(stream)) == 0);
    require(std::fclose(stream) == 0);
    if (error == 0) require(std::rename(draft.c_str(), file.c_str()) == 0);
    if (error != 0) require(std::remove(draft.c_str()) == 0);
  }
  if (error != 0)
    Location{file}.fail("cannot be written: " + std::generic_category().message(error));
}

std::string csv_text(std::string_view text) {
  std::string cell = text.find_first_of("=+-@\t") == 0 ? "'" : "";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return text.find_first_of(",\"\r\n") == std::string_view::npos ? cell : '"' + cell + '"';
}

}  // namespace clearway::detail
