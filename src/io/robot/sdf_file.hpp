#pragma once

#include "io/loading/load_context.hpp"

namespace clearway::detail {

/// The collision geometry of an SDFormat file, or of a model's folder. Parts are named
/// `model/link`.
std::vector<Part> read_sdf(const std::filesystem::path& file, LoadContext& context);

}  // namespace clearway::detail
