// For each leaf of a body, a box that its piece fills. A chord through that proves a contact.
#pragma once

#include <optional>

#include "body/body.hpp"

namespace clearway::detail {

class FilledBoxes {
 public:
  FilledBoxes() = default;
  /// Unless `former_nodes` is empty, it leads from each node to its twin in `former`, if any.
  FilledBoxes(const BodyView& body, const FilledBoxes& former, View<Index> former_nodes);

  /// What to multiply the half sizes of a node's box by, so that no point of it is farther from the
  /// piece than `whole_fill_error`.
  std::optional<Vec3f> shares_of(Index node) const {
    return choices_[node] < shares.size() ? std::optional(shares[choices_[node]]) : std::nullopt;
  }

  std::size_t bytes() const { return choices_.size(); }

 private:
  /// By falling volume: for a box, one with worn edges, a cylinder along each axis, and a ball.
  static constexpr std::array<Vec3f, 7> shares{{{1, 1, 1},
                                                {0.9F, 0.9F, 0.9F},
                                                {0.95F, 0.67F, 0.67F},
                                                {0.67F, 0.95F, 0.67F},
                                                {0.67F, 0.67F, 0.95F},
                                                {0.55F, 0.55F, 0.55F},
                                                {0.3F, 0.3F, 0.3F}}};

  Vector<std::uint8_t> choices_;  ///< By node, into `shares`. Any other number stands for none.
};

}  // namespace clearway::detail
