#include "io/loading/packages.hpp"

#include <algorithm>
#include <cstdlib>
#include <pugixml.hpp>

#include "io/text/text_file.hpp"
#include "util/messages.hpp"
#include "util/portable.hpp"

namespace clearway::detail {
namespace {

namespace fs = std::filesystem;

/// ROS_PACKAGE_PATH names workspaces, whose packages may lie some folders down.
constexpr int workspace_depth_limit = 4;

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

/// Whether the folder has a package.xml that gives this name.
bool is_declared(const fs::path& folder, const std::string& name) {
  pugi::xml_document manifest;
  return manifest.load_file((folder / "package.xml").c_str()) &&
         trimmed(manifest.child("package").child_value("name")) == name;
}

std::vector<fs::path> folders_in(const char* variable) {
  std::vector<fs::path> folders;
  const char* value = std::getenv(variable);
  for (const std::string_view folder : split(value != nullptr ? value : "", ':')) {
    if (!folder.empty()) folders.push_back((fs::path(folder) / "").parent_path());
  }
  return folders;
}

void search_workspace(const fs::path& folder, const std::string& name, int depth,
                      std::vector<fs::path>& found) {
  if (folder.filename() == name || is_declared(folder, name)) found.push_back(folder);
  if (depth == workspace_depth_limit || is_there(folder / "package.xml")) return;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); entry != fs::directory_iterator();
       entry.increment(error)) {
    if (entry->is_directory(error) && !entry->path().filename().string().starts_with('.')) {
      search_workspace(entry->path(), name, depth + 1, found);
    }
  }
}

fs::path find_in_package(const std::string& name, const fs::path& inner,
                         const fs::path& naming_file,
                         const std::map<std::string, fs::path>& packages) {
  std::vector<fs::path> candidates;
  const auto first_that_has_it = [&]() -> std::optional<fs::path> {
    for (const fs::path& folder : candidates) {
      if (is_there(folder / inner)) return folder / inner;
    }
    return std::nullopt;
  };
  // A repository often has the name of one of its packages. So a folder that only has the name
  // comes last if it holds another package, in which the file lies.
  std::vector<fs::path> namesakes;
  std::vector<fs::path> repositories;
  bool is_in_a_package = false;
  for (fs::path folder = fs::absolute(naming_file).lexically_normal();
       folder.has_relative_path();) {
    folder = folder.parent_path();
    if (is_declared(folder, name)) {
      candidates.push_back(folder);
    } else if (folder.filename() == name) {
      const bool holds_it = is_declared(folder / name, name);
      (is_in_a_package || holds_it ? repositories : namesakes).push_back(folder);
    }
    is_in_a_package = is_in_a_package || is_there(folder / "package.xml");
  }
  if (packages.contains(name)) candidates.push_back(packages.at(name));
  append(candidates, namesakes);
  if (const auto file = first_that_has_it()) return *file;

  std::vector<fs::path> found;
  for (const fs::path& folder : repositories) search_workspace(folder, name, 0, found);
  for (const fs::path& folder : folders_in("ROS_PACKAGE_PATH"))
    search_workspace(folder, name, 0, found);
  for (const fs::path& prefix : folders_in("AMENT_PREFIX_PATH")) {
    if (is_there(prefix / "share" / name)) found.push_back(prefix / "share" / name);
  }
  std::stable_partition(found.begin(), found.end(),
                        [&](const fs::path& folder) { return is_declared(folder, name); });
  append(candidates, found);
  if (const auto file = first_that_has_it()) return *file;
  // PyBullet's models name a folder beside the file as if it were a package.
  if (const fs::path beside = naming_file.parent_path() / name / inner; is_there(beside))
    return beside;
  if (!candidates.empty()) {
    throw Error("package " + in_quotes(name) + " at " + candidates[0].string() + " has no file " +
                inner.string());
  }
  throw Error("cannot find package " + in_quotes(name) +
              " above this file, on ROS_PACKAGE_PATH or on AMENT_PREFIX_PATH; give its folder with "
              "--package " +
              name + "=DIR");
}

/// Gazebo looks in the folders that its variables list. A published cell keeps its models beside
/// its worlds, so the folders above the file come first.
fs::path find_in_model(const std::string& name, const fs::path& inner, const fs::path& naming_file,
                       const std::map<std::string, fs::path>& packages) {
  std::vector<fs::path> candidates;
  if (packages.contains(name)) candidates.push_back(packages.at(name));
  for (fs::path folder = fs::absolute(naming_file).lexically_normal();
       folder.has_relative_path();) {
    folder = folder.parent_path();
    candidates.insert(candidates.end(), {folder / name, folder / "models" / name});
  }
  for (const char* variable :
       {"GZ_SIM_RESOURCE_PATH", "IGN_GAZEBO_RESOURCE_PATH", "GAZEBO_MODEL_PATH", "SDF_PATH"}) {
    for (const fs::path& folder : folders_in(variable)) candidates.push_back(folder / name);
  }
  for (const fs::path& folder : candidates) {
    if (is_there(folder / inner)) return folder / inner;
  }
  try {
    return find_in_package(name, inner, naming_file, packages);
  } catch (const Error&) {
    throw Error("cannot find " + in_quotes((name / inner).string()) +
                " above this file, on GZ_SIM_RESOURCE_PATH or on GAZEBO_MODEL_PATH, and nothing is "
                "downloaded; give the model's folder with --package " +
                name + "=DIR");
  }
}

}  // namespace

fs::path package_folder(const std::string& name, const fs::path& naming_file,
                        const std::map<std::string, fs::path>& packages) {
  return find_in_package(name, "", naming_file, packages).parent_path();
}

fs::path resolve_address(const std::string& address, const fs::path& naming_file,
                         const std::map<std::string, fs::path>& packages) {
  const std::size_t scheme_end = address.find("://");
  if (scheme_end == std::string::npos) return naming_file.parent_path() / address;
  const std::string scheme = address.substr(0, scheme_end);
  const std::string rest = address.substr(scheme_end + 3);
  if (scheme == "file") return naming_file.parent_path() / rest;
  const std::size_t slash = rest.find('/');
  if (scheme == "model" && slash != 0 && !rest.empty()) {
    const fs::path inner =
        slash == std::string::npos ? "" : fs::path(rest.substr(slash)).relative_path();
    return find_in_model(rest.substr(0, slash), inner, naming_file, packages);
  }
  if (scheme != "package" || slash == 0 || slash == std::string::npos) {
    throw Error(in_quotes(address) + " is not a path, a file:// address or package://NAME/PATH");
  }
  return find_in_package(rest.substr(0, slash), fs::path(rest.substr(slash)).relative_path(),
                         naming_file, packages);
}

}  // namespace clearway::detail
