// Two links whose relative pose depends on one or two coordinates are settled once for all states,
// on a grid of those. Such links are often close at every state, where balls prove nothing.
#pragma once

#include "kinematics/chain.hpp"
#include "robot/model/mounted_link.hpp"

namespace clearway::detail {

class PairTable {
 public:
  /// Whether the chain has at most two coordinates, each with a finite range or with a period.
  static bool can_hold(const JointTree& tree, const Chain& chain);

  /// The chain leads from the other link's frame, and `rounding` bounds the error of a float pose.
  PairTable(const JointTree& tree, const Chain& chain, const MountedLink& link,
            const MountedLink& other, double rounding);

  /// Whether the two are apart at every state.
  bool is_all_free() const { return is_all_free_; }

  // These are false where the table is in doubt. The states are within the joints' ranges.
  bool is_free_at(const double* state) const {
    const auto cell = [&](const Axis& axis) {
      return axis.cell_of(state[axis.coordinate]) & (size - 1);
    };
    return (doubts_[cell(axes_[1])] >> cell(axes_[0]) & 1) == 0;
  }
  bool is_free_along(const JointCurve& curve, Interval span) const;

 private:
  friend class PairTableBuilder;
  static constexpr int size = 64;

  struct Axis {
    Index coordinate = 0;
    double first = 0;
    double cells_per_unit = 0;  ///< It is 0 for the second axis of a single coordinate.
    bool wraps = false;         ///< Its cells make up one turn, and then repeat.

    std::int64_t cell_of(double value) const {
      const double place = (value - first) * cells_per_unit;
      if (!wraps) return static_cast<std::int64_t>(lesser(greater(place, 0.0), size - 1.0));
      const auto whole = static_cast<std::int64_t>(place);
      return static_cast<double>(whole) > place ? whole - 1 : whole;
    }
  };

  std::array<Axis, 2> axes_;
  /// There is a word for each cell of the second axis, with a bit for each of the first.
  std::array<std::uint64_t, size> doubts_{};
  bool is_all_free_;
};

}  // namespace clearway::detail
