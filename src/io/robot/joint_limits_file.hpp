// MoveIt's joint_limits.yaml.
#pragma once

#include "clearway/robot.hpp"
#include "io/loading/load_context.hpp"

namespace clearway::detail {

/// Puts the file's ranges and limits in place of the joints' own.
void apply_joint_limits(const std::filesystem::path& file, std::vector<Joint>& joints,
                        LoadContext& context);

}  // namespace clearway::detail
