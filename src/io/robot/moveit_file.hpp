// MoveIt planning scenes. Parts are named by their object's id.
#pragma once

#include "io/loading/load_context.hpp"
#include "io/text/yaml_field.hpp"

namespace clearway::detail {

/// A PlanningScene message as YAML.
std::vector<Part> read_moveit_yaml(const Field& scene, LoadContext& context);

/// A Pose message, or with other keys a Transform.
Pose read_moveit_pose(const Field& field, std::string_view position_key = "position",
                      std::string_view orientation_key = "orientation");

/// MoveIt's `.scene` text, with or without object poses.
std::vector<Part> read_moveit_text(const std::filesystem::path& file, LoadContext& context);

inline constexpr const char* no_planes = "an endless plane is not supported; use a box";

}  // namespace clearway::detail
