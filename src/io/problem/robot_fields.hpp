// The keys of a problem file that belong to a robot.
#pragma once

#include "io/loading/load_context.hpp"
#include "io/text/yaml_field.hpp"

namespace clearway::detail {

/// Reads `robot`, and the keys that have a number for each of its planned joints.
void read_robot_keys(const Field& root, Problem& problem, LoadContext& context);

}  // namespace clearway::detail
