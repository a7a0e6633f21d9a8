// Which columns of a table hold a robot's joints, by the names in its header.
#pragma once

#include <string>
#include <vector>

#include "util/location.hpp"

namespace clearway::detail {

/// The columns of each state of a query, in the order of the curve and then of the joints. It is
/// empty if the header does not give the joints' very names, so that all columns count in order.
/// Throws where the header shows that this would misread a row.
std::vector<std::size_t> joint_columns(const std::vector<std::string>& header,
                                       const std::vector<std::string>& joints,
                                       const Location& location);

}  // namespace clearway::detail
