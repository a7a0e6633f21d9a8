#include "cspace/grid/bricks.hpp"

#include <limits>
#include <string_view>
#include <unordered_map>

namespace clearway::detail {
namespace {

using BrickWords = decltype(Brick::words);

struct BrickHash {
  std::size_t operator()(const BrickWords& words) const {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(words.data()), sizeof(words)});
  }
};

/// The last row and the last slice fill up a brick that reaches beyond them.
BrickWords brick_at(const SliceShape& shape, View<Index> occupancies, Vector3<Index> first,
                    Index first_slice) {
  const GridShape& grid = shape.grid;
  BrickWords words;
  for (Index i = 0; i < Brick::word_count; ++i) {
    const std::size_t slice = lesser(first_slice + i / Brick::side, shape.count - 1);
    const Index row = first.z * grid.count.y + lesser(first.y + i % Brick::side, grid.count.y - 1);
    words[i] = occupancies[(slice * grid.row_count() + row) * grid.words_per_row + first.x];
  }
  return words;
}

}  // namespace

SliceGrids<Vector> bricks_of(const SliceShape& shape, View<Index> occupancies) {
  SliceGrids<Vector> grids;
  grids.numbers.reserve(shape.brick_places() + 1);
  std::unordered_map<BrickWords, Brick::Number, BrickHash> known;
  const auto number_of = [&](const BrickWords& words) -> Brick::Number {
    if (const auto entry = known.find(words); entry != known.end()) return entry->second;
    if (known.size() > std::numeric_limits<Brick::Number>::max()) return 0;
    grids.bricks.push_back({words});
    return known.emplace(words, static_cast<Brick::Number>(known.size())).first->second;
  };
  BrickWords all_mixed;
  all_mixed.fill(low_occupancy_bits);
  number_of(all_mixed);
  for (Index z = 0; z < shape.grid.count.z; ++z) {
    for (Index slice = 0; slice < shape.count; slice += Brick::side) {
      for (Index y = 0; y < shape.grid.count.y; y += Brick::side) {
        for (Index word = 0; word < shape.grid.words_per_row; ++word)
          grids.numbers.push_back(number_of(brick_at(shape, occupancies, {word, y, z}, slice)));
      }
    }
  }
  if (grids.numbers.size() % 2 == 1) grids.numbers.push_back(0);
  grids.bricks.shrink_to_fit();
  return grids;
}

}  // namespace clearway::detail
