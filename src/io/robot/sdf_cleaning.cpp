#include "io/robot/sdf_cleaning.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "io/text/input_limits.hpp"
#include "io/text/xml_children.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

namespace fs = std::filesystem;
using tinyxml2::XMLElement;

/// The children of an element, by what becomes of them, as the SDFormat specification lists them.
struct SdfRule {
  std::string_view kept;
  std::string_view dropped;
  /// Else an unknown child is dropped with a warning.
  bool is_strict = false;
};

const std::map<std::string_view, SdfRule>& sdf_rules() {
  static const std::map<std::string_view, SdfRule> rules{
      {"sdf", {"world model", "light"}},
      {"world",
       {"model include frame",
        "audio wind gravity magnetic_field atmosphere gui physics scene light plugin road "
        "spherical_coordinates joint"}},
      {"model",
       {"model include frame link joint pose static",
        "self_collide allow_auto_disable plugin gripper enable_wind"}},
      {"include", {"uri name pose static placement_frame", "plugin", true}},
      {"frame", {"pose", "", true}},
      {"joint",
       {"parent child pose",
        "axis axis2 physics sensor gearbox_ratio gearbox_reference_body thread_pitch "
        "screw_thread_pitch frame"}},
      {"link",
       {"collision pose",
        "gravity enable_wind self_collide kinematic must_be_base_link velocity_decay inertial "
        "visual sensor projector "
        "audio_sink audio_source battery light particle_emitter frame"}},
      {"collision",
       {"geometry pose",
        "laser_retro max_contacts surface density auto_inertia_params frame material", true}},
      {"geometry", {"box sphere cylinder capsule ellipsoid plane mesh", "empty", true}},
      {"box", {"size", "", true}},
      {"sphere", {"radius", "", true}},
      {"cylinder", {"radius length", "", true}},
      {"capsule", {"radius length", "", true}},
      {"ellipsoid", {"radii", "", true}},
      {"plane", {"normal size", "", true}},
      {"mesh", {"uri scale", "convex_decomposition", true}}};
  return rules;
}

bool is_among(std::string_view name, std::string_view names) {
  return std::ranges::count(split_words(names), name) > 0;
}

std::string text_in(const XMLElement* element) {
  return element != nullptr && element->GetText() != nullptr
             ? std::string(trimmed(element->GetText()))
             : "";
}

std::vector<double> numbers_of(const XMLElement& element, const Location& location) {
  std::vector<double> numbers;
  const std::string text = text_in(&element);
  for (const std::string_view word : split_words(text)) {
    const std::optional<double> number = parse_number(word);
    if (!number)
      location.fail("<" + std::string(element.Name()) + "> has " + in_quotes(word) +
                    " for a number");
    numbers.push_back(*number);
  }
  return numbers;
}

/// libsdformat would take the first of too many numbers, and a default for none.
void check_numbers(const XMLElement& element, const std::string& parent, const Location& location) {
  const std::string name = element.Name();
  const std::size_t wanted =
      name == "pose" ? (element.Attribute("rotation_format", "quat_xyzw") != nullptr ? 7 : 6)
      : is_among(name, "radius length")           ? 1
      : parent == "plane" && name == "size"       ? 2
      : is_among(name, "size radii normal scale") ? 3
                                                  : 0;
  if (wanted == 0) return;
  const std::size_t count = numbers_of(element, location).size();
  if (count != wanted && (count > 0 || name != "pose"))
    location.fail("<" + name + "> needs " + std::to_string(wanted) + " numbers, not " +
                  std::to_string(count));
  for (const auto* a = element.FirstAttribute(); a != nullptr; a = a->Next()) {
    if (name != "pose" || !is_among(a->Name(), "relative_to frame degrees rotation_format"))
      location.fail("<" + name + "> has the unknown attribute " + in_quotes(a->Name()));
  }
}

/// Of an element that may stand once in its parent. Gazebo's editor writes some twice, alike.
bool is_first(const XMLElement& element, const std::string& parent,
              std::map<std::string, std::string>& seen, const Location& location) {
  const std::string name = element.Name();
  if (is_among(name, "model include frame link joint collision world")) return true;
  tinyxml2::XMLPrinter printer(nullptr, true);
  element.Accept(&printer);
  std::string content = printer.CStr();
  if (name == "pose") {
    content.erase(content.find('>'));
    for (const double number : numbers_of(element, location))
      content += " " + to_text(number + 0.0);
  }
  const std::string role = parent == "geometry" ? "shape" : "<" + name + ">";
  const auto [first, is_new] = seen.emplace(role, content);
  if (first->second != content) location.fail("<" + parent + "> has a second " + role);
  return is_new;
}

void parse_into(tinyxml2::XMLDocument& document, const fs::path& file) {
  if (document.Parse(read_text(file).c_str()) != tinyxml2::XML_SUCCESS)
    Location{file, document.ErrorLineNum()}.fail("not valid XML: " +
                                                 std::string(document.ErrorName()));
}

/// 107 for "1.7", and 0 for what is no version.
int version_of(const XMLElement& element) {
  const std::string_view text =
      element.Attribute("version") != nullptr ? element.Attribute("version") : "";
  const std::optional<double> minor =
      text.starts_with("1.") ? parse_number(text.substr(2)) : std::nullopt;
  return minor && *minor >= 0 && *minor < 100 ? 100 + static_cast<int>(*minor) : 0;
}

/// Of a model's folder, it is the newest that its model.config lists.
fs::path sdf_file_at(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_directory(path, ignored)) return path;
  if (!fs::exists(path / "model.config", ignored)) return path / "model.sdf";
  tinyxml2::XMLDocument config;
  parse_into(config, path / "model.config");
  XMLElement* model = config.FirstChildElement("model");
  const std::vector<XMLElement*> files =
      model != nullptr ? children(*model, "sdf") : std::vector<XMLElement*>();
  if (files.empty()) Location{path / "model.config"}.fail("it names no <sdf> file");
  return path / text_in(*std::ranges::max_element(
                    files, {}, [](const XMLElement* e) { return version_of(*e); }));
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
  top_ = copy_of(sdf_file_at(file)).path;
  if (top_.empty()) Location{file}.fail("it has no <world> and no <model>");
}

fs::path CleanSdf::write(const std::string& text) {
  fs::path path = folder_.path / (std::to_string(written_++) + ".sdf");
  if (!(std::ofstream(path) << text << std::flush))
    Location{path}.fail("this temporary file cannot be written");
  return path;
}

const CleanSdf::Copy& CleanSdf::copy_of(const fs::path& file) {
  if (const auto known = copies_.find(file); known != copies_.end()) {
    instances_ += known->second.collisions;
    return known->second;
  }
  if (std::ranges::count(open_files_, file) > 0 || open_files_.size() == nesting_limit)
    Location{file}.fail("it includes itself, or includes go too deep");
  open_files_.push_back(file);
  tinyxml2::XMLDocument document;
  parse_into(document, file);
  XMLElement* sdf = document.FirstChildElement("sdf");
  if (sdf == nullptr) Location{file}.fail("not SDFormat: it has no <sdf> element");
  const int version = version_of(*sdf);
  if (version < 102 || version > 112) at(*sdf).fail("its version must be from 1.2 to 1.12");
  // What is kept means the same in all later versions, which libsdformat 12 does not know.
  if (version > 109) sdf->SetAttribute("version", "1.9");
  const std::size_t before = instances_;
  clean(*sdf, "");
  if (children(*sdf).size() > 1)
    at(*children(*sdf)[1]).fail("a file may have only one <world> or <model>");
  open_files_.pop_back();
  tinyxml2::XMLPrinter printer;
  sdf->Accept(&printer);
  return copies_[file] = {children(*sdf).empty() ? fs::path() : write(printer.CStr()),
                          instances_ - before};
}

bool CleanSdf::clean(Element& element, const std::string& parent) {
  const std::string name = element.Name();
  check_numbers(element, parent, at(element));
  const auto rule = sdf_rules().find(name);
  if (rule == sdf_rules().end()) return true;
  if (name == "link" && children(element, "collision").empty() &&
      !children(element, "visual").empty())
    context_.warn(at(element), "a link has visual but no collision geometry, and blocks nothing");
  if (name == "joint") clean_joint(element);
  std::map<std::string, std::string> seen;
  for (Element* child : children(element)) {
    if (!is_among(child->Name(), rule->second.kept)) {
      leave_out(*child, name);
    } else if (is_first(*child, name, seen, at(*child)) && clean(*child, name)) {
      continue;
    }
    element.DeleteChild(child);
  }
  if (is_among(name, "link model collision")) count_instances(1, element);
  if (name == "collision") clean_collision(element);
  return name != "include" || clean_include(element);
}

void CleanSdf::leave_out(Element& element, const std::string& parent) {
  const SdfRule& rule = sdf_rules().at(parent);
  const std::string name = element.Name();
  if (parent == "world" && name == "state") {
    read_state(element, "");
    return;
  }
  const bool has_prefix = name.find(':') != std::string::npos;
  if (is_among(name, rule.dropped) ||
      (has_prefix && !name.starts_with("xacro:") && !name.starts_with("experimental:")))
    return;
  const std::string what = "<" + name + "> in <" + parent + ">";
  if (rule.is_strict || has_prefix || is_among(name, "population model_state scale"))
    at(element).fail(what + " is not supported");
  context_.warn(at(element), what + " is left out, and blocks nothing");
}

void CleanSdf::count_instances(std::size_t more, const Element& element) {
  if ((instances_ += more) > sdf_element_limit)
    at(element).fail("there are more than " + std::to_string(sdf_element_limit) +
                     " models, links and collisions");
}

// Only its frame is of use.
void CleanSdf::clean_joint(Element& joint) const {
  for (const char* axis : {"axis", "axis2"}) {
    const Element* start = tinyxml2::XMLHandle(joint)
                               .FirstChildElement(axis)
                               .FirstChildElement("initial_position")
                               .ToElement();
    if (start != nullptr && numbers_of(*start, at(*start)) != std::vector<double>{0})
      at(*start).fail("<initial_position> is not supported; joints are at 0");
  }
  joint.SetAttribute("type", "fixed");
}

void CleanSdf::clean_collision(Element& collision) {
  Element* geometry = collision.FirstChildElement("geometry");
  if (geometry == nullptr) at(collision).fail("<collision> has no <geometry>");
  fs::path mesh_file;
  if (Element* mesh = geometry->FirstChildElement("mesh")) {
    Element* uri = mesh->FirstChildElement("uri");
    if (text_in(uri).empty()) at(*mesh).fail("<mesh> has no <uri>");
    mesh_file = resolve_sdf_address(text_in(uri), at(*uri), context_);
  }
  while (const auto* attribute = collision.FirstAttribute())
    collision.DeleteAttribute(attribute->Name());
  collision.SetAttribute("name", ("c" + std::to_string(collisions_.size())).c_str());
  collisions_.push_back({at(collision), mesh_file});
}

bool CleanSdf::clean_include(Element& include) {
  Element* uri = include.FirstChildElement("uri");
  const std::string address = text_in(uri);
  if (address.empty()) at(include).fail("<include> has no <uri>");
  // Gazebo brings these two along.
  const std::string last =
      lower_case(percent_decoded(address.substr(address.find_last_of('/') + 1)));
  fs::path file;
  try {
    file = sdf_file_at(resolve_sdf_address(address, at(*uri), context_));
  } catch (const Error&) {
    if (last == "sun") return false;
    if (last != "ground_plane" && last != "ground plane") throw;
    uri->SetText(
        write("<sdf version='1.7'><model name='ground_plane'><link name='link'><collision name='c" +
              std::to_string(collisions_.size()) +
              "'><geometry><plane/></geometry></collision></link></model></sdf>")
            .c_str());
    collisions_.push_back({at(include)});
    return true;
  }
  const fs::path copy = at(include).blame([&] { return copy_of(file).path; });
  count_instances(0, include);
  uri->SetText(copy.c_str());
  return !copy.empty();
}

// Gazebo saves a world with each model as it was inserted, and with where it has been moved to
// here.
void CleanSdf::read_state(Element& state, const std::string& scope) {
  for (Element* child : children(state)) {
    const std::string name = child->Name();
    if (is_among(name, "model link model_state link_state")) {
      const std::string own = child->Attribute("name") != nullptr ? child->Attribute("name") : "";
      read_state(*child, scope.empty() ? own : std::string(scope).append("::").append(own));
    } else if (name == "pose" && !scope.empty()) {
      check_numbers(*child, "", at(*child));
      const std::vector<double> n = numbers_of(*child, at(*child));
      for (const auto* a = child->FirstAttribute(); a != nullptr; a = a->Next()) {
        if (*a->Value() != 0)
          at(*child).fail("in <state>, " + in_quotes(a->Name()) + " is not supported");
      }
      if (n.size() != 6) continue;
      states_[scope] = {{n[0], n[1], n[2]},
                        Eigen::AngleAxisd(n[5], Eigen::Vector3d::UnitZ()) *
                            Eigen::AngleAxisd(n[4], Eigen::Vector3d::UnitY()) *
                            Eigen::AngleAxisd(n[3], Eigen::Vector3d::UnitX())};
    } else if ((is_among(name, "insertions deletions") && !child->NoChildren()) ||
               (name == "scale" &&
                numbers_of(*child, at(*child)) != std::vector<double>{1, 1, 1})) {
      at(*child).fail("in <state>, this <" + name + "> is not supported");
    }
  }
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
