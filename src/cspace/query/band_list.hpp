// What the cells of slices leave for the trees to decide.
#pragma once

#include "collision/node_sum.hpp"

namespace clearway::detail {

/// The cells whose band a query enters, and when. They wait, since another's core may settle it.
class BandList {
 public:
  struct Entry {
    NodePair nodes;
    Interval span;
  };

  View<Entry> entries() const { return {entries_.data(), count_}; }

  /// Too many become one, for the roots.
  void add(NodePair nodes, Interval span) {
    for (Entry& entry : std::span(entries_.data(), count_)) {
      if (!is_whole_ &&
          (entry.nodes.gripper != nodes.gripper || entry.nodes.obstacle != nodes.obstacle))
        continue;
      entry.span = hull(entry.span, span);
      return;
    }
    if (count_ == entries_.size()) {
      for (const Entry& entry : entries_) span = hull(span, entry.span);
      nodes = {0, 0};
      count_ = 0;
      is_whole_ = true;
    }
    entries_[count_++] = {nodes, span};
  }

 private:
  static Interval hull(Interval a, Interval b) {
    return {lesser(a.begin, b.begin), greater(a.end, b.end)};
  }

  std::array<Entry, 10> entries_;
  std::size_t count_ = 0;
  bool is_whole_ = false;
};

}  // namespace clearway::detail
