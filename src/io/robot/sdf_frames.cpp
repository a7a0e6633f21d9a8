#include "io/robot/sdf_frames.hpp"

#include <set>
#include <utility>

#include "io/robot/xml_rules.hpp"

namespace clearway::detail {
namespace {

constexpr const char* name_mark = "@@";
constexpr std::array frame_attributes{"relative_to", "frame", "attached_to", "placement_frame"};

/// The names go without their scopes.
void add_named_frames(XmlElement element, std::set<std::string>& names) {
  const auto add = [&](std::string_view name) {
    for (const std::string_view part : split(name, ':')) names.emplace(part);
  };
  for (const char* attribute : frame_attributes) add(element.attribute(attribute).value());
  add(text_in(element.child("placement_frame")));
  for (const XmlElement child : children(element)) add_named_frames(child, names);
}

void add_joined_frames(XmlElement element, std::set<std::string>& names) {
  for (const XmlElement joint : children(element, "joint")) {
    if (!names.contains(joint.attribute("name").value())) continue;
    for (const char* end : {"parent", "child"}) {
      const std::string name = text_in(joint.child(end));
      if (name != "world") names.insert(name.substr(name.find_last_of(':') + 1));
    }
  }
  for (const XmlElement model : children(element)) add_joined_frames(model, names);
}

void suit_members(XmlElement owner, const std::set<std::string>& named_frames) {
  std::set<std::string> taken;
  std::size_t count = 0;
  for (XmlElement member : children(owner)) {
    const std::string_view kind = member.name();
    const std::string name = member.attribute("name").value();
    if (!is_among(kind, "world model link joint")) continue;
    const bool is_named = named_frames.contains(name);
    if (kind == "joint" && !is_named) {
      owner.remove_child(member);
    } else if (kind == "joint") {
      set_attribute(member, "type", "fixed");
      for (const char* axis : {"axis", "axis2"}) member.remove_child(axis);
    } else if (!is_named &&
               (!taken.insert(name).second || name == "world" || name.starts_with("__"))) {
      set_attribute(member, "name", name + name_mark + std::to_string(++count));
    }
    if (kind == "world" || kind == "model") suit_members(member, named_frames);
  }
  // A static model needs no link.
  if (std::string_view(owner.name()) != "model") return;
  owner.remove_attribute("canonical_link");
  owner.append_child("static").text() = "true";
}

/// From version 1.10 on, a world may have joints and merge its includes, as a model could before.
void turn_into_model(XmlElement world) {
  const auto merges = [](XmlElement node) { return node.attribute("merge").as_bool(); };
  if (world.child("joint").empty() && world.find_child(merges).empty()) return;
  world.set_name("model");
  set_attribute(world, "name", name_mark);
  world.append_child("static").text() = "true";
  for (const XmlElement member : children(world)) {
    for (pugi::xml_attribute frame :
         {member.attribute("attached_to"), member.child("pose").attribute("relative_to")}) {
      if (std::string_view(frame.value()) == "world") frame = "__model__";
    }
  }
}

}  // namespace

void suit_frames_to_libsdformat(std::span<const XmlElement> roots) {
  std::set<std::string> named_frames;
  for (const XmlElement root : roots) add_named_frames(root, named_frames);
  for (std::size_t known = 0; std::exchange(known, named_frames.size()) < named_frames.size();) {
    for (const XmlElement root : roots) add_joined_frames(root, named_frames);
  }
  for (const XmlElement root : roots) {
    suit_members(root, named_frames);
    turn_into_model(root.child("world"));
  }
}

std::string unmarked(const std::string& name) { return name.substr(0, name.find(name_mark)); }

}  // namespace clearway::detail
