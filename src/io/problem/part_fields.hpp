#pragma once

#include "io/robot/urdf_file.hpp"
#include "io/text/yaml_field.hpp"

namespace clearway::detail {

/// A problem file's list of parts. A `urdf` or `moveit` entry gives several.
std::vector<Part> read_parts(const Field& list, LoadContext& context);

/// The keys `solid` and `hull`.
InsideChoice read_inside(const Field& part);

/// The keys `link`, `joints` and `args`.
UrdfRequest read_urdf_request(const Field& part, const std::filesystem::path& file);

/// Throws if the address leads to nothing.
std::filesystem::path existing_file(const Field& address, const LoadContext& context);

}  // namespace clearway::detail
