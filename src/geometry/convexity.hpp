#pragma once

#include <optional>

#include "geometry/piece_builder.hpp"
#include "geometry/shells.hpp"

namespace clearway::detail {

struct ConvexStandIn {
  PieceDraft piece;
  double error = 0;  ///< No point of the piece is farther than this from the solid.
};

/// The hull of a closed shell, if that is provably within `allowance` of its solid.
std::optional<ConvexStandIn> as_convex(const ShellSet& set, const Shell& shell, double allowance);

}  // namespace clearway::detail
