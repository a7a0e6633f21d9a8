// The parts of the report.
#pragma once

#include <sstream>

#include "journal.hpp"
#include "util/binary_file.hpp"

namespace clearway::report {

using detail::read_bytes;

struct Setting {
  Path kit;
  std::vector<Path> problems{};
  std::string python = "python3";
  std::size_t largest_batch = 1 << 20;
  bool has_gpu = false;

  std::string program(const char* name) const { return kit / "bin" / name; }
};

/// In seconds. A command that takes longer is taken to hang.
inline constexpr double command_seconds = 40;

inline std::vector<std::string> split(const std::string& text, char separator = '\n') {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

/// A comment in a problem's first line says so if it has none.
inline bool has_path(const Path& problem) {
  const std::string text = read_bytes(problem);
  const std::string first = text.substr(0, text.find('\n'));
  return !first.starts_with('#') ||
         (first.find("no_path") == std::string::npos && first.find("no path") == std::string::npos);
}

/// Whether it is one of the kit's own, and needs public files that the kit was built without.
inline bool lacks_data(const Setting& setting, const Path& problem) {
  return problem.parent_path() == setting.kit / "workcells/problems" &&
         !exists(setting.kit / "workcells/data") &&
         read_bytes(problem).find("../data/") != std::string::npos;
}
inline constexpr const char* no_data = "the kit was built without the workcells' data";

/// `plan` and `check` on each problem, against what is known of it.
void run_main_job(const Setting& setting, Journal& journal);
void run_device_tests(const Setting& setting, Journal& journal);
void run_sanitizer(const Setting& setting, Journal& journal);
void run_python_tests(const Setting& setting, Journal& journal);
void run_timings(const Setting& setting, Journal& journal);

}  // namespace clearway::report
