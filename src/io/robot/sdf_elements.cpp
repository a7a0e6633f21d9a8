#include "io/robot/sdf_elements.hpp"

#include "io/robot/xml_rules.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// The names are those of the SDFormat specification, and those that Drake adds. Within a <state>,
/// a model, a link and a joint are their states, as they are called from version 1.12 on.
const XmlRule& sdf_rule(const std::string& name, bool is_in_state) {
  using enum XmlRule::Others;
  static const std::map<std::string, XmlRule> rules{
      {"sdf", {"version", "world model", "light", tolerated}},
      {"world",
       {"", "model include frame joint state",
        "audio wind gravity magnetic_field atmosphere gui physics scene light plugin road "
        "spherical_coordinates",
        tolerated}},
      {"model",
       {"placement_frame", "model include frame link joint pose",
        "static self_collide allow_auto_disable plugin gripper enable_wind drake:joint",
        tolerated}},
      {"include",
       {"merge", "uri name pose placement_frame", "static namespace plugin", refused_elements}},
      {"frame", {"attached_to", "pose", "", refused_elements}},
      {"joint",
       {"type", "parent child pose axis axis2",
        "physics sensor gearbox_ratio gearbox_reference_body thread_pitch screw_thread_pitch frame",
        tolerated}},
      {"axis",
       {"", "initial_position", "xyz dynamics limit use_parent_model_frame mimic", tolerated}},
      {"link",
       {"", "collision pose",
        "gravity enable_wind self_collide kinematic must_be_base_link velocity_decay inertial "
        "visual sensor projector audio_sink audio_source battery light particle_emitter frame",
        tolerated}},
      {"collision",
       {"", "geometry pose",
        "laser_retro max_contacts surface density auto_inertia_params frame material",
        refused_elements}},
      {"geometry",
       {"", "box sphere cylinder capsule ellipsoid plane mesh empty drake:capsule drake:ellipsoid",
        "declare_convex"}},
      {"empty", {}},
      {"box", {"", "size"}},
      {"sphere", {"", "radius"}},
      {"cylinder", {"", "radius length"}},
      {"capsule", {"", "radius length"}},
      {"drake:capsule", {"", "radius length"}},
      {"ellipsoid", {"", "radii"}},
      {"drake:ellipsoid", {"", "a b c"}},
      {"plane", {"", "normal size"}},
      {"mesh", {"", "uri scale", "optimization convex_decomposition declare_convex"}},
      {"pose", {.attributes = "relative_to frame degrees rotation_format", .has_text = true}},
      {"state",
       {"world_name", "model model_state joint_state",
        "sim_time wall_time real_time iterations light light_state insertions deletions",
        tolerated}},
      {"model_state",
       {"", "model model_state link link_state joint joint_state pose", "frame light light_state",
        tolerated}},
      {"link_state",
       {"", "pose",
        "velocity linear_velocity angular_velocity acceleration linear_acceleration "
        "angular_acceleration wrench force torque collision collision_state frame",
        tolerated}},
      {"joint_state", {"", "angle axis_state axis2_state"}},
      {"axis_state", {"", "position", "velocity acceleration effort"}},
      {"angle", {.attributes = "axis degrees", .has_text = true}},
      {"position", {.attributes = "degrees", .has_text = true}}};
  static const XmlRule text{.has_text = true};
  const std::string known = name == "axis2"                                     ? "axis"
                            : name == "axis2_state"                             ? "axis_state"
                            : is_in_state && is_among(name, "model link joint") ? name + "_state"
                                                                                : name;
  return rules.contains(known) ? rules.at(known) : text;
}

class SdfElements {
 public:
  SdfElements(const XmlFile& xml, LoadContext& context)
      : xml_(xml), context_(context), cleaner_(xml), version_(sdf_version_of(xml.root("sdf"))) {}

  void clean() {
    clean(xml_.root("sdf"), false);
    for (const auto& [location, text] : cleaner_.warnings()) context_.warn(location, text);
  }

 private:
  void clean(XmlElement element, bool is_in_state) {
    const std::string name = element.name();
    if (name == "link" && element.child("collision").empty() && !element.child("visual").empty())
      context_.warn(xml_.at(element),
                    "a link has visual but no collision geometry, and blocks nothing");
    if (name == "state") refuse_insertions(element);
    // Gazebo plays an actor's script, which has poses but no geometry of the world.
    for (const XmlElement actor : children(element, "actor")) {
      context_.warn(xml_.at(actor), "<actor> in <" + name + "> is left out, and blocks nothing");
      element.remove_child(actor);
    }
    std::map<std::string, std::string> seen;
    for (const XmlElement child : cleaner_.apply(element, sdf_rule(name, is_in_state))) {
      clean(child, is_in_state || name == "state");
      if (!is_first(child, seen)) element.remove_child(child);
    }
    if (name == "pose") check_pose(element);
    if (name == "initial_position" && sdf_numbers(xml_, element) != std::vector<double>{0})
      xml_.at(element).fail("<initial_position> is not supported; joints are at 0");
  }

  void refuse_insertions(XmlElement state) const {
    for (const XmlElement child : children(state)) {
      if (is_among(child.name(), "insertions deletions") && !child.first_child().empty())
        xml_.at(child).fail("in <state>, this " + tag_of(child) + " is not supported");
    }
  }

  /// libsdformat would take the first of too many numbers, and pass over a frame that is named in
  /// the words of an older version.
  void check_pose(XmlElement pose) const {
    const std::string_view format = pose.attribute("rotation_format").value();
    const std::size_t wanted = format == "quat_xyzw" ? 7 : 6;
    const std::size_t count = sdf_numbers(xml_, pose).size();
    if (count != wanted && count > 0)
      xml_.at(pose).fail("<pose> needs " + std::to_string(wanted) + " numbers, not " +
                         std::to_string(count));
    if (version_ >= 107 && *pose.attribute("frame").value() != '\0')
      xml_.at(pose).fail("from version 1.7 on, a <pose> names its frame by 'relative_to'");
  }

  /// The element may stand only once in its parent. Gazebo's editor writes some twice, alike.
  bool is_first(XmlElement element, std::map<std::string, std::string>& seen) const {
    const std::string name = element.name();
    if (name.ends_with("_state") ||
        is_among(name, "model include frame link joint collision world state angle"))
      return true;
    std::string content = as_xml(element);
    if (name == "pose") {
      content.erase(content.find('>'));
      for (const double number : sdf_numbers(xml_, element)) content += " " + to_text(number + 0.0);
    }
    const std::string parent = tag_of(element.parent());
    const std::string role = parent == "<geometry>" ? "shape" : tag_of(element);
    const auto [first, is_new] = seen.emplace(role, content);
    if (first->second != content) xml_.at(element).fail(parent + " has a second " + role);
    return is_new;
  }

  const XmlFile& xml_;
  LoadContext& context_;
  XmlCleaner cleaner_;
  int version_;
};

}  // namespace

int sdf_version_of(XmlElement element) {
  const std::string_view text = trimmed(element.attribute("version").value());
  const std::optional<double> minor =
      text.starts_with("1.") ? parse_number(text.substr(2)) : std::nullopt;
  return minor && *minor >= 0 && *minor < 100 ? 100 + static_cast<int>(*minor) : 0;
}

void keep_sdf_geometry(const XmlFile& xml, LoadContext& context) {
  SdfElements(xml, context).clean();
}

std::vector<double> sdf_numbers(const XmlFile& xml, XmlElement element) {
  std::vector<double> numbers;
  const std::string text = text_in(element);
  for (const std::string_view word : split_words(text)) {
    const std::optional<double> number = parse_number(word);
    if (!number)
      xml.at(element).fail(tag_of(element) + " has " + in_quotes(word) + " for a number");
    numbers.push_back(*number);
  }
  return numbers;
}

std::vector<double> sdf_numbers(const XmlFile& xml, XmlElement parent, const char* name,
                                std::size_t count) {
  const XmlElement element = parent.child(name);
  if (element.empty()) xml.at(parent).fail(tag_of(parent) + " has no <" + name + ">");
  std::vector<double> numbers = sdf_numbers(xml, element);
  if (numbers.size() != count)
    xml.at(element).fail(tag_of(element) + " needs " + std::to_string(count) + " numbers, not " +
                         std::to_string(numbers.size()));
  return numbers;
}

}  // namespace clearway::detail
