#include "geometry/edges.hpp"

#include <algorithm>

namespace clearway::detail {

EdgeTable::EdgeTable(View<Triangle> triangles) : edge_of_(3 * triangles.size()) {
  Vector<std::pair<std::uint64_t, Index>> keyed(edge_of_.size());
  for (Index side = 0; side < keyed.size(); ++side) {
    const Index a = side_start(triangles, side);
    const Index b = side_end(triangles, side);
    keyed[side] = {std::uint64_t{lesser(a, b)} << 32 | greater(a, b), side};
  }
  std::ranges::stable_sort(keyed, {}, &std::pair<std::uint64_t, Index>::first);
  sides_.reserve(keyed.size());
  for (Index i = 0; i < keyed.size(); ++i) {
    if (i == 0 || keyed[i].first != keyed[i - 1].first) starts_.push_back(i);
    sides_.push_back(keyed[i].second);
    edge_of_[keyed[i].second] = size_of(starts_) - 1;
  }
  starts_.push_back(size_of(keyed));
}

}  // namespace clearway::detail
