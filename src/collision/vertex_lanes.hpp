// A convex piece whose vertices lie side by side in float. Trying them all at once takes a
// processor less time than the wrong guesses of a support table.
#pragma once

#include <bit>

#include "collision/mpr.hpp"
#include "collision/node_sum.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

class VertexLanes {
 public:
  VertexLanes() = default;
  VertexLanes(const BodyView& body, Index piece);

  bool has_piece() const { return piece_ != no_index; }
  const Piece& piece(const BodyView& body) const { return body.pieces[piece_]; }
  /// A point within the piece.
  Vec3 centre() const { return centre_; }
  /// How far short of the true one a support point may fall.
  double error() const { return blocks_.empty() ? 0 : error_share * radius_; }
  std::size_t bytes() const { return blocks_.size() * sizeof(Block); }

  /// The direction is neither tiny nor huge for a float.
  Vec3 support_point(const BodyView& body, Vec3 direction) const {
    if (blocks_.empty()) return detail::support_point(body, piece(body), direction);
    // Positive floats are in the order of their bits, the last of which give way to the number of
    // the vertex.
    const Vec3f along = to_float(direction);
    const float lift = dot(absolute(along), Vec3f{radius_, radius_, radius_});
    std::array<std::int32_t, block_width> best{};
    std::int32_t first = 0;
    for (const Block& block : blocks_) {
      CLEARWAY_AS_VECTORS
      for (std::int32_t i = 0; i < std::int32_t{block_width}; ++i) {
        const float height = (block.lanes[0][i] * along.x + lift) +
                             (block.lanes[1][i] * along.y + block.lanes[2][i] * along.z);
        best[i] =
            greater(best[i], (std::bit_cast<std::int32_t>(height) & -most_vertices) | (first + i));
      }
      first += block_width;
    }
    std::int32_t top = 0;
    CLEARWAY_AS_VECTORS
    for (const std::int32_t own : best) top = greater(top, own);
    return body.vertices[first_vertex_ + lesser<Index>(top & (most_vertices - 1), last_vertex_)];
  }

 private:
  /// A piece with more, or a round one, keeps its own support function.
  static constexpr std::int32_t most_vertices = 256;
  /// A lifted height is at most 2.8 radii along a unit vector. It loses 2^-15 of that to the number
  /// of its vertex, and a few times 2^-24 to rounding.
  static constexpr double error_share = 1e-4;

  struct alignas(64) Block {
    std::array<Lanes, 3> lanes;  ///< From the centre. The last vertex fills up the last block.
  };

  Vector<Block> blocks_;
  Vec3 centre_{};
  float radius_ = 0;
  Index piece_ = no_index;
  Index first_vertex_ = 0;
  Index last_vertex_ = 0;  ///< From the first.
};

/// Whether a sweep with no step meets the sum of two pieces, if that is quick to tell.
inline std::optional<bool> quickly_meets(const BodyPair& bodies, const VertexLanes& gripper,
                                         const VertexLanes& obstacle, const Sweep& sweep,
                                         const Rotation& turn) {
  const double radius = sweep.reach + gripper.piece(bodies.gripper).rounding +
                        obstacle.piece(bodies.obstacles).rounding;
  return holds_origin(
      [&](Vec3 direction) {
        const Vec3 point = turn(gripper.support_point(bodies.gripper, turn.undo(direction))) +
                           (obstacle.support_point(bodies.obstacles, direction) - sweep.from);
        return radius > 0 ? point + direction * (radius / norm(direction)) : point;
      },
      turn(gripper.centre()) + obstacle.centre() - sweep.from,
      sweep.slack + gripper.error() + obstacle.error());
}

/// The same for a solid box, in the gripper's frame. A ray from the middle of a board would graze
/// its faces, so it starts from the box's point that is nearest to the gripper's centre.
inline std::optional<bool> quickly_meets(const BodyView& body, const VertexLanes& gripper,
                                         const OrientedBox& obstacle, const Sweep& sweep,
                                         const Rotation& turn) {
  const double radius = sweep.reach + gripper.piece(body).rounding;
  const OrientedBox box{turn.undo(obstacle.centre - sweep.from), turn.inverse()(obstacle.axes),
                        obstacle.half};
  const Vec3 middle = box.centre + gripper.centre();
  Vec3 inside = middle;
  for (int i = 0; i < 3; ++i) {
    inside =
        inside - box.axes[i] * lesser(greater(dot(middle, box.axes[i]), -box.half[i]), box.half[i]);
  }
  return holds_origin(
      [&](Vec3 direction) {
        const Vec3 point = gripper.support_point(body, direction) + support_point(box, direction);
        return radius > 0 ? point + direction * (radius / norm(direction)) : point;
      },
      inside, sweep.slack + gripper.error());
}

}  // namespace clearway::detail
