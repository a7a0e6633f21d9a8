// What the readers of point clouds share. They keep points that are not finite.
#pragma once

#include <Eigen/Core>

#include "io/text/ply_table.hpp"

namespace clearway::detail {

using PointList = std::vector<Eigen::Vector3d>;

/// 0, 1 or 2 for x, y or z, and else -1.
int axis_named(std::string_view name);

/// Throws unless x, y and z are each there once, as single numbers.
void require_coordinates(const TableElement& element, const Location& location);

/// Reads the points that a file has as rows of text.
PointList read_text_points(const std::filesystem::path& file,
                           const HeaderLineReader& read_header_line);

PointList read_pcd(const std::filesystem::path& file);

/// As `read_ply_line`, for a file that must have vertices with x, y and z.
bool read_cloud_ply_line(const Words& words, const Location& location, TableHeader& header);

}  // namespace clearway::detail
