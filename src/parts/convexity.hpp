#pragma once

#include <optional>

#include "body/piece_builder.hpp"
#include "mesh/shell_set.hpp"

namespace clearway::detail {

/// A solid between two convex sets.
struct ConvexBracket {
  PieceDraft hull;
  PieceDraft inner;
  double error = 0;  ///< No point of the hull is farther than this from the inner bound.
};

/// Empty unless the closed shell is nearly convex: within `allowance`, or within 2% of its size.
/// The error is refined only as far as comparing it with `allowance` needs.
std::optional<ConvexBracket> bracket_convex(const ShellSet& set, const Shell& shell,
                                            double allowance);

}  // namespace clearway::detail
