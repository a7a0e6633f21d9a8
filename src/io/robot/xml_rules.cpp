#include "io/robot/xml_rules.hpp"

#include <algorithm>

#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// How formats for robots name a place or a size.
constexpr std::string_view placing_words =
    "origin pose xyz rpy quat euler position orientation translation rotation transform "
    "relative_to scale size units";
/// And what holds geometry, or brings it in.
constexpr std::string_view holding_words = "collision geometry include population";

std::string without_prefix(std::string_view name) {
  return lower_case(std::string(name.substr(name.find(':') + 1)));
}

/// Whether it is one of the names, but for a slip of the pen.
bool resembles(const std::string& name, std::string_view names) {
  return std::ranges::any_of(split_words(names), [&](std::string_view word) {
    const std::size_t slips = word.size() < 8 ? 1 : 2;
    return name.size() <= word.size() + slips &&
           (edit_distance(name, word) <= slips || std::ranges::is_permutation(name, word));
  });
}

/// A scale of ones, or a pose of zeros.
bool changes_nothing(const std::string& name, std::string_view value) {
  return std::ranges::all_of(split_words(value), [&](std::string_view word) {
    return is_among(name, "scale origin pose xyz rpy") &&
           parse_number(word) == (name == "scale" ? 1 : 0);
  });
}

bool changes_nothing(XmlElement element) {
  const std::string name = without_prefix(element.name());
  std::string values = text_in(element);
  for (const pugi::xml_attribute attribute : element.attributes())
    values.append(" ").append(attribute.value());
  return is_among(name, "scale origin pose") && children(element).empty() &&
         changes_nothing(name, values);
}

bool holds_any_of(XmlElement element, std::string_view names) {
  return !element.find_node([&](XmlElement node) { return is_among(node.name(), names); }).empty();
}

}  // namespace

bool is_among(std::string_view name, std::string_view names) {
  return std::ranges::count(split_words(names), name) > 0;
}

std::vector<XmlElement> XmlCleaner::apply(XmlElement element, const XmlRule& rule) {
  check_attributes(element, rule);
  const std::string text = text_in(element);
  if (!rule.has_text && rule.others != XmlRule::Others::tolerated &&
      text.find_first_of("0123456789") != std::string::npos)
    xml_.at(element).fail("the text " + in_quotes(text.substr(0, 40)) + " in " + tag_of(element) +
                          " is not supported");
  for (const XmlElement child : children(element)) {
    if (is_among(child.name(), rule.children)) continue;
    check_unread(child, rule);
    element.remove_child(child);
  }
  return children(element);
}

void XmlCleaner::check_attributes(XmlElement element, const XmlRule& rule) const {
  for (const pugi::xml_attribute attribute : element.attributes()) {
    const std::string_view name = attribute.name();
    const std::string plain = without_prefix(name);
    if (name == "name" || name.starts_with("xmlns") || is_among(name, rule.attributes) ||
        is_among(plain, rule.unused) ||
        (is_among(plain, placing_words) && changes_nothing(plain, attribute.value())))
      continue;
    if (rule.others != XmlRule::Others::refused && !resembles(plain, rule.attributes) &&
        !resembles(plain, placing_words))
      continue;
    xml_.at(element).fail(
        "the attribute " + in_quotes(name) + " of " + tag_of(element) + " is not supported" +
        (rule.attributes.empty() ? "" : "; it takes " + comma_list(split_words(rule.attributes))));
  }
}

void XmlCleaner::check_unread(XmlElement child, const XmlRule& rule) {
  const std::string name = child.name();
  const std::string plain = without_prefix(name);
  if (is_among(plain, rule.unused) || is_among(name, rule.unused) || changes_nothing(child)) return;
  const std::string what = tag_of(child) + " in " + tag_of(child.parent());
  if (macros_.contains(name))
    xml_.at(child).fail(what + " was not expanded; write it as <xacro:" + name + ">");
  const bool has_prefix = name.find(':') != std::string::npos;
  const bool may_shape =
      name.starts_with("xacro:") || name.starts_with("experimental:") || plain == "model_state" ||
      resembles(plain, rule.children) || resembles(plain, placing_words) ||
      resembles(plain, holding_words) || holds_any_of(child, holding_words) ||
      (!has_prefix && is_among("origin", rule.children) && holds_any_of(child, "origin"));
  if (may_shape || rule.others == XmlRule::Others::refused ||
      (rule.others == XmlRule::Others::refused_elements && !has_prefix))
    xml_.at(child).fail(
        what + " is not supported" +
        (rule.children.empty() ? "" : "; it takes " + comma_list(split_words(rule.children))));
  if (!has_prefix && warned_of_.insert(what).second)
    warnings_.emplace_back(xml_.at(child), what + " is left out, and blocks nothing");
}

}  // namespace clearway::detail
