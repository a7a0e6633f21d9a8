// A YAML value that knows where it stands, so that every complaint gives file and line.
#pragma once

#include <yaml-cpp/yaml.h>

#include <Eigen/Geometry>
#include <optional>
#include <string>
#include <vector>

#include "io/text/text_file.hpp"

namespace clearway::detail {

class Field {
 public:
  /// The file's one document.
  static Field load(const std::filesystem::path& file);

  /// It returns at least one document.
  static std::vector<Field> load_all(const std::filesystem::path& file);

  const Location& location() const { return location_; }
  const std::string& name() const { return name_; }
  [[noreturn]] void fail(const std::string& cause) const { location_.fail(cause); }

  bool is_list() const { return node_.IsSequence(); }
  bool is_map() const { return node_.IsMap(); }

  /// The values of a map, each named by its key, with those that "<<" merges in. Refuses a repeated
  /// key.
  std::vector<Field> entries() const;
  /// Refuses any other key, and suggests the nearest known one.
  void allow_keys(const std::vector<std::string_view>& known) const;
  std::optional<Field> find(std::string_view key) const;
  Field at(std::string_view key) const;

  /// Nothing at all counts as an empty list.
  std::vector<Field> items() const;
  std::vector<Field> items_at(std::string_view key) const;

  /// A tag of the file's own, such as "!degrees". Else it is empty.
  std::string tag() const {
    return node_.Tag().size() > 1 && node_.Tag()[0] == '!' ? node_.Tag() : "";
  }
  std::string text() const;
  double number() const;
  bool boolean() const;
  std::vector<double> numbers(std::size_t count) const;
  /// These read a list, or a map with the keys x, y (z, and w).
  Eigen::Vector2d plane_point() const;
  Eigen::Vector3d vector() const;
  Eigen::Quaterniond quaternion() const;

 private:
  Field(const YAML::Node& node, Location location, std::string name)
      : node_(node), location_(std::move(location)), name_(std::move(name)) {}

  std::vector<Field> own_entries() const;
  std::vector<double> coordinates(const std::vector<std::string_view>& keys) const;

  YAML::Node node_;
  Location location_;
  std::string name_;
};

}  // namespace clearway::detail
