#include "cspace/grid/bricks.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <limits>

namespace clearway::detail {
namespace {

using BrickWords = decltype(Brick::words);

/// `==` would call `memcmp`.
bool are_equal(const BrickWords& a, const BrickWords& b) {
  Index differences = 0;
  for (Index i = 0; i < Brick::word_count; ++i) differences |= a[i] ^ b[i];
  return differences == 0;
}

/// Numbers the bricks that differ. Brick 0 is all mixed.
class BrickTable {
 public:
  explicit BrickTable(std::size_t expected) : slots_(slot_count, no_index) {
    bricks_.reserve(lesser(expected, most_bricks));
    BrickWords all_mixed;
    all_mixed.fill(low_occupancy_bits);
    number_of(all_mixed);
  }

  Brick::Number number_of(const BrickWords& words) {
    std::size_t slot = XXH3_64bits(words.data(), sizeof(words)) % slot_count;
    while (slots_[slot] != no_index && !are_equal(bricks_[slots_[slot]].words, words))
      slot = (slot + 1) % slot_count;
    if (slots_[slot] == no_index) {
      if (bricks_.size() == most_bricks) return 0;
      slots_[slot] = size_of(bricks_);
      bricks_.push_back({words});
    }
    return static_cast<Brick::Number>(slots_[slot]);
  }

  Vector<Brick> take() { return std::move(bricks_); }

 private:
  static constexpr std::size_t most_bricks = std::numeric_limits<Brick::Number>::max() + 1;
  static constexpr std::size_t slot_count = 2 * most_bricks;

  Vector<Brick> bricks_;
  Vector<Index> slots_;
};

/// Calls `visit(place, word_of)` for each brick of the window. `word_of(i)` tells where its word i
/// lies among those of the window. The last row and slice fill up a brick that reaches beyond them.
template <class Visit>
void for_each_brick(const SliceShape& shape, const GridWindow& window, const Visit& visit) {
  const std::size_t row_words = divide_up(window.x.count, voxels_per_word);
  const std::size_t slice_words = row_words * window.row_count();
  for (Index z = 0; z < window.z.count; ++z) {
    for (Index slice = 0; slice < shape.count; slice += Brick::side) {
      for (Index y = 0; y < window.y.count; y += Brick::side) {
        std::array<std::size_t, Brick::word_count> rows;
        for (Index i = 0; i < Brick::word_count; ++i) {
          rows[i] =
              lesser(slice + i / Brick::side, shape.count - 1) * slice_words +
              (z * window.y.count + lesser(y + i % Brick::side, window.y.count - 1)) * row_words;
        }
        const Index first =
            shape.brick_place_of({window.x.first, window.y.first + y, window.z.first + z}, slice);
        for (Index word = 0; word < row_words; ++word)
          visit(first + word, [&](Index i) { return rows[i] + word; });
      }
    }
  }
}

template <class WordOf>
BrickWords brick_in(View<Index> words, const WordOf& word_of) {
  BrickWords brick;
  for (Index i = 0; i < Brick::word_count; ++i) brick[i] = words[word_of(i)];
  return brick;
}

}  // namespace

SliceGrids<Vector> bricks_of(const SliceShape& shape, View<Index> occupancies) {
  BrickTable table(0);
  Vector<Brick::Number> numbers(shape.brick_places() + shape.brick_places() % 2);
  for_each_brick(shape, GridWindow::whole(shape.grid), [&](Index place, const auto& word_of) {
    numbers[place] = table.number_of(brick_in(occupancies, word_of));
  });
  Vector<Brick> bricks = table.take();
  bricks.shrink_to_fit();
  return {std::move(numbers), std::move(bricks)};
}

Vector<Index> words_in(const SliceShape& shape, const SliceGrids<View>& grids,
                       const GridWindow& window) {
  Vector<Index> words(std::size_t{shape.count} * window.row_count() *
                      divide_up(window.x.count, voxels_per_word));
  for_each_brick(shape, window, [&](Index place, const auto& word_of) {
    const BrickWords& brick = grids.bricks[grids.numbers[place]].words;
    for (Index i = 0; i < Brick::word_count; ++i) words[word_of(i)] = brick[i];
  });
  return words;
}

SliceGrids<Vector> with_words(const SliceShape& shape, const SliceGrids<View>& grids,
                              const GridWindow& window, View<Index> words) {
  Vector<Brick::Number> numbers(grids.numbers.begin(), grids.numbers.end());
  Vector<std::pair<Index, BrickWords>> changed;
  for_each_brick(shape, window, [&](Index place, const auto& word_of) {
    const BrickWords brick = brick_in(words, word_of);
    if (are_equal(brick, grids.bricks[numbers[place]].words)) return;
    changed.emplace_back(place, brick);
    numbers[place] = 0;
  });
  BrickTable table(grids.bricks.size() + changed.size());
  // The bricks that stay are read in their own order, which spares misses of the cache.
  Vector<Brick::Number> renumbered(grids.bricks.size());
  for (const Brick::Number number : numbers) renumbered[number] = 1;
  for (std::size_t i = 0; i < renumbered.size(); ++i) {
    if (renumbered[i] != 0) renumbered[i] = table.number_of(grids.bricks[i].words);
  }
  for (Brick::Number& number : numbers) number = renumbered[number];
  for (const auto& [place, brick] : changed) numbers[place] = table.number_of(brick);
  return {std::move(numbers), table.take()};
}

}  // namespace clearway::detail
