#include "io/robot/sdf_cleaning.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "io/robot/sdf_elements.hpp"
#include "io/robot/sdf_frames.hpp"
#include "io/text/input_limits.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

namespace fs = std::filesystem;

constexpr const char* ground_plane =
    "<sdf version='1.7'><model name='ground_plane'><link name='link'><collision name='c'>"
    "<geometry><plane/></geometry></collision></link></model></sdf>";

/// For a model's folder, it is the newest that its model.config lists.
fs::path sdf_file_at(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_directory(path, ignored)) return path;
  if (!fs::exists(path / "model.config", ignored)) return path / "model.sdf";
  const XmlFile config(read_text(path / "model.config", CodePage::ignore), path / "model.config");
  const std::vector<XmlElement> files = children(config.root("model"), "sdf");
  if (files.empty()) Location{path / "model.config"}.fail("it names no <sdf> file");
  return path / text_in(std::ranges::max(files, {}, sdf_version_of));
}

/// A Fuel address stands for a local folder of its model's name. Gazebo looks for a file:// address
/// that is relative in the folders above a world.
fs::path resolve_sdf_address(std::string address, const Location& location,
                             const LoadContext& context) {
  if (const std::size_t at = address.find("/models/");
      address.starts_with("http") && at != std::string::npos) {
    std::string rest = percent_decoded(address.substr(at + 8));
    const std::size_t files = rest.find("/files/");
    address = "model://" + rest.substr(0, rest.find('/')) +
              (files != std::string::npos ? rest.substr(files + 6) : "");
  }
  fs::path path = context.resolve(address, location);
  std::error_code ignored;
  for (fs::path folder = absolute(location.file);
       address.starts_with("file://") && !exists(path, ignored) && folder.has_relative_path();) {
    folder = folder.parent_path();
    if (exists(folder / address.substr(7), ignored)) path = folder / address.substr(7);
  }
  return absolute(path).lexically_normal();
}

}  // namespace

CleanSdf::Folder::Folder() {
  std::error_code error;
  std::string name = (fs::temp_directory_path(error) / "clearway-XXXXXX").string();
  if (error || mkdtemp(name.data()) == nullptr)
    throw Error("SDFormat needs a temporary folder, and none can be made");
  path = name;
}

CleanSdf::Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

CleanSdf::CleanSdf(const fs::path& file, LoadContext& context) : context_(context) {
  top_ = copy_of(sdf_file_at(file));
  if (top_.path.empty()) Location{file}.fail("it has no <world> and no <model>");
  std::vector<XmlElement> roots;
  roots.reserve(files_.size());
  for (const XmlFile& xml : files_) roots.push_back(xml.root("sdf"));
  suit_frames_to_libsdformat(roots);
  for (std::size_t i = 0; i < roots.size(); ++i) {
    if (!(std::ofstream(path_of_copy(i)) << as_xml(roots[i]) << std::flush))
      Location{path_of_copy(i)}.fail("this temporary file cannot be written");
  }
}

fs::path CleanSdf::path_of_copy(std::size_t number) const {
  return folder_.path / (std::to_string(number) + ".sdf");
}

const CleanSdf::Copy& CleanSdf::copy_of(const fs::path& file) {
  if (const auto known = copies_.find(file); known != copies_.end()) return known->second;
  if (std::ranges::count(open_files_, file) > 0 || open_files_.size() == nesting_limit)
    Location{file}.fail("it includes itself, or includes go too deep");
  open_files_.push_back(file);
  Copy copy = copy_of(read_text(file), file);
  open_files_.pop_back();
  return copies_[file] = std::move(copy);
}

CleanSdf::Copy CleanSdf::copy_of(const std::string& text, const fs::path& file) {
  Copy copy{path_of_copy(files_.size())};
  const XmlFile& xml = files_.emplace_back(text, file);
  const XmlElement sdf = xml.root("sdf");
  if (sdf.empty()) Location{file}.fail("not SDFormat: it has no <sdf> element");
  const int version = sdf_version_of(sdf);
  if (version < 102 || version > 112) xml.at(sdf).fail("its version must be from 1.2 to 1.12");
  keep_sdf_geometry(xml, context_);
  // What is kept means the same in all later versions, which libsdformat 12 does not know.
  set_attribute(sdf, "version", "1." + std::to_string(std::min(version, 109) - 100));
  const std::vector<XmlElement> tops = children(sdf);
  if (tops.size() > 1) xml.at(tops[1]).fail("a file may have only one <world> or <model>");
  if (tops.empty()) return {};
  take_in(xml, tops[0], copy.counts);
  return copy;
}

bool CleanSdf::take_in(const XmlFile& xml, XmlElement element, Counts& counts) {
  const std::string_view name = element.name();
  if (name == "state") {
    state_.read(xml, element);
    return false;
  }
  if (name == "include" && !take_in_include(xml, element, counts)) return false;
  if (name == "collision" && !take_in_collision(xml, element)) return false;
  counts.collisions += name == "collision" ? 1 : 0;
  counts.elements += name == "model" || name == "link" || name == "collision" ? 1 : 0;
  if (counts.elements > sdf_element_limit)
    xml.at(element).fail("there are more than " + std::to_string(sdf_element_limit) +
                         " models, links and collisions");
  for (const XmlElement child : children(element)) {
    if (!take_in(xml, child, counts)) element.remove_child(child);
  }
  return true;
}

bool CleanSdf::take_in_collision(const XmlFile& xml, XmlElement collision) {
  std::optional<SdfGeometry> geometry = read_sdf_geometry(xml, collision);
  if (!geometry) return false;
  if (!geometry->primitive)
    geometry->mesh = resolve_sdf_address(geometry->mesh, geometry->location, context_).string();
  collision.child("geometry").remove_children();
  collision.child("geometry").append_child("empty");
  collision.remove_attributes();
  set_attribute(collision, "name", "c" + std::to_string(geometries_.size()));
  geometries_.push_back(std::move(*geometry));
  return true;
}

bool CleanSdf::take_in_include(const XmlFile& xml, XmlElement include, Counts& counts) {
  XmlElement uri = include.child("uri");
  const std::string address = text_in(uri);
  const Location location = xml.at(include);
  if (address.empty()) location.fail("<include> has no <uri>");
  std::optional<fs::path> file;
  try {
    file = resolve_sdf_address(address, xml.at(uri), context_);
  } catch (const Error&) {
    // Gazebo brings these two along.
    const std::string last =
        lower_case(percent_decoded(address.substr(address.find_last_of('/') + 1)));
    if (last == "sun") return false;
    if (last != "ground_plane" && last != "ground plane") throw;
  }
  const Copy copy = location.blame(
      [&] { return file ? copy_of(sdf_file_at(*file)) : copy_of(ground_plane, location.file); });
  counts.collisions += copy.counts.collisions;
  counts.elements += copy.counts.elements;
  uri.remove_children();
  uri.text() = copy.path.c_str();
  return !copy.path.empty();
}

std::string CleanSdf::as_of_originals(std::string message) const {
  for (const auto& [original, copy] : copies_) {
    const std::string name = copy.path.string();
    for (std::size_t at = 0; !name.empty() && (at = message.find(name, at)) != std::string::npos;
         at += original.string().size())
      message.replace(at, name.size(), original.string());
  }
  return message;
}

}  // namespace clearway::detail
