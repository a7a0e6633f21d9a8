// The cells of one slice of the angle. A query mostly waits for them to come from memory, so they
// keep only what differs from slice to slice, and those of one shape share their planes.
#pragma once

#include <bit>
#include <memory>

#include "cspace/query/slice_planes.hpp"
#include "cspace/query/space_view.hpp"

namespace clearway::detail {

/// What all slices know of a summand.
struct SliceSummand {
  Index node;
  Index part;
  bool allows_inner_bound;  ///< A cell has an inner bound if both its summands do.
};

struct SliceCell {
  Range blocks;
  std::uint16_t gripper = 0;  ///< The numbers of its summands.
  std::uint16_t obstacle = 0;
};

/// The blocks of a slice's planes. Most are shared with the spaces that are edited from this one,
/// and those that edits added are numbered after them.
class SlicePlanes {
 public:
  SlicePlanes() = default;
  explicit SlicePlanes(Vector<SlicePlaneBlock> blocks)
      : owner_(std::make_shared<const Vector<SlicePlaneBlock>>(std::move(blocks))),
        shared_(*owner_) {}

  std::size_t size() const { return shared_.size() + added_.size(); }
  std::size_t shared_size() const { return shared_.size(); }
  bool is_shared(Range blocks) const { return blocks.first < shared_.size(); }
  View<SlicePlaneBlock> operator[](Range blocks) const {
    return is_shared(blocks)
               ? slice(shared_, blocks)
               : slice<SlicePlaneBlock>(added_, {blocks.first - size_of(shared_), blocks.count});
  }

  /// The same shared blocks, and then these.
  SlicePlanes with_added(Vector<SlicePlaneBlock> blocks) const {
    SlicePlanes planes;
    planes.owner_ = owner_;
    planes.shared_ = shared_;
    planes.added_ = std::move(blocks);
    return planes;
  }

 private:
  std::shared_ptr<const Vector<SlicePlaneBlock>> owner_;
  View<SlicePlaneBlock> shared_;
  Vector<SlicePlaneBlock> added_;
};

struct SliceCells {
  View<SlicePlaneBlock> planes_of(const SliceCell& cell) const { return planes[cell.blocks]; }

  /// Testing all boxes of so few takes less time than the wrong guesses of a traversal.
  static constexpr Index few = 64;
  bool are_few() const { return levels.first_block[1] <= few / block_width; }

  /// Whether `test(cell index)` holds for a cell in the boxes that `select(block)` picks.
  template <class Select, class Test>
  bool any(const Select& select, const Test& test) const {
    if (!are_few()) return any_cell(levels, boxes, select, test);
    std::uint64_t rest = 0;
    for (Index i = 0; i < levels.first_block[1]; ++i)
      rest |= std::uint64_t{select(boxes[i])} << block_width * i;
    while (rest != 0 && !test(std::countr_zero(rest))) rest &= rest - 1;
    return rest != 0;
  }

  Vector<SliceCell> cells{};
  SlicePlanes planes{};
  Vector<BoxBlock> boxes{};  ///< They hold the cells at all local angles.
  BoxLevels levels{};
};

inline std::size_t bytes_of(const SliceCells& slice) {
  return slice.cells.size() * sizeof(SliceCell) + slice.planes.size() * sizeof(SlicePlaneBlock) +
         slice.boxes.size() * sizeof(BoxBlock);
}

}  // namespace clearway::detail
