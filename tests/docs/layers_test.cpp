// Holds the sources to the table of folders in docs/architecture.md.
#include <map>
#include <sstream>

#include "fixtures/files.hpp"

namespace clearway::testing {
namespace {

const std::filesystem::path project_root = CLEARWAY_SOURCE_DIR;

/// What stands between `prefix` and the next `end`, in each line that begins with `prefix`.
std::vector<std::string> texts_after(const std::string& prefix, char end, const std::string& text) {
  std::vector<std::string> found;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(prefix))
      found.push_back(line.substr(prefix.size(), line.find(end, prefix.size()) - prefix.size()));
  }
  return found;
}

/// The row of each folder, from the top.
std::map<std::string, std::size_t> rows_of_folders() {
  const std::string page = read_file(project_root / "docs/architecture.md");
  const std::size_t begin = page.find("\n## Layout");
  std::map<std::string, std::size_t> rows;
  for (const std::string& folder :
       texts_after("| `", '`', page.substr(begin, page.find("\n## ", begin + 1) - begin)))
    rows.emplace(folder, rows.size());
  return rows;
}

/// For each source of the libraries and the program, the files under src and planners that it
/// includes.
std::map<std::filesystem::path, std::vector<std::filesystem::path>> includes_of_sources() {
  std::map<std::filesystem::path, std::vector<std::filesystem::path>> includes;
  for (const char* top : {"src", "planners"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(project_root / top)) {
      if (!entry.path().string().ends_with("pp")) continue;
      auto& list = includes[entry.path().lexically_relative(project_root)];
      for (const std::string& name : texts_after("#include \"", '"', read_file(entry.path()))) {
        if (!name.starts_with("clearway/"))
          list.emplace_back(name.starts_with("planners/") ? name : "src/" + name);
      }
    }
  }
  return includes;
}

TEST(Layers, IncludesPointDownTheTable) {
  const auto rows = rows_of_folders();
  for (const auto& [folder, row] : rows) EXPECT_TRUE(exists(project_root / folder)) << folder;
  const auto includes = includes_of_sources();
  ASSERT_GT(includes.size(), 100U);
  for (const auto& [source, headers] : includes) {
    ASSERT_TRUE(rows.contains(source.parent_path())) << source << " lies in no folder of the table";
    for (const std::filesystem::path& header : headers)
      EXPECT_GE(rows.at(header.parent_path()), rows.at(source.parent_path())) << source << header;
  }
}

TEST(Layers, PlannersSeeEachKindOfSpaceThroughOneFolder) {
  int count = 0;
  for (const auto& [source, headers] : includes_of_sources()) {
    if (*source.begin() != "planners") continue;
    for (const std::filesystem::path& header : headers) {
      if (*header.begin() == "planners") continue;
      EXPECT_THAT(header.parent_path().string(),
                  ::testing::AnyOf("src/cspace/planning", "src/robot/planning", "src/c_api",
                                   "src/trajectory", "src/math", "src/util"))
          << source;
      ++count;
    }
  }
  EXPECT_GT(count, 10);
}

}  // namespace
}  // namespace clearway::testing
