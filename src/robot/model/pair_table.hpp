// Two links whose relative pose depends on one or two coordinates are settled once for all states,
// on a grid of those. Such links are often close at every state, where balls prove nothing.
#pragma once

#include "kinematics/chain.hpp"
#include "robot/model/mounted_link.hpp"
#include "robot/model/pair_grid.hpp"

namespace clearway::detail {

class PairTable : public PairGrid {
 public:
  /// Whether the chain has at most two coordinates, each with a finite range or with a period.
  static bool can_hold(const JointTree& tree, const Chain& chain);

  /// The chain leads from the other link's frame, and `rounding` bounds the error of a float pose.
  PairTable(const JointTree& tree, const Chain& chain, const MountedLink& link,
            const MountedLink& other, double rounding);

  /// Whether the two are apart at every state.
  bool is_all_free() const { return is_all_free_; }

 private:
  bool is_all_free_;
};

}  // namespace clearway::detail
