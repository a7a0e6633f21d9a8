// Which columns of a table hold the coordinates of points, by the names in its header.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "util/location.hpp"

namespace clearway::detail {

/// Three columns whose names differ only in being x, y and z, as "x0" or "Start X (m)" do.
struct PointColumns {
  std::array<std::size_t, 3> places;
  std::string name;  ///< In lower case, and without the axis.
};

/// In the order of their x columns.
std::vector<PointColumns> coordinate_columns(const std::vector<std::string>& header);

/// The control points of a query, in the order of the curve. Leaves out normals, speeds and
/// rotations. Throws where the names do not tell which columns are meant, or in which order.
std::vector<PointColumns> control_point_columns(const std::vector<std::string>& header,
                                                const Location& location);

/// The columns of each pose of a query, in the order of the curve: x, y and z, and then an angle
/// for a `pose_size` of 4, or qx, qy, qz and qw for 7. Throws as the above, and where a point has
/// no such columns.
std::vector<std::size_t> pose_columns(std::vector<std::string> header, std::size_t pose_size,
                                      const Location& location);

}  // namespace clearway::detail
