// The complete search in up to four coordinates. It refines a partition into boxes where a way from
// the start to the goal is most likely, and joins their free centres by free motions. It ends when
// those link the two, or when the boxes that are proved blocked part them.
#pragma once

#include "planners/boxes/box_partition.hpp"
#include "planners/search/path.hpp"
#include "util/disjoint_sets.hpp"

namespace clearway::detail {

class BoxSearch {
 public:
  /// The ends are free, and lie in the range. The space outlives it.
  BoxSearch(const BoxedSpace& space, const Four& start, const Four& goal, const SearchRange& range,
            std::size_t memory_limit);

  /// Goes on for about so many more boxes, and then ends in `stopped`. Where the angles wrap, the
  /// path's are unwrapped from the start's.
  SearchResultOf<Four> refine(Index boxes, const StopTest& stop);

  /// After `no_path`: whether both the start and the goal can reach an end of the range that is not
  /// one of the space. Only then could a wider range have a path.
  bool both_get_out() const;

 private:
  struct Candidate {
    float cost;
    Index box;
  };
  /// For each box, the least doubt on a way to it from one end.
  using Doubts = Vector<float>;

  Index add_pose(const Four& pose);
  bool try_link(Index from, Index to);
  void split(Index box);
  void judge(Index box, Index former_pose);
  bool is_open(Index box) const { return boxes_[box].is_open(); }
  float reach_of(Index box) const {
    return static_cast<float>(space_.reach_of(boxes_[box].extent().half));
  }
  /// How much is in doubt about a step between two open boxes: 0 if they are linked.
  float doubt_between(Index a, Index b) const;
  Doubts doubts_from(Index end) const;
  Vector<Candidate> candidates(const Doubts& from_start, const Doubts& from_goal) const;
  SearchResultOf<Four> sealed(const Doubts& from_start, const Doubts& from_goal) const;
  Vector<Four> linked_path() const;

  const BoxedSpace& space_;
  SearchRange range_;
  std::size_t memory_limit_;
  BoxPartition boxes_;
  Vector<Index> pose_of_;   ///< By box: a free pose in it, or `no_index`.
  Vector<Index> group_of_;  ///< By box: the set of that pose, as of the round's start.
  Vector<float> reaches_;   ///< It has one entry for each box. It is 0 for a blocked one.
  std::array<Index, 2> end_boxes_{};
  /// Free poses, of which the first two are the ends, and the free motions between them.
  Vector<Four> poses_;
  Vector<std::pair<Index, Index>> links_;
  DisjointSets linked_{0};
};

}  // namespace clearway::detail
