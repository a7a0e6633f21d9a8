// Where two links may meet, on a grid of the one or two coordinates that move them apart.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

/// Its tests are false where it is in doubt. The states are within the joints' ranges.
struct PairGrid {
  static constexpr int size = 64;

  struct Axis {
    Index coordinate = 0;
    double first = 0;
    double cells_per_unit = 0;  ///< It is 0 for the second axis of a single coordinate.
    bool wraps = false;         ///< Its cells make up one turn, and then repeat.

    CLEARWAY_HD std::int64_t cell_of(double value) const {
      const double place = (value - first) * cells_per_unit;
      if (!wraps) return static_cast<std::int64_t>(lesser(greater(place, 0.0), size - 1.0));
      const auto whole = static_cast<std::int64_t>(place);
      return static_cast<double>(whole) > place ? whole - 1 : whole;
    }
  };

  std::array<Axis, 2> axes;
  /// There is a word for each cell of the second axis, with a bit for each of the first.
  std::array<std::uint64_t, size> doubts{};

  bool is_free_at(const double* state) const {
    const auto cell = [&](const Axis& axis) {
      return axis.cell_of(state[axis.coordinate]) & (size - 1);
    };
    return (doubts[cell(axes[1])] >> cell(axes[0]) & 1) == 0;
  }

  /// `curve.range_of(coordinate, span)` holds a coordinate's values.
  template <class Curve>
  CLEARWAY_HD bool is_free_along(const Curve& curve, Interval span) const {
    const auto cells_of = [&](const Axis& axis) {
      const Interval values = curve.range_of(axis.coordinate, span);
      const std::int64_t first = axis.cell_of(values.begin);
      const std::int64_t count = lesser<std::int64_t>(axis.cell_of(values.end) - first + 1, +size);
      return Range{static_cast<Index>(first & (size - 1)), static_cast<Index>(count)};
    };
    const Range columns = cells_of(axes[0]);
    const Range rows = cells_of(axes[1]);
    std::uint64_t any = 0;
    for (Index i = rows.first; i < rows.end(); ++i) any |= doubts[i % size];
    // The columns may wrap around the end of the word.
    const std::uint64_t from_first = any >> columns.first | any << (size - columns.first) % size;
    return from_first << (size - columns.count) == 0;
  }
};

}  // namespace clearway::detail
