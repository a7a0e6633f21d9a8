#include "planners/search/lattice.hpp"

#include "math/neighbours.hpp"

namespace clearway::detail {

Lattice::Lattice(const FreeSpace& space, double box_count)
    : space_(space),
      shape_(grid_of(space.bounds().size(), box_count)),
      row_(shape_.count.x + 2),
      layer_(row_ * (shape_.count.y + 2)),
      spots_(std::size_t{layer_} * (shape_.count.z + 2), unknown),
      tries_{Vec3{}} {
  // Neighbours share a face. Spots are tried at the centre, toward the faces, then toward the
  // corners.
  for (const int moves : {1, 3}) {
    for (const Vec3& step : neighbour_steps) {
      const auto is_flat = [&](int axis) { return step[axis] != 0 && shape_.count[axis] == 1; };
      if (squared_norm(step) != moves || is_flat(0) || is_flat(1) || is_flat(2)) continue;
      const Vec3 shift = scaled(step, shape_.voxel);
      const auto offset = static_cast<std::int64_t>(dot(step, {1, 1.0 * row_, 1.0 * layer_}));
      if (moves == 1) neighbours_.push_back({static_cast<Index>(offset), shift});
      tries_.push_back(shift * (1.0 / 3));
    }
  }
}

Vec3 Lattice::centre(Index box) const {
  const Index y = box % layer_ / row_;
  const Index z = box / layer_;
  return space_.bounds().min + scaled({box % row_ - 0.5, y - 0.5, z - 0.5}, shape_.voxel);
}

Vector<Index> Lattice::boxes_around(Vec3 position) const {
  const Vec3 place = scaled(position - space_.bounds().min, shape_.voxels_per_metre);
  const auto low = [&](int axis) { return static_cast<Index>(greater(place[axis] - 0.5, 1.0)); };
  const auto high = [&](int axis) {
    return lesser(static_cast<Index>(place[axis] + 2.5), shape_.count[axis]);
  };
  Vector<Index> boxes;
  for (Index z = low(2); z <= high(2); ++z) {
    for (Index y = low(1); y <= high(1); ++y) {
      for (Index x = low(0); x <= high(0); ++x) boxes.push_back(x + y * row_ + z * layer_);
    }
  }
  return boxes;
}

std::uint8_t Lattice::find_spot(Vec3 centre) const {
  if (!space_.bounds().holds(centre)) return none;
  // A free voxel costs one load, and has some room around it.
  // With a margin it takes a query too, and a box in which two of those fail is given up.
  int queries_left = 2;
  for (std::size_t i = 0; i < tries_.size(); ++i) {
    if (space_.whole().grid().at(centre + tries_[i]) != Occupancy::free) continue;
    if (!space_.whole().has_margin() || space_.is_free(centre + tries_[i]))
      return static_cast<std::uint8_t>(i);
    if (--queries_left == 0) return none;
  }
  return space_.is_free(centre) ? 0 : none;
}

}  // namespace clearway::detail
