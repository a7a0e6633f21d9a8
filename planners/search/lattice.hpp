// Equal boxes over the bounds, each with one free position if a few tries find one.
#pragma once

#include "planners/search/free_space.hpp"

namespace clearway::detail {

/// It has a layer of boxes beyond the bounds, so that a neighbour's number needs no check.
class Lattice {
 public:
  struct Step {
    Index offset;  ///< Added modulo 2^32.
    Vec3 shift;
  };

  Lattice(const FreeSpace& space, double box_count);

  Index size() const { return size_of(spots_); }
  const Vector<Step>& neighbours() const { return neighbours_; }
  bool are_near(Vec3 a, Vec3 b) const {
    return squared_norm(a - b) <= 9 * squared_norm(shape_.voxel);
  }
  Vec3 centre(Index box) const;
  /// The boxes that are within two of `position`.
  Vector<Index> boxes_around(Vec3 position) const;

  /// Looks when it is first asked.
  bool has_free_spot(Index box, Vec3 centre) {
    if (spots_[box] == unknown) spots_[box] = find_spot(centre);
    return spots_[box] != none;
  }
  Vec3 spot(Index box, Vec3 centre) const { return centre + tries_[spots_[box]]; }

 private:
  static constexpr std::uint8_t unknown = 255;
  static constexpr std::uint8_t none = 254;

  std::uint8_t find_spot(Vec3 centre) const;

  const FreeSpace& space_;
  GridShape shape_;
  Index row_;
  Index layer_;
  Vector<std::uint8_t> spots_;  ///< They index `tries_`.
  Vector<Vec3> tries_;
  Vector<Step> neighbours_;
};

}  // namespace clearway::detail
