#pragma once

#include <numeric>

#include "util/portable.hpp"

namespace clearway::detail {

class DisjointSets {
 public:
  explicit DisjointSets(Index count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  /// One more item, in a set of its own.
  Index add() { return parents_.emplace_back(size_of(parents_)); }

  /// The lowest member of its set.
  Index root(Index item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }

  void join(Index a, Index b) {
    const Index first = root(a);
    const Index second = root(b);
    parents_[greater(first, second)] = lesser(first, second);
  }

 private:
  Vector<Index> parents_;
};

}  // namespace clearway::detail
