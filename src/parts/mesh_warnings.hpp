#pragma once

#include <string>

#include "mesh/shell_set.hpp"

namespace clearway::detail {

/// What a user should know of a mesh's insides. Empty if nothing.
std::string warning_of(const Leaks& leaks, bool is_filled);

}  // namespace clearway::detail
