// The keys of what a camera has seen: a depth image, and the `ignore` of an image or a cloud.
#pragma once

#include "clearway/problem.hpp"
#include "io/text/yaml_field.hpp"
#include "scene/source.hpp"

namespace clearway::detail {

DepthImage read_depth_image(const Field& part, const std::filesystem::path& file);

void read_ignore(const Field& part, PointCloud& cloud);

/// Checks the names in each `ignore` of the list, and lets the problem's start stand for each
/// `seen_at` that is not given.
void complete_ignore(const Field& obstacles, const Source& names, Problem& problem);

}  // namespace clearway::detail
