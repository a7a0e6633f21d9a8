#include "io/text/yaml_field.hpp"

#include <algorithm>
#include <deque>
#include <set>

#include "io/text/yaml_size.hpp"
#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

Location place_of(const YAML::Node& node, const Location& parent) {
  return node.IsNull() || node.Mark().is_null() ? parent
                                                : Location{parent.file, node.Mark().line + 1};
}

}  // namespace

std::vector<Field> Field::load_all(const std::filesystem::path& file) {
  std::vector<YAML::Node> documents;
  try {
    const std::string text = read_text(file);
    check_yaml_size(text, file);
    documents = YAML::LoadAll(text);
  } catch (const YAML::Exception& error) {
    Location{file, error.mark.line + 1}.fail("not valid YAML: " + error.msg);
  }
  std::vector<Field> filled;
  for (const YAML::Node& document : documents) {
    if (!document.IsNull()) filled.push_back({document, place_of(document, {file}), "the file"});
  }
  if (filled.empty()) Location{file}.fail("the file is empty");
  return filled;
}

Field Field::load(const std::filesystem::path& file) {
  const std::vector<Field> filled = load_all(file);
  if (filled.size() > 1) filled[1].fail("a second YAML document starts here, and only one is read");
  return filled[0];
}

std::vector<Field> Field::entries() const {
  std::vector<Field> fields;
  std::set<std::string> seen;
  // Maps under the key "<<" give the keys that earlier maps lack.
  std::deque<Field> maps{*this};
  for (std::size_t i = 0; i < maps.size(); ++i) {
    for (const Field& field : maps[i].own_entries()) {
      if (field.name_ == "<<") {
        for (const Field& merged : field.is_list() ? field.items() : std::vector{field})
          maps.push_back(merged);
      } else if (seen.insert(field.name_).second) {
        fields.push_back(field);
      }
    }
  }
  return fields;
}

std::vector<Field> Field::own_entries() const {
  if (!is_map()) fail(name_ + " must be a map of keys and values");
  std::vector<Field> fields;
  std::set<std::string> seen;
  for (const auto& entry : node_) {
    const Location location = place_of(entry.first, location_);
    const std::string& key = entry.first.Scalar();
    if (!seen.insert(key).second) location.fail("the key " + in_quotes(key) + " is given twice");
    fields.push_back({entry.second, location, key});
  }
  return fields;
}

void Field::allow_keys(const std::vector<std::string_view>& known) const {
  for (const Field& field : entries()) {
    if (std::ranges::count(known, field.name_) > 0) continue;
    const std::string key = lower_case(field.name_.substr(0, 64));
    const std::string_view nearest = *std::ranges::min_element(
        known, {}, [&](std::string_view other) { return edit_distance(key, other); });
    field.fail("unknown key " + in_quotes(field.name_) + "; did you mean " + in_quotes(nearest) +
               "?");
  }
}

std::optional<Field> Field::find(std::string_view key) const {
  for (const Field& field : entries()) {
    if (field.name_ == key) return field;
  }
  return std::nullopt;
}

Field Field::at(std::string_view key) const {
  std::optional<Field> field = find(key);
  if (!field) fail(name_ + " needs the key " + in_quotes(key));
  return *field;
}

std::vector<Field> Field::items() const {
  if (!is_list() && !node_.IsNull()) fail(name_ + " must be a list");
  std::vector<Field> fields;
  for (const YAML::Node& item : node_) {
    fields.push_back(
        {item, place_of(item, location_), name_ + "[" + std::to_string(fields.size()) + "]"});
  }
  return fields;
}

std::vector<Field> Field::items_at(std::string_view key) const {
  const std::optional<Field> field = find(key);
  return field ? field->items() : std::vector<Field>();
}

std::string Field::text() const {
  if (!node_.IsScalar()) fail(name_ + " must be text");
  return node_.Scalar();
}

double Field::number() const {
  if (!node_.IsScalar()) fail(name_ + " must be a number");
  const std::optional<double> value = parse_number(node_.Scalar());
  if (!value) fail(name_ + " must be a finite number, not " + in_quotes(node_.Scalar()));
  return *value;
}

bool Field::boolean() const {
  bool value = false;
  if (!YAML::convert<bool>::decode(node_, value)) fail(name_ + " must be true or false");
  return value;
}

std::vector<double> Field::numbers(std::size_t count) const {
  if (!is_list() || node_.size() != count) {
    fail(name_ + " must be a list of " + std::to_string(count) + " numbers" +
         (is_list() ? ", not " + std::to_string(node_.size()) : ""));
  }
  std::vector<double> values;
  for (const Field& item : items()) values.push_back(item.number());
  return values;
}

std::vector<double> Field::coordinates(const std::vector<std::string_view>& keys) const {
  if (!is_map()) return numbers(keys.size());
  allow_keys(keys);
  std::vector<double> values;
  values.reserve(keys.size());
  for (const std::string_view key : keys) values.push_back(at(key).number());
  return values;
}

Eigen::Vector2d Field::plane_point() const {
  return Eigen::Vector2d(coordinates({"x", "y"}).data());
}

Eigen::Vector3d Field::vector() const {
  Eigen::Vector3d v(coordinates({"x", "y", "z"}).data());
  location_.blame([&] { validate_position(v); });
  return v;
}

Eigen::Quaterniond Field::quaternion() const {
  const Eigen::Quaterniond q(coordinates({"x", "y", "z", "w"}).data());
  location_.blame([&] { validate(q); });
  return q.normalized();
}

}  // namespace clearway::detail
