#include "mesh/edges.hpp"

#include <algorithm>
#include <numeric>

namespace clearway::detail {
namespace {

/// Ordered by edge, and then by number.
struct KeyedSide {
  Index low_end;
  Index high_end;
  Index number;

  auto operator<=>(const KeyedSide&) const = default;
};

Vector<KeyedSide> sorted_sides(View<Triangle> triangles) {
  const auto for_each_side = [&](const auto& visit) {
    Index number = 0;
    for (const auto& [a, b, c] : triangles) {
      for (const auto& [from, to] : {std::pair(a, b), std::pair(b, c), std::pair(c, a)})
        visit(KeyedSide{lesser(from, to), greater(from, to), number++});
    }
  };
  Vector<KeyedSide> sides(3 * triangles.size());
  Index least = no_index;
  Index most = 0;
  for_each_side([&](const KeyedSide& side) {
    least = lesser(least, side.low_end);
    most = greater(most, side.high_end);
  });
  // A few triangles of a large mesh may have vertices whose numbers lie far apart.
  if (sides.empty() || most - least > 8 * sides.size()) {
    for_each_side([&](const KeyedSide& side) { sides[side.number] = side; });
    std::ranges::sort(sides);
    return sides;
  }
  Vector<Index> by_low(most - least + 2);
  Vector<Index> by_high(by_low.size());
  for_each_side([&](const KeyedSide& side) {
    ++by_low[side.low_end - least + 1];
    ++by_high[side.high_end - least + 1];
  });
  std::partial_sum(by_low.begin(), by_low.end(), by_low.begin());
  std::partial_sum(by_high.begin(), by_high.end(), by_high.begin());
  Vector<KeyedSide> halfway(sides.size());
  for_each_side([&](const KeyedSide& side) { halfway[by_high[side.high_end - least]++] = side; });
  for (const KeyedSide& side : halfway) sides[by_low[side.low_end - least]++] = side;
  return sides;
}

}  // namespace

EdgeTable::EdgeTable(View<Triangle> triangles)
    : sides_(3 * triangles.size()), starts_(sides_.size() + 1), edge_of_(sides_.size()) {
  Index edges = 0;
  Index place = 0;
  KeyedSide last{no_index, no_index, no_index};
  for (const KeyedSide& side : sorted_sides(triangles)) {
    starts_[edges] = place;
    edges += ((side.low_end ^ last.low_end) | (side.high_end ^ last.high_end)) != 0 ? 1 : 0;
    sides_[place++] = side.number;
    edge_of_[side.number] = edges - 1;
    last = side;
  }
  starts_[edges] = place;
  starts_.resize(edges + 1);
}

}  // namespace clearway::detail
