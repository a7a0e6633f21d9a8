#pragma once

#include "io/loading/load_context.hpp"

namespace clearway::detail {

/// The URDF that xacro makes of a file. It runs in Python, and evaluates the code in the file.
std::string expand_xacro(const std::filesystem::path& file,
                         const std::map<std::string, std::string>& arguments, LoadContext& context);

}  // namespace clearway::detail
