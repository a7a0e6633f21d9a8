#pragma once

#include "util/portable.hpp"

namespace clearway::detail {

/// It has a part of the moving body in its upper half, and one of the fixed body in the lower.
using PartPair = std::uint64_t;

CLEARWAY_HD inline PartPair part_pair(Index moving_part, Index fixed_part) {
  return PartPair{moving_part} << 32 | fixed_part;
}

/// `pairs` is sorted.
CLEARWAY_HD inline bool is_listed(View<PartPair> pairs, PartPair pair) {
  if (pairs.empty()) return false;
  std::size_t first = 0;
  for (std::size_t count = pairs.size(); count > 1; count -= count / 2)
    first += pairs[first + count / 2] <= pair ? count / 2 : 0;
  return pairs[first] == pair;
}

}  // namespace clearway::detail
