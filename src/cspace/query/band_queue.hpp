// What the cells leave for the BVHs to decide.
#pragma once

#include "cspace/query/block_tests.hpp"

namespace clearway::detail {

/// The cells whose band a query has entered, by the time of entry. They wait, since a later cell's
/// inner bound often settles the query without GJK. `ask(nodes, span)` lowers the hit as
/// `sweep_bvhs` does.
template <class Ask>
class BandQueue {
 public:
  CLEARWAY_HD BandQueue(Want want, Hit& hit, const Ask& ask) : want_(want), hit_(hit), ask_(ask) {}

  CLEARWAY_HD void add(NodePair nodes, FloatInterval span) {
    if (size_ == capacity) settle();
    Index place = size_++;
    for (; place > 0 && entries_[place - 1].span.begin > span.begin; --place)
      entries_[place] = entries_[place - 1];
    entries_[place] = {nodes.moving, nodes.fixed, span};
  }

  /// The same, for nodes that may be waiting from an earlier time.
  void extend(NodePair nodes, FloatInterval span) {
    for (Entry& entry : std::span(entries_.data(), size_)) {
      if (NodePair{entry.moving, entry.fixed} != nodes || entry.span.begin > span.begin) continue;
      entry.span.end = greater(entry.span.end, span.end);
      return;
    }
    add(nodes, span);
  }

  CLEARWAY_HD void settle() {
    for (Index i = 0; i < size_ && !decides(hit_, want_) && entries_[i].span.begin < hit_.t; ++i) {
      const auto& [moving, fixed, span] = entries_[i];
      unexamined_ = lesser(unexamined_, ask_(NodePair{moving, fixed},
                                             Interval{span.begin, lesser<double>(span.end, 1)}));
    }
    size_ = 0;
  }

  CLEARWAY_HD void finish() {
    settle();
    hit_.t = lesser(hit_.t, unexamined_);
  }

 private:
  /// It has no default values, so that a query need not clear the queue.
  struct Entry {
    Index moving;
    Index fixed;
    FloatInterval span;
  };
  static constexpr Index capacity = 12;

  Want want_;
  Hit& hit_;
  Ask ask_;
  std::array<Entry, capacity> entries_;
  Index size_ = 0;
  double unexamined_ = infinity;
};

}  // namespace clearway::detail
